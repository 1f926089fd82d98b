using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using static Stressloop.Controller.Monitors.FreeTravelMonitor;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Monitors;

/// <summary>Contact is 4 MPa, and the frame gives a millimetre under 16 MPa. Each step begins at 5 mm and 2 MPa.</summary>
public sealed class FreeTravelMonitorTests
{
    private static readonly RecipeStep Retract = new(StepKind.Retract, default) { VelocityMmS = -9 }, Move = new(StepKind.Move, default) { VelocityMmS = 9 };

    [Fact]
    public void Rams_that_leave_the_specimen_halt_at_load_of_the_wrong_sign_and_trip_if_it_stays()
    {
        Sweep.From(Contacts * 4, pullMpa => new Rams(Retract).Read(-pullMpa).Monitor.Halts);
        Sweep.From(Noises * 2, pullMpa => new Rams(Retract) { NoiseMpa = 2 }.Read(-pullMpa).Monitor.Halts);
        Assert.Equal((Fault.None, Fault.ReversedLoad), (new Rams(Retract).Read(-20, -20).Fault, new Rams(Retract).Read(-20, -20, -20).Fault));
        Assert.False(new Rams(Retract).Read(-20, 0).Monitor.Halts);
        Assert.False(new Rams(Retract).Read(99).Monitor.Halts);
        Assert.False(new Rams(Retract) { IsFresh = false }.Read(-20).Monitor.Halts);
    }

    [Theory]
    [InlineData(1, Fault.Collision)]
    [InlineData(-1, Fault.ReversedLoad)]
    public void Clear_of_the_specimen_any_change_of_load_is_a_fault(int sign, Fault fault) => Sweep.From(Contacts * 4, byMpa =>
        new Rams(Move with { IsClear = true }).Read([.. Enumerable.Repeat(2 + (sign * byMpa), 3)]).Fault == fault);

    [Fact]
    public void They_back_off_slowly_until_a_specimen_in_grips_would_have_shown()
    {
        Sweep.Below((2 + (ContactsToBeFree * 4)) / 16, backedMm => new Rams(Retract) { CommandMmS = -backedMm / T }.Read(0).Monitor.CeilingMmS is not null);
        Assert.Equal(4.0 / 16 / Plan.ReactionS, new Rams(Retract).Read(-2).Monitor.CeilingMmS);
        Assert.Equal((4.0 + 12) / 16 / Plan.ReactionS, new Rams(Retract).Read(24).Monitor.CeilingMmS);
    }

    [Fact]
    public void Grips_may_have_play_so_from_a_tensile_specimen_they_never_go_fast() =>
        Assert.Equal(ContactsToBeFree * 4 / 16 / Plan.ReactionS, new Rams(Retract) { CommandMmS = -99, Tension = true }.Read(0).Monitor.CeilingMmS);

    [Fact]
    public void A_move_is_slowed_only_if_it_sets_out_backward_from_the_specimen()
    {
        Sweep.Below(0, byMm => IsSlowed(Move with { ByMm = byMm }));
        Sweep.Below(5, toMm => IsSlowed(Move with { ToMm = toMm }));
        Assert.False(IsSlowed(Move with { ByMm = -1, IsClear = true }));
        Assert.False(IsSlowed(new RecipeStep(StepKind.Cycles, default)));

        static bool IsSlowed(RecipeStep step) => new Rams(step).Read(0).Monitor.CeilingMmS is not null;
    }

    [Fact]
    public void An_unloading_is_free_once_backing_off_has_changed_nothing_for_long_enough()
    {
        double freeMm = ContactSearch.StretchesToBelieveAJump * Thresholds.ClearMm;
        Sweep.Above(freeMm, backedMm => new ReleaseMonitor(new LoadPoint(8, 20)).IsFree(new LoadPoint(8 - backedMm, 20), Thresholds));
        Sweep.UpTo(Thresholds.LeastLoadMpa / 4, fallMpa => new ReleaseMonitor(new LoadPoint(8, 20)).IsFree(new LoadPoint(0, 20 - fallMpa), Thresholds));
    }

    private sealed class Rams(RecipeStep step)
    {
        public FreeTravelMonitor Monitor = new(startMpa: 2);

        public double NoiseMpa { get; init; }

        public double CommandMmS { get; init; }

        public bool Tension { get; init; }

        public bool IsFresh { get; init; } = true;

        public Fault Fault { get; private set; }

        public Rams Read(params double[] loadsMpa)
        {
            var law = LawOf(RecipeOf(step) with { Specimen = new Workpiece(16, Tension, 1 / 16.0, 0) });
            var aim = AtRest.Aim with { Law = law, StepStartMm = 5 };
            var motion = AtRest with { Applied = new Ends(CommandMmS, 0), IsFresh = IsFresh, NoiseMpa = NoiseMpa, Aim = aim };
            foreach (double loadMpa in loadsMpa)
                Fault = Monitor.Check(loadMpa, motion, Plan);
            return this;
        }
    }
}
