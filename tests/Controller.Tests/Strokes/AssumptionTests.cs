using Stressloop.Controller.Plans;
using Stressloop.Controller.Tests.Monitors;
using Stressloop.Hal;
using static Stressloop.Controller.Tests.Monitors.Stroke;

namespace Stressloop.Controller.Tests.Strokes;

public sealed class AssumptionTests
{
    [Theory]
    [InlineData(1, Fault.None, Warnings.None)]
    [InlineData(2, Fault.None, Warnings.SlowSamples)]
    [InlineData(4, Fault.SlowSamples, Warnings.None)]
    [InlineData(40, Fault.SlowSamples, Warnings.None)]
    public void Slow_samples_warn_and_those_far_from_the_certificate_trip_before_any_motion(int cycles, Fault fault, Warnings warnings)
    {
        var stroke = new Stroke { CyclesPerSample = cycles }.Start().ToRest();
        Assert.Equal((fault, warnings, fault != Fault.None), (stroke.Cycle.Fault, stroke.Cycle.Warnings, stroke.PositionMm == 0));
    }

    [Fact]
    public void Samples_that_become_slow_trip_at_the_third_gap_and_a_single_gap_is_ridden_out()
    {
        var stroke = new Stroke().Start().Run(1000);
        stroke.CyclesPerSample = int.MaxValue;
        stroke.Run(40).CyclesPerSample = 1;
        Assert.Equal(Fault.None, stroke.Run(100).Cycle.Fault);
        stroke.CyclesPerSample = 20;
        Assert.Equal(Fault.SlowSamples, stroke.Run(50).Cycle.Fault);
    }

    [Fact]
    public void Slow_samples_do_not_forbid_a_jog()
    {
        var stroke = new Stroke { CyclesPerSample = 40 }.Run(200).Run(200, new OperatorInput(Buttons.Jog, Ends.Both(1)));
        Assert.Equal((ControlState.Jogging, 1), (stroke.Cycle.State, stroke.CommandMmS));
    }

    [Theory]
    [InlineData(1.3)]
    [InlineData(2)]
    [InlineData(0.5)]
    public void A_drive_that_saturates_for_a_while_causes_no_overshoot_and_is_reported(double topSpeedMmS)
    {
        Assert.InRange(PeakAfterSaturation(PlanOf(Usual), out var warnings), TargetMpa - 0.1, TargetMpa + 3.5);
        Assert.Equal(Warnings.RamBehind, warnings);

        double PeakAfterSaturation(ControlPlan plan, out Warnings warnings)
        {
            var stroke = new Stroke(plan, withoutTrip: Fault.FollowingError).Start();
            stroke.Until(() => stroke.FormedMm > 2).TopSpeedMmS = topSpeedMmS;
            (stroke.Run(150).TopSpeedMmS, stroke.PeakMpa) = (double.PositiveInfinity, 0);
            warnings = stroke.ToRest().Cycle.Warnings;
            return stroke.PeakMpa;
        }
    }

    [Theory]
    [InlineData(0.95, Warnings.None)]
    [InlineData(0.7, Warnings.DriveGain)]
    [InlineData(1.3, Warnings.DriveGain)]
    public void A_drive_that_is_always_off_is_reported_and_the_integrator_makes_up_for_it(double gain, Warnings warnings)
    {
        var stroke = new Stroke { DriveGain = gain }.Start();
        Assert.Equal(TargetMpa, stroke.Until(() => stroke.FormedMm > 3).StressMpa, 0.05);
        Assert.Equal((true, warnings), (stroke.ToRest().Cycle.Finished, stroke.Cycle.Warnings));
    }

    [Fact]
    public void A_drive_that_uses_up_the_gain_margin_trips_before_contact()
    {
        var plan = PlanOf(Usual);
        var stroke = new Stroke(plan with { Law = plan.Law with { Margins = new StabilityMargins(1.5, 0.005) } }) { DriveGain = 1.4 };
        Assert.Equal((Fault.MarginLost, 0), (stroke.Start().ToRest().Cycle.Fault, stroke.PeakMpa));
    }

