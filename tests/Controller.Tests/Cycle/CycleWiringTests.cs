using Stressloop.Controller.Cycle;
using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Cycle;

/// <summary>That the cycle shows each monitor the right figures in the right states, and acts on what it says. The law asks 4 mm/s of each ram.</summary>
public sealed class CycleWiringTests
{
    private static readonly ControlPlan Free = Plan with
    {
        Limits = Plan.Limits with { StrokeMm = double.PositiveInfinity },
        Monitors = Thresholds with { FrozenS = double.PositiveInfinity, StaleS = 9 },
    };

    private static readonly ControlPlan Strict = Free with { Monitors = Free.Monitors with { JumpMm = 0.5, FollowingErrorMm = 999 } };
    private static readonly RecipeStep Hold = new(StepKind.Hold, default) { StressMpa = Polyline.Level(64) };
    private static readonly DriveCompensation Valve = new(Scale: Ends.Both(2), NullMmS: Ends.Both(1), DeadBandMmS: Ends.Zero);

    private ControlCycle cycle = new(Free);
    private RigReading reading = Sample(60);
    private RigCommand command;
    private long timeNs = 7_000_000_000;

    [Fact]
    public void The_first_cycle_counts_as_one_period_whatever_the_clock_says()
    {
        Sweep.Below(T, staleS =>
        {
            cycle = new ControlCycle(Free with { Monitors = Thresholds with { StaleS = staleS } });
            cycle.Step(new CycleInput(timeNs, RigStatus.Ok, reading, WriteStatus: RigStatus.Timeout));
            return cycle.Obstacle == Fault.LinkLost;
        });
    }

    [Fact]
    public void A_clock_that_runs_backwards_gives_no_time_back()
    {
        Running(Free with { Law = Free.Law.Sampled(T, 8, 0) });
        double before = command.VelocityMmS.Left;
        timeNs -= 1_000_000_000;
        Step();
        Assert.Equal(before, cycle.WantedMmS.Left);
    }

    [Fact]
    public void The_heartbeat_counts_up_and_only_the_cycle_of_a_reset_clears_the_drives()
    {
        Running(Free);
        Assert.Equal((4, false), (Step(missed: 99).Heartbeat, command.ResetFaults));
        Assert.Equal((false, true, false), (Step().ResetFaults, Step(Buttons.Reset).ResetFaults, Step().ResetFaults));
    }

    [Fact]
    public void A_jog_is_limited_to_its_own_speed_and_to_the_driven_rams_and_must_be_a_number()
    {
        Ready(Free);
        Assert.Equal(new Ends(10, -10), Step(Buttons.Jog, new Ends(99, -99)).VelocityMmS);
        Assert.Equal(new Ends(-10, 10), Step(Buttons.Jog, new Ends(-99, 99)).VelocityMmS);
        Ready(Free with { Law = Free.Law with { Driven = DrivenEnds.Right } });
        Assert.Equal(new Ends(0, 3), Step(Buttons.Jog, Ends.Both(3)).VelocityMmS);
        Assert.Equal((Ends.Zero, Fault.InvalidCommand), (Step(Buttons.Jog, new Ends(0, double.PositiveInfinity)).VelocityMmS, cycle.Fault));
    }

    [Theory]
    [InlineData(Fault.None, 0, false)]
    [InlineData(Fault.InvalidCommand, 1, true)]
    public void An_invalid_velocity_is_not_compensated_into_a_valid_command(Fault withoutTrip, double commandMmS, bool isEnabled)
    {
        Ready(Free with { Compensation = Valve }, withoutTrip);
        Step(Buttons.Jog, Ends.Both(double.NaN));
        Assert.Equal((Ends.Both(commandMmS), isEnabled), (command.VelocityMmS, command.Enable));
    }

