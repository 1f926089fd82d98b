using CsCheck;
using Stressloop.Controller.Law;
using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Law;

public sealed class StepEndingTests
{
    private const double PeriodS = 1e-3;
    private static readonly Momentum Fast = new(SpeedMmS: 8, UnderWayMm: 2, PeriodS: T);
    private static readonly RecipeStep Rest = new(StepKind.Wait, new StepEnd(TimeS: 0.2));

    [Fact]
    public void Rams_of_any_speed_lag_and_gain_come_to_rest_where_their_step_ends() =>
        Gen.Select(Gen.Double[1, 150], Gen.Double[0, 0.01], Gen.Double[0.7, 1.3], Gen.Bool).Sample(
            (speedMmS, lagS, gain, isBackward) =>
            {
                double way = isBackward ? -1 : 1, endMm = 0.3 * speedMmS;
                var until = isBackward ? new StepEnd { BackToMm = -endMm } : new StepEnd(PositionMm: endMm);
                var recipe = RecipeOf(new RecipeStep(StepKind.Speed, until) { VelocityMmS = way * speedMmS }, Rest) with { Stopping = new(lagS, 1e-4, 0) };
                return Math.Abs((way * RestMm(recipe, lagS, gain)) - endMm) < 0.5 * PeriodS * speedMmS;
            },
            seed: "0N0XIzNsQ0O2",
            threads: 1);

    [Theory]
    [InlineData(0.001, 4 - 0.064)]
    [InlineData(1, 4 - (10 * StepEnding.RelaxingS))]
    public void They_leave_to_the_machines_spring_what_it_will_form_but_no_more_than_a_moments_travel(double mmPerMpa, double restMm)
    {
        var form = new RecipeStep(StepKind.Speed, new StepEnd(FormedMm: 4)) { VelocityMmS = 10 };

        Assert.Equal(restMm, RestMm(RecipeOf(form, Rest) with { Stopping = new(0, 0, mmPerMpa) }, lagS: 0, gain: 1), 0.005);
    }

    [Fact]
    public void A_travel_ends_a_step_on_two_samples_in_a_row()
    {
        var ending = default(StepEnding);

        Assert.Equal(4, Sweep.First(9, n => ending.EndsOnTravel(n == 2 ? 1 : 0, default, brakingS: 1) == 1));
    }

    [Fact]
    public void Braking_is_gentle_if_that_costs_little_strain_and_never_harder_than_the_drives_allow()
    {
        var recipe = RecipeOf(Rest) with { Stopping = new(0, SecondsPerMmS: 1e-5, 0) };

        Assert.Equal(ControlLaw.TransferS, StepEnding.BrakingS(recipe, speedMmS: 1, isGentle: true));
        Assert.Equal(StepEnding.StrainOfBraking * 16, StepEnding.BrakingS(recipe, speedMmS: 50, isGentle: true) * 50 / 2, 1e-12);
        Assert.Equal(0.01, StepEnding.BrakingS(recipe, speedMmS: 1000, isGentle: true), 1e-12);
        Assert.Equal(1e-5, StepEnding.BrakingS(recipe, speedMmS: 1, isGentle: false));
    }

    [Fact]
    public void A_stress_that_rises_elastically_ends_its_step_ahead_and_that_of_a_flowing_metal_at_its_level()
    {
        double comingMm = 2 + (8 * (0.5 + (Confirmation.LeastSamples * T)));
        Sweep.From(100 - (4 * comingMm), loadMpa => Ends(loadMpa, slopeMpaPerMm: 4));
        Sweep.From(100, loadMpa => Ends(loadMpa, slopeMpaPerMm: 3.9));

        static bool Ends(double loadMpa, double slopeMpaPerMm)
        {
            var (ending, evidence) = (default(StepEnding), new Evidence(true, loadMpa, 0, null) { SlopeMpaPerMm = slopeMpaPerMm });
            return Sweep.First(3, _ => ending.EndsOnStress(100, elasticMpaPerMm: 8, Fast, brakingS: 1, evidence)) is not null;
        }
    }

