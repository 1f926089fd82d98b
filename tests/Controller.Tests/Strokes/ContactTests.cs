using Stressloop.Controller.Cycle;
using Stressloop.Controller.Plans;
using Stressloop.Controller.Tests.Monitors;
using Stressloop.Hal;
using static Stressloop.Controller.Tests.Monitors.Stroke;

namespace Stressloop.Controller.Tests.Strokes;

public sealed class ContactTests
{
    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(2.5, 0.25, 0)]
    [InlineData(-2.5, 0.25, 0)]
    [InlineData(3.1, 0.25, 0)]
    [InlineData(8, 0, 0)]
    [InlineData(-8, 0.25, 0.1)]
    [InlineData(0, 1.3, 0)]
    [InlineData(4, 2.5, 0)]
    [InlineData(0, 0.25, 4)]
    public void A_wrong_zero_noise_and_hum_leave_touch_stress_and_strain_right(double zeroMpa, double noiseMpa, double humMpa)
    {
        var stroke = new Stroke { ZeroMpa = zeroMpa, NoiseMpa = noiseMpa, HumMpa = humMpa }.Start();
        stroke.Until(() => stroke.FormedMm > 3);
        Assert.Equal(zeroMpa, stroke.Cycle.Retained.ZeroMpa.Left, 0.01 + (0.15 * noiseMpa) + (0.05 * humMpa));
        Assert.Equal(TargetMpa, Enumerable.Range(0, 200).Average(_ => stroke.Run(1).StressMpa), 0.4);
        Assert.Equal(GapMm, stroke.Cycle.Retained.Specimen!.Value.ContactMm, 0.002);
        Assert.Equal(TouchMmS, stroke.ImpactMmS, 0.01);
        Assert.Equal((true, Warnings.None), (stroke.ToRest().Cycle.Finished, stroke.Cycle.Warnings));
    }

    [Theory]
    [InlineData(10)]
    [InlineData(-10)]
    [InlineData(100)]
    public void A_zero_too_large_to_be_drift_trips_within_a_short_slow_travel(double zeroMpa)
    {
        var stroke = new Stroke { ZeroMpa = zeroMpa }.Start().ToRest();
        Assert.Equal(Fault.ZeroError, stroke.Cycle.Fault);
        Assert.InRange(stroke.PositionMm, 0.04, 0.045);
    }

    [Theory]
    [InlineData(5, 0.5)]
    [InlineData(-5, 0.5)]
    [InlineData(2, 0.5)]
    [InlineData(5, 1.95)]
    public void A_zero_that_jumps_on_the_way_is_tared_and_is_no_contact(double jumpMpa, double atMm)
    {
        var stroke = new Stroke { NoiseMpa = 0.25 }.Start();
        stroke.Until(() => stroke.PositionMm > atMm).ZeroMpa = jumpMpa;
        stroke.Until(() => stroke.FormedMm > 3);
        Assert.Equal(jumpMpa, stroke.Cycle.Retained.ZeroMpa.Left, 0.1);
        Assert.Equal(GapMm, stroke.Cycle.Retained.Specimen!.Value.ContactMm, 0.002);
    }

    [Theory]
    [InlineData(10, 0, 1)]
    [InlineData(10, 0.5, 1)]
    [InlineData(-60, 0.5, 1)]
    [InlineData(100, 2.1, 1)]
    [InlineData(10, 0.5, 3)]
    [InlineData(10, 2.1, 3)]
    public void A_spike_is_no_contact_however_often_it_is_read(double spikeMpa, double atMm, int cyclesPerSample)
    {
        var stroke = new Stroke { NoiseMpa = 0.1, CyclesPerSample = cyclesPerSample }.Start().Run(5);
        stroke.Until(() => stroke.PositionMm >= atMm).SpikeMpa = spikeMpa;
        stroke.Until(() => stroke.Cycle.StepIndex == 2);
        Assert.InRange(stroke.StressMpa, 3, 20);
        Assert.Equal(TouchMmS, stroke.ImpactMmS, 0.01);
        Assert.Equal(0, stroke.Cycle.Retained.ZeroMpa.Left, 0.05);
    }

    [Fact]
    public void An_unexpected_force_stops_an_approach_in_that_cycle_whatever_the_acceleration_limit()
    {
        var plan = PlanOf(Usual);
        var stroke = new Stroke(plan with { Limits = plan.Limits with { AccelerationMmS2 = 300 } }).Start().Run(200);
        Assert.Equal(5, stroke.CommandMmS);
        stroke.SpikeMpa = 3.5;
        Assert.Equal(0, stroke.Run(1).CommandMmS);
        Assert.Equal(5, stroke.Run(30).CommandMmS);
    }

    [Theory]
    [InlineData(1.5, false)]
    [InlineData(1.9, true)]
    [InlineData(0.3, false)]
    public void A_specimen_met_in_the_approach_trips_at_the_stress_that_the_reaction_time_allows(double contactMm, bool flows)
    {
        var stroke = new Stroke { ContactMm = contactMm, Flows = flows, NoiseMpa = 0.25 }.Start().ToRest();
        Assert.Equal(Fault.Collision, stroke.Cycle.Fault);
        Assert.InRange(stroke.PeakMpa, 30, 3 + (5 * 0.005 * 2500));
    }

    [Fact]
    public void An_approach_that_is_meant_to_reach_the_specimen_ends_there()
    {
        var slow = Approach with { VelocityMmS = 1, Until = Approach.Until with { PositionMm = 3 } };
        Assert.True(new Stroke(PlanOf([slow, .. Usual[1..]])).Start().ToRest().Cycle.Finished);
    }

    [Theory]
    [InlineData(2.6, Fault.None)]
    [InlineData(2.7, Fault.WrongSpecimen)]
    [InlineData(5, Fault.NoContact)]
    public void A_specimen_must_be_met_near_its_place(double contactMm, Fault fault)
    {
        var stroke = new Stroke { ContactMm = contactMm }.Start().ToRest();
        Assert.Equal(fault, stroke.Cycle.Fault);
        Assert.True(fault == Fault.None || stroke.PeakMpa < 15);
    }

    [Theory]
    [InlineData(GapMm)]
    [InlineData(null)]
    public void A_second_start_on_the_formed_specimen_trips_and_one_on_a_new_specimen_does_not(double? gapMm)
    {
        var stroke = new Stroke(PlanOf(Usual, gapMm)).Start().ToRest();
        stroke.PeakMpa = 0;
        Assert.Equal(Fault.WrongSpecimen, stroke.Start().ToRest().Cycle.Fault);
        Assert.InRange(stroke.PeakMpa, 0, 15);

        (stroke.PositionMm, stroke.ContactMm) = (0, GapMm - stroke.FormedMm);
        stroke.Step(new OperatorInput(Buttons.Reset));
        Assert.True(stroke.Start().ToRest().Cycle.Finished);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_stroke_that_is_interrupted_under_load_goes_on_with_its_strain_and_zero(bool restarts)
    {
        var stroke = new Stroke { ZeroMpa = 2 }.Start();
        stroke.Until(() => stroke.FormedMm > 2).Step(new OperatorInput(Buttons.Stop));
        stroke.ToRest();
        if (restarts)
            stroke.Cycle = new ControlCycle(PlanOf(Usual) with { Retained = stroke.Cycle.Retained });
        stroke.Start().Until(() => stroke.Cycle.StepIndex == 4);
        Assert.Equal(4, stroke.FormedMm, 0.04);
        Assert.Equal(TargetMpa, stroke.StressMpa, 0.2);
    }

    [Fact]
    public void A_restart_under_load_that_knows_nothing_of_the_specimen_does_not_move()
    {
        var stroke = new Stroke().Start();
        stroke.Until(() => stroke.FormedMm > 2).Step(new OperatorInput(Buttons.Stop));
        double positionMm = stroke.ToRest().PositionMm;
        stroke.Cycle = new ControlCycle(PlanOf(Usual));
        Assert.Equal(Fault.WrongSpecimen, stroke.Start().ToRest().Cycle.Fault);
        Assert.Equal(positionMm, stroke.PositionMm, 1e-9);
    }

    [Fact]
    public void A_preload_is_not_tared_and_the_stroke_says_that_the_zero_is_unchecked()
    {
        var stroke = new Stroke { PositionMm = GapMm + 0.002 }.Start();
        stroke.Until(() => stroke.FormedMm > 3);
        Assert.Equal((Ends.Zero, Warnings.ZeroUnchecked), (stroke.Cycle.Retained.ZeroMpa, stroke.Cycle.Warnings));
        Assert.Equal(GapMm, stroke.Cycle.Retained.Specimen!.Value.ContactMm, 0.001);
    }

    [Fact]
    public void A_very_slow_touch_does_not_tare_the_foot_of_the_loading_away()
    {
        var stroke = new Stroke(PlanOf([Touch with { VelocityMmS = 0.01 }, Ramp], gapMm: 0.1)) { ContactMm = 0.1, StiffnessFactor = 0.1 }.Start();
        stroke.Until(() => stroke.Cycle.StepIndex == 1);
        Assert.Equal(Ends.Zero, stroke.Cycle.Retained.ZeroMpa);
    }

    [Fact]
    public void A_second_hit_finds_the_specimen_where_the_first_left_it()
    {
        var stroke = new Stroke(PlanOf([.. Usual, Touch, Ramp, Hold with { Until = new StepEnd(FormedMm: 7) }])) { NoiseMpa = 0.25 };
        stroke.Start().Until(() => stroke.Cycle.Finished);
        Assert.Equal(7, stroke.FormedMm, 0.1);
    }

    [Theory]
    [InlineData(40, 0, 0)]
    [InlineData(0, 0.08, 0)]
    [InlineData(0, 0, 2)]
    public void Neither_a_spike_nor_noise_ends_a_step(double spikeMpa, double positionSpikeMm, double noiseMpa)
    {
        var loading = AtRate(0.002, new StepEnd(StressMpa: 25, PositionMm: 2.25, FormedMm: 0.05));
        var stroke = new Stroke(PlanOf([Approach, Touch with { VelocityMmS = 0.05 }, loading])) { NoiseMpa = noiseMpa }.Start();
        stroke.Until(() => stroke.Cycle.StepIndex == 2).Run(10);
        (stroke.SpikeMpa, stroke.PositionSpikeMm) = (spikeMpa, positionSpikeMm);
        Assert.InRange(stroke.Until(() => stroke.Cycle.Finished).StressMpa, 24.5, 28);
    }
}
