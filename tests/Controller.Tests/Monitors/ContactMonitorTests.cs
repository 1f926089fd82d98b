using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Monitors;

/// <summary>A new specimen is expected at 4 mm, within 0.5 mm.</summary>
public sealed class ContactMonitorTests
{
    private static readonly RecipeStep Approach = new(StepKind.Approach, new StepEnd(PositionMm: 2)) { VelocityMmS = 9 };
    private static readonly RecipeStep Touch = new(StepKind.Touch, new StepEnd(Contact: true)) { VelocityMmS = 0.5 };
    private static readonly FormedPart Formed = new(ContactMm: 4, FormedMm: 2);

    [Fact]
    public void Rams_that_begin_past_the_specimens_place_do_not_search()
    {
        Sweep.Above(4.5, atMm => new Rams(Touch).Begun(atMm: atMm).Travel.Fault == Fault.WrongSpecimen);
        Sweep.Above(6.5, atMm => new Rams(Touch) { Part = Formed }.Begun(isNew: false, atMm).Travel.Fault == Fault.WrongSpecimen);
        Assert.Equal(Fault.None, new Rams(Touch) { GapMm = null }.Begun(atMm: 99).Travel.Fault);
        Assert.Equal(Fault.WrongSpecimen, new Rams(Touch).Begun(atMm: 5).Read(0).Travel.Fault);
    }

    [Fact]
    public void Only_a_new_specimen_is_listened_for_and_a_known_one_is_borne_on_if_no_zero_explains_the_load()
    {
        Assert.Equal(0, new Rams(Touch).Begun().CeilingMmS);
        Assert.Null(new Rams(Touch).Begun(isNew: false).CeilingMmS);
        Sweep.Above(16, loadMpa => new Rams(Touch).Begun(isNew: false, loadMpa: loadMpa).Read(20, times: 3).Travel.Contact is not null);
    }

    [Fact]
    public void An_unexpected_force_halts_rams_that_go_more_than_twice_as_fast_as_the_touch()
    {
        Sweep.Above(1, speed => new Rams(Approach, Touch).Ready().Read(9, speedMmS: speed).Travel.Halts);
        Sweep.Above(0.6, speed => new Rams(Approach).Ready().Read(9, speedMmS: speed).Travel.Halts);
    }

    [Fact]
    public void They_stand_until_it_is_explained_and_then_go_no_faster_than_the_touch()
    {
        var rams = new Rams(Approach, Touch).Ready();
        Assert.Null(rams.Read(0, speedMmS: 9).CeilingMmS);
        Assert.Equal(0.5, rams.Read(9).CeilingMmS);
        Assert.Null(rams.Read(0).CeilingMmS);
        Assert.Equal(0, rams.Read(9, speedMmS: 9).Read(9).CeilingMmS);
        Assert.Equal(0.5, rams.Read(9).CeilingMmS);
        Assert.Equal(0.5, rams.Read(3).CeilingMmS);
        Assert.False(rams.Read(0).Read(9, speedMmS: 9).Begun(isNew: false).Travel.Halts);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_level_that_may_be_a_load_allows_only_a_touch(int sign) =>
        Sweep.From(4, levelMpa => new Rams(Approach, Touch).Ready(sign * levelMpa).CeilingMmS == 0.5);

    [Fact]
    public void An_approach_collides_with_what_it_finds_or_with_a_force_that_no_zero_explains()
    {
        Assert.Equal((Fault.Collision, null), new Rams(Approach).Ready().Meets(atMm: 1));
        Sweep.Above(16, loadMpa => new Rams(Approach).Ready().Read(loadMpa, times: 3).Travel.Fault == Fault.Collision);
    }

    [Fact]
    public void An_approach_may_meet_a_specimen_on_its_way_or_one_that_it_began_on()
    {
        Sweep.From(4, untilMm => new Rams(Approach with { Until = new StepEnd(PositionMm: untilMm) }).Ready().Meets(atMm: 4).Fault == Fault.None);
        Assert.Equal(Fault.None, new Rams(Approach).Ready(levelMpa: 4).Meets(atMm: 4).Fault);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_specimen_must_be_met_near_its_place(int sign)
    {
        Assert.Equal((Fault.None, new LoadPoint(4, 8)), new Rams(Touch).Ready().Meets(atMm: 4));
        Sweep.Above(0.5, offMm => new Rams(Touch).Ready().Meets(4 + (sign * offMm)) == (Fault.WrongSpecimen, null));
    }

    [Fact]
    public void Without_a_gap_a_specimen_is_the_last_one_if_it_is_met_nearer_to_where_that_ended()
    {
        Sweep.Above(5, atMm => IsRefused(Formed, atMm));
        Sweep.Above(0.5, formedMm => IsRefused(Formed with { FormedMm = formedMm }, atMm: 9));
        Assert.False(IsRefused(null, atMm: 9));

        static bool IsRefused(FormedPart? last, double atMm) =>
            new Rams(Touch) { GapMm = null, Part = last }.Ready().Meets(atMm).Fault == Fault.WrongSpecimen;
    }

    [Fact]
    public void A_contact_stays_found()
    {
        var rams = new Rams(Touch).Ready();
        Assert.Equal(rams.Meets(atMm: 4).Contact, rams.Read(0).Read(9, atMm: 7, times: 3).Travel.Contact);
    }

    [Fact]
    public void A_zero_that_is_too_large_is_a_fault() => Assert.Equal(Fault.ZeroError, new Rams(Touch).Ready(17).Read(17, atMm: 1).Travel.Fault);

    [Fact]
    public void A_pull_at_both_ends_that_no_zero_explains_is_a_fault()
    {
        Sweep.Above(16, pullMpa => new Rams(Touch).Ready().Read(-pullMpa, times: 3).Travel.Fault == Fault.ReversedLoad);

        var rams = new Rams(Touch).Ready();
        Assert.Equal(Fault.None, rams.Read(-20).Travel.Fault);
        Sweep.Repeat(3, () => rams.Travel.Observe(Sample(0) with { StressMpa = new Ends(-20, 20) }, 0, rams.Aim, Thresholds));
        Assert.Equal(Fault.None, rams.Travel.Fault);
    }

    private sealed class Rams(params RecipeStep[] steps)
    {
        public ContactMonitor Travel;

        public double? GapMm { get; init; } = 4;

        public FormedPart? Part { get; init; }

        public double? CeilingMmS => Travel.CeilingMmS(Aim);

        public Aim Aim => AtRest.Aim with { Law = LawOf(RecipeOf(steps) with { GapMm = GapMm }), Part = Part };

        public Rams Begun(bool isNew = true, double atMm = 0, double loadMpa = 0)
        {
            Travel.Begin(new LoadPoint(atMm, loadMpa), Aim with { IsUntouched = isNew }, Thresholds);
            return this;
        }

        public Rams Ready(double levelMpa = 0)
        {
            Begun().Travel.Search = Listened(levelMpa);
            return this;
        }

        public Rams Read(double stressMpa, double atMm = 0, double speedMmS = 0, int times = 1)
        {
            Sweep.Repeat(times, () => Travel.Observe(Sample(stressMpa, atMm), speedMmS, Aim, Thresholds));
            return this;
        }

        public (Fault Fault, LoadPoint? Contact) Meets(double atMm) => (Read(8, atMm, times: 3).Read(12, atMm, times: 3).Travel.Fault, Travel.Contact);
    }
}