    [Theory]
    [InlineData(2, Warnings.None)]
    [InlineData(10, Warnings.LateRam)]
    public void The_approach_measures_the_delay(int delayCycles, Warnings warnings)
    {
        var stroke = new Stroke { DelayCycles = delayCycles }.Start();
        Assert.Equal(warnings, stroke.Until(() => stroke.PositionMm > 2.15).Cycle.Warnings);
    }

    [Theory]
    [InlineData(1, Fault.None, Warnings.None)]
    [InlineData(0.5, Fault.None, Warnings.Stiffness)]
    [InlineData(1.6, Fault.None, Warnings.Stiffness)]
    [InlineData(5, Fault.MarginLost, Warnings.Stiffness)]
    public void Another_stiffness_warns_and_trips_only_when_the_margin_is_used_up(double factor, Fault fault, Warnings warnings)
    {
        var plan = PlanOf([Ramp with { StressMpa = Polyline.Level(150) }]);
        plan = plan with
        {
            Monitors = plan.Monitors with { MostMmPerMpa = plan.Monitors.LeastMmPerMpa },
            Law = (plan.Law with { GainMmSPerMpa = new Ends(0.01, 0) }).Sampled(plan.PeriodS, 0, 0),
        };
        var stroke = new Stroke(plan) { ContactMm = 0, Flows = false, StiffnessFactor = factor, NoiseMpa = 0.25 }.Start().ToRest();
        Assert.Equal((fault, warnings), (stroke.Cycle.Fault, stroke.Cycle.Warnings));
    }

    [Theory]
    [InlineData(0.3, Warnings.None)]
    [InlineData(1, Warnings.Noise)]
    public void Noise_is_compared_with_that_of_the_measured_machine(double noiseMpa, Warnings warnings)
    {
        var plan = PlanOf(Usual) with { Machine = new MeasuredMachine(NoiseMpa: 0.2, 180, 2e-4, 0.1, 0.1) };
        Assert.Equal(warnings, new Stroke(plan) { NoiseMpa = noiseMpa }.Start().ToRest().Cycle.Warnings);
    }

    [Fact]
    public void Missed_cycles_are_reported_and_blamed_on_nothing_else()
    {
        var stroke = new Stroke().Start();
        while (stroke.Run(99).Cycle.State == ControlState.Running)
            stroke.Step(missed: 3);
        Assert.Equal((true, Warnings.MissedCycles), (stroke.Cycle.Finished, stroke.Cycle.Warnings));
    }