    [Fact]
    public void The_monitors_go_by_the_velocity_that_a_compensated_command_stands_for()
    {
        Running(Free with { Compensation = Valve with { Scale = Ends.Both(3), NullMmS = Ends.Both(0.7) } });
        Assert.Equal(Ends.Both(4), cycle.Memory.Expected);
        Running(Free with { Compensation = Valve, Limits = Free.Limits with { VelocityMmS = 3 } });
        Assert.Equal((Ends.Both(2.5), Ends.Both(3)), (command.VelocityMmS, cycle.Memory.Expected));
        Running(Free with { Compensation = Valve with { Scale = Ends.Both(0.5) }, Limits = Free.Limits with { VelocityMmS = 5, AccelerationMmS2 = 32 } });
        Assert.Equal((Ends.Both(4), Ends.Both(1.5)), (command.VelocityMmS, cycle.Memory.Expected));
        Step();
        Assert.Equal((Ends.Both(1), Ends.Zero), (Step(Buttons.Stop).VelocityMmS, cycle.Memory.Expected));
        Assert.Equal((Ends.Zero, Ends.Zero), (Step().VelocityMmS, cycle.Memory.Expected));
    }

    [Fact]
    public void A_velocity_that_the_gate_left_alone_comes_back_without_rounding()
    {
        Ready(Free with { Compensation = Valve with { NullMmS = Ends.Both(3) } });
        Step(Buttons.Jog, Ends.Both(0.1));
        Assert.Equal(Ends.Both(0.1), cycle.Memory.Expected);
    }

    [Theory]
    [InlineData(Buttons.Start, 4)]
    [InlineData(Buttons.Jog, 1)]
    public void Nothing_is_wanted_until_the_drive_is_enabled_and_nothing_sent_while_it_is_not(Buttons button, double commandMmS)
    {
        Ready(Free);
        Assert.Equal((true, true, Ends.Zero), (With(awaitsEnable: true).Enable, cycle.Waits, cycle.WantedMmS));
        Assert.Equal((Ends.Both(commandMmS), false), (With(awaitsEnable: false).VelocityMmS, cycle.Waits));
        Assert.Equal((Ends.Zero, false), (With(awaitsEnable: true).VelocityMmS, cycle.Waits));

        RigCommand With(bool awaitsEnable)
        {
            reading = reading with { AwaitsEnable = awaitsEnable };
            return Step(button, Ends.Both(1));
        }
    }

    [Fact]
    public void The_laws_trips_do_not_apply_during_the_wait_and_a_stop_ends_it()
    {
        reading = reading with { StressMpa = Ends.Both(120) };
        Running(Free with { Monitors = Free.Monitors with { EnableDelayS = 9 } });
        Step();
        Assert.Equal((ControlState.Running, true), (cycle.State, cycle.Waits));
        Step(Buttons.Stop);
        Assert.False(cycle.Waits);
    }

    [Theory]
    [InlineData(Buttons.Start, ControlState.Tripped)]
    [InlineData(Buttons.Jog, ControlState.Jogging)]
    public void Slow_samples_hold_back_and_trip_the_law_but_not_a_jog(Buttons button, ControlState state)
    {
        Ready(Free);
        Gaps(1, cycles: 3);
        Step(button, isFresh: false);
        Assert.Equal(button == Buttons.Start, cycle.Waits);
        Gaps(3, cycles: 3, button);
        Assert.Equal((state, button == Buttons.Start ? Fault.SlowSamples : Fault.None), (cycle.State, cycle.Fault));
    }

    [Fact]
    public void Reads_that_fail_are_no_slow_samples()
    {
        Running(Free);
        for (int read = 1; read <= 20; read++)
            Step(status: read % 5 == 0 ? RigStatus.Ok : RigStatus.Timeout);
        Assert.Equal(Fault.None, cycle.Fault);
    }

    [Fact]
    public void A_new_law_brings_its_own_delay_margin_and_slower_samples_warn_only_under_the_law()
    {
        Ready(Free with { Monitors = Free.Monitors with { ToleratedSampleCycles = 99 } });
        cycle.Retune(Free.Law with { Margins = new StabilityMargins(9, DelayS: 99) });
        Gaps(1, cycles: 40);
        Step();
        Assert.Equal(Warnings.None, cycle.Warnings);
        Step(Buttons.Start);
        Step();
        Assert.Equal(Warnings.SlowSamples, cycle.Warnings);
    }