    [Fact]
    public void An_unloading_never_loads_however_far_the_stress_is_below_its_setpoint()
    {
        var unload = new RecipeStep(StepKind.Unload, new StepEnd(Blended: true)) { StressMpa = Polyline.Level(1), BlendS = 9, NeverLoads = true };
        var both = LawOf(RecipeOf(unload)) with { Driven = DrivenEnds.Both, GainMmSPerMpa = Ends.Both(0.5) };
        var law = new ControlLaw(both.Sampled(T, integralGainMmS2PerMpa: 1, 0));
        law.Start(Sample(64));

        Assert.All(Enumerable.Range(0, 8), _ => Assert.Equal(Ends.Zero, law.Step(Sample(8), T, default, new Evidence(true, 8, 0, null))));
        Assert.InRange(law.Step(Sample(80), T, default, new Evidence(true, 80, 0, null)).Left, -20, -1);
    }

    [Theory]
    [InlineData(1, false, true)]
    [InlineData(2, false, false)]
    [InlineData(2, true, true)]
    public void It_ends_as_soon_as_nothing_is_left_to_take_off(double loadMpa, bool isReleased, bool ends)
    {
        var recipe = RecipeOf(new RecipeStep(StepKind.Unload, new StepEnd(Blended: true)) { StressMpa = Polyline.Level(1), BlendS = 9, NeverLoads = true });
        var sequencer = default(Sequencer);
        sequencer.Start(recipe, new LoadPoint(0, 64), 0);
        sequencer.Advance(recipe, 0, loadMpa, T, new Evidence(true, loadMpa, 0, null) { IsReleased = isReleased });

        Assert.Equal(ends, sequencer.Finished);
    }

    [Theory]
    [InlineData(false, -1)]
    [InlineData(true, 1)]
    public void A_strain_rate_is_commanded_for_the_length_that_the_specimen_will_have(bool tension, int growth)
    {
        var recipe = RecipeOf(new RecipeStep(StepKind.StrainRate, default) { StrainRatePerS = 2 }) with { Specimen = new Workpiece(16, tension, 0, 0) };
        var sequencer = default(Sequencer);
        sequencer.Start(recipe, default, 0);
        sequencer.Advance(recipe, 1, 0, T, default, Fast);

        Assert.Equal(2 * (16 + (growth * (1 + 2 + (8 * T / 2)))), sequencer.VelocityMmS);
    }

    [Fact]
    public void A_ceiling_holds_a_move_and_a_retraction_at_once()
    {
        var slowly = new Evidence(true, 0, 0, null) { CeilingMmS = 2 };
        var move = default(Relocation);
        move.Advance(new RecipeStep(StepKind.Move, default) { VelocityMmS = 9, AccelerationMmS2 = 999 }, goalMm: -50, T, slowly.CeilingMmS);
        var law = new ControlLaw(LawOf(RecipeOf(new RecipeStep(StepKind.Retract, default) { VelocityMmS = -9 })));
        law.Start(Sample(0));

        Assert.Equal((-2, -2), (move.VelocityMmS, law.Step(Sample(0), T, applied: new Ends(-8, 0), slowly).Left));
    }

    /// <summary>Where a lagging ram under 64 MPa comes to rest.</summary>
    private static double RestMm(RecipePlan recipe, double lagS, double gain)
    {
        var law = new ControlLaw(LawOf(recipe) with { PeriodS = PeriodS });
        var (positionMm, velocityMmS, command) = (0.0, 0.0, Ends.Zero);
        law.Start(Sample(64));
        for (int cycle = 0; cycle < 2000 && !law.Finished; cycle++)
        {
            command = law.Step(Sample(64, positionMm), PeriodS, command, new Evidence(true, 64, 0, null));
            velocityMmS += ((gain * command.Left) - velocityMmS) * PeriodS / (lagS + PeriodS);
            positionMm += PeriodS * velocityMmS;
        }

        return positionMm;
    }
}
