using Stressloop.Hal;

namespace Stressloop.Controller.Tests.Cycle;

public sealed class ControlCycleTests
{
    [Fact]
    public void It_is_not_ready_until_the_counter_has_been_seen_to_move()
    {
        var bench = new Bench { CounterMoves = false };
        bench.Run(5);
        Assert.Equal((ControlState.Idle, Fault.StaleReading), (bench.State, bench.Cycle.Obstacle));
    }

    [Fact]
    public void A_stop_input_that_is_not_wired_is_a_fault_that_no_reset_clears()
    {
        var bench = new Bench { Reading = new RigReading { DrivesReady = true } };
        foreach (var button in new[] { Buttons.None, Buttons.Reset, Buttons.None, Buttons.Start, Buttons.Jog })
            Assert.False(bench.Step(button, Ends.Both(1)).Enable);
        Assert.Equal(Fault.EmergencyStop, bench.Cycle.Fault);
    }

    [Fact]
    public void After_a_trip_it_takes_a_reset_and_then_a_start()
    {
        var bench = new Bench().Running();
        bench.Step(missed: 50);
        Assert.False(bench.Step(Buttons.Start).Enable);
        Assert.True(bench.Step(Buttons.Reset).ResetFaults);
        bench.Run(10);
        Assert.Equal((ControlState.Ready, false), (bench.State, bench.Command.ResetFaults));
        Assert.True(bench.Step(Buttons.Start).Enable);
    }

    [Fact]
    public void A_new_start_carries_no_integral_over_from_before_the_trip()
    {
        var bench = new Bench(Bench.Plan with { Law = Bench.Plan.Law.Sampled(Bench.PeriodS, 5, 0.01) }).Running(100);
        Assert.True(bench.Command.VelocityMmS.Left > 7);
        bench.Step(missed: 50);
        (bench.Stress, bench.NoiseMpa) = (_ => Ends.Both(70), 0);
        bench.Step(Buttons.Reset);
        bench.Step();
        Assert.True(bench.Step(Buttons.Start).Enable);
        for (int i = 0; i < 10; i++)
            Assert.Equal(Ends.Zero, bench.Step().VelocityMmS);
    }

    [Fact]
    public void A_stop_brakes_at_the_acceleration_limit_and_then_disables()
    {
        var bench = new Bench { NoiseMpa = 0 }.Running();
        var commands = Enumerable.Range(0, 4).Select(i => bench.Step(i == 0 ? Buttons.Stop : Buttons.None)).ToList();
        Assert.Equal([(3, true), (1, true), (0, true), (0, false)], commands.Select(c => (Math.Round(c.VelocityMmS.Left, 9), c.Enable)));
    }

    [Fact]
    public void A_new_law_takes_over_without_a_step_even_where_no_limit_would_hide_one()
    {
        var bench = new Bench(Bench.Plan with { Limits = Limits.None }) { NoiseMpa = 0 }.Running();
        bench.Cycle.Retune(Bench.Plan.Law with { TargetStressMpa = 75, GainMmSPerMpa = Ends.Both(2) });
        double[] velocity = [5, .. Enumerable.Range(0, 60).Select(_ => bench.Step().VelocityMmS.Left)];
        Assert.Equal(5, velocity[1], 9);
        Assert.All(velocity.Zip(velocity[1..]), pair => Assert.InRange(pair.Second - pair.First, -1e-9, 0.301));
        Assert.Equal(20, velocity[^1]);
    }

    [Fact]
    public void The_operator_can_jog_back_from_beyond_a_stroke_limit_but_not_further_out()
    {
        var bench = new Bench();
        bench.Reading = bench.Reading with { PositionMm = Ends.Both(101) };
        bench.Ready().Run(50, Buttons.Jog, new Ends(5, -500));
        Assert.Equal(new Ends(0, -10), bench.Command.VelocityMmS);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void The_operator_can_unload_an_overload_and_trips_by_jogging_into_one(int sign)
    {
        var bench = new Bench { Stress = _ => Ends.Both(sign * 160) }.Ready();
        bench.Run(20, Buttons.Jog, Ends.Both(-sign));
        Assert.Equal(Ends.Both(-sign), bench.Command.VelocityMmS);
        bench.Stress = _ => Ends.Both(sign * 140);
        bench.Run(20, Buttons.Jog, Ends.Both(sign));
        bench.Stress = _ => Ends.Both(sign * 151);
        bench.Step(Buttons.Jog, Ends.Both(sign));
        Assert.Equal(Fault.StressLimit, bench.Cycle.Fault);
    }

    [Fact]
    public void The_gate_brakes_for_the_stroke_limit_while_readings_are_missing()
    {
        var bench = new Bench(Bench.Plan with { Monitors = Bench.Plan.Monitors with { StaleS = 1 } }) { Stress = _ => Ends.Both(20) };
        bench.Reading = bench.Reading with { PositionMm = Ends.Both(97) };
        bench.Running().Read = RigStatus.Timeout;
        bench.Run(150);
        Assert.InRange(bench.Reading.PositionMm.Left, 99.9, 100 + 1e-9);
    }
}