    [Theory]
    [InlineData(Buttons.Start, Warnings.MissedCycles)]
    [InlineData(Buttons.Jog, Warnings.None)]
    public void Missed_cycles_are_judged_when_the_law_stops(Buttons button, Warnings warnings)
    {
        reading = Sample(64);
        Ready(Free);
        Step(button);
        Step(button, missed: 10);
        Step(button, missed: 1);
        Assert.Equal(Warnings.None, cycle.Warnings);
        Step(Buttons.Stop);
        Assert.Equal(warnings, cycle.Warnings);
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(1, false)]
    public void A_motion_loop_does_not_make_up_for_travel_across_missed_cycles(int missed, bool corrects)
    {
        var law = LawOf(RecipeOf(new RecipeStep(StepKind.Speed, default) { VelocityMmS = 4 })) with { PositionLoop = new MotionLoop(2, 0, 0) };
        Running(Free with { Law = law });
        Step();
        reading = reading with { PositionMm = reading.PositionMm - new Ends(0.25, 0) };
        Assert.Equal(corrects, Step(missed: missed).VelocityMmS.Left > 4.1);
    }

    [Fact]
    public void The_reference_is_set_only_with_the_drives_off_and_forgets_the_specimen_but_not_the_zero()
    {
        var retained = new RetainedState { OriginMm = Ends.Both(1), NeedsReference = true, ZeroMpa = Ends.Both(2), Specimen = new FormedPart(1, 2) };
        Ready(Free with { Retained = retained });
        Assert.Equal((retained, Ends.Both(58)), (cycle.Retained, cycle.Reading.StressMpa));
        Step(Buttons.Jog, Ends.Both(-8));
        Step(Buttons.Jog | Buttons.Reference, Ends.Both(-8));
        Assert.Equal(retained, cycle.Retained);
        Step(Buttons.Jog, Ends.Both(1));
        Assert.Equal(Fault.NoReference, cycle.Fault);
        Step(Buttons.Reference);
        Assert.Equal(new RetainedState { OriginMm = Ends.Both(-2), ZeroMpa = Ends.Both(2) }, cycle.Retained);
    }

    [Theory]
    [InlineData(Buttons.Start, Fault.StressLimit)]
    [InlineData(Buttons.Jog, Fault.None)]
    public void A_law_that_is_braked_ahead_of_the_stress_limit_for_long_trips_and_a_jog_does_not(Buttons button, Fault fault)
    {
        Ready(Free with { ReactionS = T / 4, Monitors = Free.Monitors with { LeastMmPerMpa = 0 }, Law = Free.Law with { TargetStressMpa = 104 } });
        Sweep.Repeat(9, () => Step(button, Ends.Both(4)));
        Assert.Equal(Fault.None, cycle.Fault);
        reading = reading with { StressMpa = Ends.Both(99.99) };
        Sweep.Repeat(9, () => Step(button, Ends.Both(4)));
        Assert.Equal(fault, cycle.Fault);
        Assert.InRange(command.VelocityMmS.Left, 0, 1);
    }

    [Theory]
    [InlineData(null, Fault.LoadLost)]
    [InlineData(9.0, Fault.None)]
    public void The_measured_machines_noise_reaches_the_monitors(double? noiseMpa, Fault fault)
    {
        Running(Free with { Machine = noiseMpa is { } noise ? new MeasuredMachine(noise, 100, 0, 0, 0) : null });
        Sweep.Repeat(2, () => Step());
        reading = reading with { StressMpa = Ends.Zero };
        Sweep.Repeat(3, () => Step());
        Assert.Equal(fault, cycle.Fault);
    }

    [Fact]
    public void A_margin_that_is_used_up_trips_the_cycle()
    {
        Running(Free with { Law = Free.Law with { Margins = new StabilityMargins(1, 0) } });
        Step();
        Assert.Equal(Fault.MarginLost, cycle.Fault);
    }