    [Theory]
    [InlineData(1, Warnings.None)]
    [InlineData(0, Warnings.RamBehind)]
    public void A_ram_too_slow_for_the_following_trip_is_still_seen_to_stand(double gain, Warnings warnings)
    {
        var stroke = new Stroke(PlanOf([Approach, Touch, AtRate(0.004 / 15, new StepEnd(TimeS: 5))])).Start();
        stroke.Until(() => stroke.Cycle.StepIndex == 2).Run(40).DriveGain = gain;
        Assert.Equal((true, warnings), (stroke.ToRest().Cycle.Finished, stroke.Cycle.Warnings));
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.2)]
    [InlineData(1)]
    public void A_velocity_step_against_a_hard_specimen_stops_short_of_the_stress_limit_and_trips(double ratePerS)
    {
        var plan = PlanOf([Approach, Touch, AtRate(ratePerS, new StepEnd(FormedMm: 4))]);
        var stroke = new Stroke(plan) { Flows = false }.Start().ToRest();
        Assert.Equal(Fault.StressLimit, stroke.Cycle.Fault);
        Assert.InRange(stroke.PeakMpa, 170, 180);
    }

    [Fact]
    public void A_jog_into_the_specimen_is_braked_too()
    {
        var stroke = new Stroke { Flows = false }.Run(5).Run(1500, new OperatorInput(Buttons.Jog, Ends.Both(2)));
        Assert.InRange(stroke.PeakMpa, 170, 180.01);
    }

    [Theory]
    [InlineData(700, true)]
    [InlineData(1500, true)]
    [InlineData(700, false)]
    public void Nothing_starts_before_the_drive_is_enabled(int enablingCycles, bool reportsItsState)
    {
        var plan = PlanOf([Ramp with { BlendS = 0.2 }, Hold with { Until = new StepEnd(TimeS: 0.5) }]);
        plan = plan with { Monitors = plan.Monitors with { EnableDelayS = reportsItsState ? 0 : 0.71 } };
        var slow = new Stroke(plan) { ContactMm = 0, EnablingCycles = enablingCycles, ReportsItsState = reportsItsState }.Start();
        for (int i = 1; i < enablingCycles; i++)
            Assert.Equal((0, true), (slow.Run(1).CommandMmS, slow.Cycle.Waits));
        Assert.True(slow.ToRest().Cycle.Finished);
        Assert.Equal(new Stroke(plan) { ContactMm = 0 }.Start().ToRest().PeakMpa, slow.PeakMpa, 1e-6);
    }

    [Fact]
    public void A_stop_ends_the_wait_for_a_drive()
    {
        var stroke = new Stroke { EnablingCycles = 700 }.Start().Run(100).Run(2, new OperatorInput(Buttons.Stop));
        Assert.Equal((ControlState.Ready, false), (stroke.Cycle.State, stroke.Cycle.Waits));
    }

    [Theory]
    [InlineData(50)]
    [InlineData(-50)]
    [InlineData(-42949)]
    public void A_position_that_is_not_zero_at_power_up_forbids_a_start_until_the_reference_is_set(double offMm)
    {
        var stroke = new Stroke { PositionZeroMm = offMm }.Run(5).Run(1, new OperatorInput(Buttons.Start));
        Assert.Equal((ControlState.Tripped, 0), (stroke.Cycle.State, stroke.Run(50).PositionMm));
        stroke.Step(new OperatorInput(Buttons.Reference | Buttons.Reset));
        Assert.True(stroke.Start().ToRest().Cycle.Finished);
        Assert.Equal(stroke.PositionMm, stroke.Cycle.Reading.PositionMm.Left, 1e-6);
    }

    [Theory]
    [InlineData(Buttons.Start, 0, Fault.NoReference)]
    [InlineData(Buttons.Jog, 1, Fault.NoReference)]
    [InlineData(Buttons.Jog, -1, Fault.None)]
    public void Without_a_reference_a_ram_can_only_back_away(Buttons button, double jogMmS, Fault fault)
    {
        var stroke = new Stroke(PlanOf(Usual) with { Retained = new RetainedState { NeedsReference = true } });
        stroke.Run(5).Run(100, new OperatorInput(button, Ends.Both(jogMmS)));
        Assert.Equal((fault, fault == Fault.None ? -1 : 0), (stroke.Cycle.Fault, Math.Sign(stroke.PositionMm)));
    }

    [Fact]
    public void The_reference_takes_the_given_position_and_only_while_the_drives_are_off()
    {
        var reference = new OperatorInput(Buttons.Reference) { ReferenceMm = new Ends(1.5, 0) };
        var stroke = new Stroke().Run(5).Run(1, reference);
        Assert.Equal(1.5, stroke.Cycle.Reading.PositionMm.Left);
        stroke.Start().Run(50).Run(1, reference);
        Assert.Equal(new Ends(-1.5, 0), stroke.Cycle.Retained.OriginMm);
    }

    [Fact]
    public void A_stroke_allocates_nothing()
    {
        var stroke = new Stroke { NoiseMpa = 0.25, ZeroMpa = 4 }.Start().Run(5);
        long before = GC.GetAllocatedBytesForCurrentThread();
        stroke.Run(5000);
        Assert.Equal((before, true), (GC.GetAllocatedBytesForCurrentThread(), stroke.Cycle.Finished));
    }

    [Fact]
    public void Every_warning_belongs_to_one_assumption_and_has_advice() => Assert.All(
        Enum.GetValues<Warnings>().Except([Warnings.None]), warning => Assert.NotEmpty(Assert.Single(warning.Broken()).Advice));
}
