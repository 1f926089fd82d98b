using Stressloop.Hal;

namespace Stressloop.Controller.Tests.Safety;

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
        var bench = new Bench(Bench.Plan with { Law = Bench.Plan.Law.Sampled(Bench.PeriodS, 5, 0.01) }).Running(1000);
        Assert.True(bench.Command.VelocityMmS.Left > 25);
        bench.Step(missed: 50);
        (bench.Stress, bench.NoiseMpa) = (_ => Ends.Both(70), 0);
        bench.Step(Buttons.Reset);
        bench.Step();
        Assert.True(bench.Step(Buttons.Start).Enable);
        for (int i = 0; i < 100; i++)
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
        var bench = new Bench(Bench.Plan with { Trips = Bench.Plan.Trips with { StaleS = 1 } }) { Stress = _ => Ends.Both(20) };
        bench.Reading = bench.Reading with { PositionMm = Ends.Both(95) };
        bench.Running().Read = RigStatus.Timeout;
        bench.Run(500);
        Assert.InRange(bench.Reading.PositionMm.Left, 99.9, 100 + 1e-9);
    }

    [Fact]
    public void A_million_random_cycles_give_no_command_outside_the_limits_and_no_motion_outside_the_states_that_allow_it()
    {
        var random = new Random(20240);
        var (bench, limits) = (new Bench(), Bench.Plan.Limits);
        var (states, faults) = (new int[6], new HashSet<Fault>());
        var (buttons, jog, startedSinceTrip) = (Buttons.None, Ends.Zero, false);
        for (int i = 0; i < 1_000_000; i++)
        {
            Disturb(bench, random);
            if (random.Next(30) == 0)
                (buttons, jog) = (RandomButtons(random), new Ends(Wild(random, 20), Wild(random, 20)));
            var (last, before) = (bench.Command, bench.State);
            var command = bench.Step(buttons, jog, missed: random.Next(500) == 0 ? random.Next(15) : 0);
            states[(int)bench.State]++;
            faults.Add(bench.Cycle.Fault);

            bool healthy = bench.Read != RigStatus.Ok || bench.Reading is { StopCircuitClosed: true, DrivesReady: true };
            startedSinceTrip = bench.State != ControlState.Tripped
                && (startedSinceTrip || (before == ControlState.Ready && (buttons & (Buttons.Start | Buttons.Jog)) != 0));
            bool mayMove =
                healthy && startedSinceTrip && bench.State is ControlState.Running or ControlState.Jogging or ControlState.Stopping;
            Assert.True(mayMove || command is { Enable: false, VelocityMmS: { Left: 0, Right: 0 } });
            Assert.True(command.Heartbeat != last.Heartbeat);
            for (int end = 0; end < 2; end++)
            {
                double velocity = command.VelocityMmS.At(end);
                var (sign, seen) = (Math.Sign(velocity), bench.Cycle.Reading);
                Assert.True(Math.Abs(velocity) <= (bench.State == ControlState.Jogging ? Bench.Plan.JogVelocityMmS : limits.VelocityMmS));
                Assert.True(
                    velocity == 0 || Math.Abs(velocity - last.VelocityMmS.At(end)) <= limits.AccelerationMmS2 * Bench.PeriodS * (1 + 1e-9));
                Assert.True(sign * seen.StressMpa.Left < limits.StressMpa && sign * seen.StressMpa.Right < limits.StressMpa);
                Assert.True(sign * seen.PositionMm.At(end) < limits.StrokeMm);
            }
        }

        // The search means something only if it went everywhere.
        Assert.All(states, count => Assert.True(count > 1000));
        Assert.True(faults.Count >= 14, string.Join(' ', faults));
    }

    [Fact]
    public void A_cycle_allocates_nothing()
    {
        var bench = new Bench().Running();
        var input = new CycleInput(0, RigStatus.Ok, bench.Reading);
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int i = 1; i <= 500; i++)
            bench.Cycle.Step(input with { TimeNs = (60 + i) * 1_000_000L, Reading = bench.Reading with { SampleCounter = (ushort)i } });
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private static Buttons RandomButtons(Random random) => random.Next(10) switch
    {
        < 2 => Buttons.Reset,
        < 4 => Buttons.Start,
        < 5 => Buttons.Jog,
        < 6 => (Buttons)random.Next(16),
        _ => Buttons.None,
    };

    private static double Wild(Random random, double scale) =>
        random.Next(12) == 0
            ? random.GetItems([double.NaN, double.PositiveInfinity, double.NegativeInfinity, 1e308, -1e308], 1)[0]
            : scale * ((2 * random.NextDouble()) - 1);

    private static void Disturb(Bench bench, Random random)
    {
        var reading = bench.Reading;
        switch (random.Next(2500))
        {
            case 0: bench.Reading = reading with { StopCircuitClosed = false }; break;
            case 1: bench.Reading = reading with { DrivesReady = false }; break;
            case 2 or 3: bench.Read = (RigStatus)random.Next(6); break;
            case 4: bench.Written = (RigStatus)random.Next(6); break;
            case 5: bench.CounterMoves = false; break;
            case 6 or 7: bench.Reading = reading with { StressMpa = new Ends(Wild(random, 200), Wild(random, 200)) }; break;
            case >= 8 and < 16: bench.Reading = reading with { StressMpa = Ends.Both(Wild(random, 170)) }; break;
            case >= 16 and < 22:
                bench.Reading = reading with { PositionMm = Ends.Both((random.Next(2) * 200) - 100 + Wild(random, 2)) };
                break;
            case 22: bench.RamGain = 3 * random.NextDouble(); break;
            case 23 or 24: bench.Cycle.Retune(Bench.Plan.Law with { GainMmSPerMpa = Ends.Both(Math.Abs(Wild(random, 50))) }); break;
            case >= 25 and < 50: Heal(bench); break;
            default: break;
        }
    }

    private static void Heal(Bench bench)
    {
        var (stress, position) = (bench.Reading.StressMpa, bench.Reading.PositionMm);
        (bench.Read, bench.Written, bench.CounterMoves, bench.RamGain) = (RigStatus.Ok, RigStatus.Ok, true, 1);
        bench.Reading = bench.Reading with
        {
            StopCircuitClosed = true,
            DrivesReady = true,
            StressMpa = Math.Abs(stress.Left) + Math.Abs(stress.Right) < 300 ? stress : Ends.Both(60),
            PositionMm = Math.Abs(position.Left) < 200 ? position : Ends.Zero,
        };
    }
}