    [Fact]
    public void What_stops_the_law_trips_the_cycle_and_does_not_hinder_a_jog()
    {
        Running(Free with { Law = LawOf(RecipeOf(Hold)) with { Heat = new HeatPlan(1, 1, true) } });
        Step();
        Assert.Equal(Fault.Thermocouple, cycle.Fault);
        Step(Buttons.Reset);
        Step();
        Sweep.Repeat(2, () => Step(Buttons.Jog));
        Assert.Equal(ControlState.Jogging, cycle.State);
    }

    [Fact]
    public void The_furnace_is_on_only_under_the_law_which_warns_of_the_band_and_of_missed_peaks()
    {
        reading = reading with { TemperatureC = 800 };
        var cycles = Hold with { TemperatureC = 900, Wave = new Waveform(ControlMode.Stress, 56, 64, 1, 2, true) };
        Running(Free with { Law = LawOf(RecipeOf(cycles)) with { Heat = new HeatPlan(1, 2000, false) } });
        Assert.Equal((900, Warnings.Temperature, false), (Step().FurnaceC, cycle.Warnings, cycle.IsSteady));
        Sweep.Repeat(16, () => Step());
        Assert.Equal((null, Warnings.Temperature | Warnings.PeaksMissed, true), (command.FurnaceC, cycle.Warnings, cycle.Finished));
    }

    [Fact]
    public void Only_a_running_step_of_a_recipe_is_steady_and_a_jog_starts_no_law()
    {
        Running(Free);
        Assert.False(cycle.IsSteady);
        Running(Free with { Law = LawOf(RecipeOf(Hold with { Until = new StepEnd(TimeS: 2 * T) })) });
        Assert.True(cycle.IsSteady);
        Sweep.Repeat(3, () => Step());
        Step(Buttons.Jog);
        Assert.Equal((ControlState.Jogging, false, true), (cycle.State, cycle.IsSteady, cycle.Finished));
    }

    [Fact]
    public void A_halt_does_not_brake_and_does_not_outlast_the_law()
    {
        var approach = new RecipeStep(StepKind.Approach, default) { VelocityMmS = 4 };
        reading = Sample(0);
        Running(Free with { Law = LawOf(RecipeOf(approach)), Limits = Free.Limits with { AccelerationMmS2 = 8 } });
        Sweep.Repeat(12, () => Step());
        Assert.Equal(4, command.VelocityMmS.Left);
        reading = reading with { StressMpa = Ends.Both(9) };
        Assert.Equal(0, Step().VelocityMmS.Left);
        Sweep.Repeat(2, () => Step(Buttons.Stop));
        Assert.Equal(-1, Step(Buttons.Jog, Ends.Both(-1)).VelocityMmS.Left);
    }

    [Fact]
    public void A_new_law_makes_the_swings_count_afresh()
    {
        Running(Free);
        Assert.Equal(24, Sweep.First(40, n =>
        {
            if (n == 9)
                cycle.Retune(Free.Law);
            reading = reading with { StressMpa = Ends.Both(54 + (n % 2 * 20)) };
            return !Step().Enable;
        }));
    }

    [Fact]
    public void A_law_that_came_at_rest_is_in_force_from_the_first_cycle()
    {
        Ready(Free);
        cycle.Retune(Free.Law with { TargetStressMpa = 66 });
        Assert.Equal(Ends.Both(6), Step(Buttons.Start).VelocityMmS);
    }

    [Fact]
    public void A_second_stroke_sets_out_from_rest_whatever_the_first_asked_for_last()
    {
        Running(Free with { Law = LawOf(RecipeOf(new RecipeStep(StepKind.Speed, default) { VelocityMmS = 4 })) });
        Assert.Equal(4, Step().VelocityMmS.Left);
        Sweep.Repeat(2, () => Step(Buttons.Stop));
        Assert.Equal((true, Ends.Zero), (Step(Buttons.Start).Enable, command.VelocityMmS));
    }

    [Fact]
    public void A_law_that_was_not_a_number_leaves_nothing_behind_for_the_next()
    {
        Running(Free);
        cycle.Retune(Free.Law with { GainMmSPerMpa = Ends.Both(double.NaN) });
        Assert.False(Step().Enable);
        cycle.Retune(Free.Law);
        Step(Buttons.Reset);
        Step();
        Assert.Equal(Ends.Both(4), Step(Buttons.Start).VelocityMmS);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_tare_is_refused_if_either_end_reads_more_than_drift(int end) => Sweep.Above(16, stressMpa =>
    {
        reading = reading with { StressMpa = AtEnd(end, stressMpa) };
        Ready(Free);
        Step(Buttons.Tare);
        Step();
        return cycle.ZeroMpa == Ends.Zero;
    });

    [Theory]
    [InlineData(50, 0, 0)]
    [InlineData(4.5, 6, 8)]
    public void While_a_new_law_fades_in_its_integrator_holds_only_for_a_real_limit(double limitMmS, int leastHeld, int mostHeld)
    {
        const double CycleS = 0.01;
        var law = Free.Law.Sampled(CycleS, integralGainMmS2PerMpa: 1, 0);
        Running(Free with { Limits = Free.Limits with { VelocityMmS = limitMmS } });
        cycle.Retune(law with { GainMmSPerMpa = Ends.Both(2) });
        Sweep.Repeat(9, () => Step(seconds: CycleS));
        int held = (int)Math.Round((8 + (9 * 4 * CycleS) - cycle.WantedMmS.Left) / (4 * CycleS));
        Assert.InRange(held, leastHeld, mostHeld);
    }

    [Fact]
    public void A_cycle_for_a_new_specimen_takes_over_only_at_rest_with_the_trip_and_the_reference_and_without_the_tare()
    {
        Running(Free with { Retained = new RetainedState { OriginMm = Ends.Both(1), ZeroMpa = Ends.Both(2) } });
        var next = new ControlCycle(Free);
        Assert.Equal((false, ControlState.Idle), (next.TakeOver(cycle), next.State));
        Step(missed: 99);
        Assert.Equal(Warnings.MissedCycles, cycle.Warnings);
        Assert.Equal((true, Fault.Overrun, Warnings.None), (next.TakeOver(cycle), next.Fault, next.Warnings));
        Assert.Equal(new RetainedState { OriginMm = Ends.Both(1) }, next.Retained);
    }

    [Fact]
    public void A_cycle_that_is_given_the_memory_of_another_carries_on_like_it()
    {
        var plan = Free with { Law = Free.Law.Sampled(T, 1, 0) };
        Running(plan);
        cycle = new ControlCycle(plan) { Memory = cycle.Memory };
        Assert.Equal(Ends.Both(4 + (2 * 4 * T)), Step().VelocityMmS);
    }

    [Theory]
    [InlineData(false, Fault.None)]
    [InlineData(true, Fault.FollowingError)]
    public void A_position_that_jumps_loses_the_reference_and_trips_rams_that_may_move(bool runs, Fault fault)
    {
        Ready(Strict);
        Step(runs ? Buttons.Start : Buttons.None);
        reading = reading with { PositionMm = reading.PositionMm + Ends.Both(50) };
        Step();
        Assert.Equal((SetAside.Position, false), (cycle.SetAside, cycle.Retained.NeedsReference));
        Assert.InRange(cycle.Reading.PositionMm.Left, 0, 1);
        Sweep.Repeat(Residual.MostBurstSamples, () => Step());
        Assert.Equal((fault, true), (cycle.Fault, cycle.Retained.NeedsReference));
    }

    [Fact]
    public void A_position_that_runs_wild_trips_and_keeps_the_reference()
    {
        Running(Strict);
        for (int sample = 0; sample <= Residual.MostBurstSamples; sample++)
        {
            reading = reading with { PositionMm = reading.PositionMm + Ends.Both(50) };
            Step();
        }

        Assert.Equal((Fault.FollowingError, false), (cycle.Fault, cycle.Retained.NeedsReference));
    }

    [Theory]
    [InlineData(RigStatus.Ok, true)]
    [InlineData(RigStatus.Timeout, false)]
    public void A_count_that_has_restarted_loses_the_reference_even_without_a_jump(RigStatus status, bool isLost)
    {
        Ready(Strict);
        reading = reading with { CountRestarted = true };
        Sweep.Repeat(2, () => Step(status: status));
        reading = reading with { CountRestarted = false };
        Step();
        Assert.Equal(isLost, cycle.Retained.NeedsReference);
    }

    [Fact]
    public void A_new_reference_is_no_jump()
    {
        reading = reading with { PositionMm = Ends.Both(50) };
        Ready(Strict);
        Step(Buttons.Reference);
        Assert.Equal((SetAside.None, Ends.Zero), (cycle.SetAside, cycle.Reading.PositionMm));
    }

    [Theory]
    [InlineData(false, 90, SetAside.Stress, Fault.None)]
    [InlineData(false, 100, SetAside.Stress, Fault.StressLimit)]
    [InlineData(true, 90, SetAside.None, Fault.None)]
    public void Under_load_a_spike_is_kept_from_the_law_but_not_from_the_stress_limit(bool isClear, double spikeMpa, SetAside setAside, Fault fault)
    {
        Running(Free with { Law = LawOf(RecipeOf(new RecipeStep(StepKind.Wait, default) { IsClear = isClear })) });
        Step();
        reading = reading with { StressMpa = Ends.Both(spikeMpa) };
        Step();
        Assert.Equal((setAside, isClear ? spikeMpa : 60, fault), (cycle.SetAside, cycle.Reading.StressMpa.Left, cycle.Fault));
    }

    [Fact]
    public void A_jog_believes_every_stress_and_no_sensor_of_the_last_stroke_is_still_set_aside()
    {
        reading = reading with { TemperatureC = 800 };
        Running(Free with { Law = LawOf(RecipeOf(Hold with { TemperatureC = 800 })) with { Heat = new HeatPlan(1, 2000, false) } });
        reading = reading with { TemperatureC = double.NaN };
        Assert.Equal((null, SetAside.Temperature), (Step().FurnaceC, cycle.SetAside));
        Sweep.Repeat(2, () => Step(Buttons.Stop));
        Sweep.Repeat(2, () => Step(Buttons.Jog));
        reading = reading with { StressMpa = Ends.Both(90) };
        Step(Buttons.Jog);
        Assert.Equal((ControlState.Jogging, SetAside.None), (cycle.State, cycle.SetAside));
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(500_000_000, false)]
    public void The_gate_counts_the_travel_since_an_old_sample_was_taken(long ageNs, bool moves)
    {
        Running(Free with { Limits = Free.Limits with { StrokeMm = 1.25 }, ReactionS = 1e-3 });
        reading = reading with { AgeNs = ageNs };
        Assert.Equal(moves, Step().VelocityMmS.Left > 0);
    }

    [Fact]
    public void A_load_that_does_not_rise_trips_the_cycle()
    {
        Running(Free with { Monitors = Free.Monitors with { MostMmPerMpa = 1 } });
        Sweep.Repeat(4, () => Step());
        Assert.Equal(Fault.LoadNotRising, cycle.Fault);
    }

    private void Ready(ControlPlan plan, Fault withoutTrip = Fault.None)
    {
        (cycle, command) = (new ControlCycle(plan, withoutTrip), default);
        Sweep.Repeat(2, () => Step());
    }

    private void Running(ControlPlan plan)
    {
        Ready(plan);
        Step(Buttons.Start);
        Assert.Equal(ControlState.Running, cycle.State);
    }

    private void Gaps(int count, int cycles, Buttons buttons = Buttons.None)
    {
        for (int read = 1; read <= count * cycles; read++)
            Step(buttons, isFresh: read % cycles == 0);
    }

    /// <summary>One cycle, before which the rams have done what the cycle expects of them.</summary>
    private RigCommand Step(
        Buttons buttons = Buttons.None, Ends jog = default, int missed = 0, bool isFresh = true, RigStatus status = RigStatus.Ok, double seconds = T)
    {
        timeNs += (long)(seconds * 1e9);
        reading = reading with
        {
            PositionMm = reading.PositionMm + (seconds * cycle.Memory.Expected),
            SampleCounter = (ushort)(reading.SampleCounter + (isFresh ? 1 : 0)),
        };
        return command = cycle.Step(new CycleInput(timeNs, status, reading, new OperatorInput(buttons, jog), MissedCycles: missed));
    }
}
