using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Hil.Expectations;
using Stressloop.Hil.Running;

namespace Stressloop.Hil.Tests;

public sealed class ExpectationTests
{
    private const string Step = "event = [{ do = 'target', at_s = 0.5, stress_mpa = 80 }]";
    private const string Overshooting = "set = ['control.integral_gain_mm_s2_per_mpa = 4']\n" + Step;
    private const string Stop = "event = [{ do = 'emergency_stop', at_s = 0.5 }]";
    private const string Stale = "event = [{ do = 'stale_data', at_s = 0.5 }]";

    // Each row is one run with two claims: one that holds, and its neighbour that does not.
    private static readonly (string Kind, string Rig, string Setup, string Holds, string Breaks)[] Pairs =
    [
        ("settles", "flowing-steel", Step, "by_s = 1.2, within_mpa = 0.1", "by_s = 0.6, within_mpa = 0.1"),
        ("settles", "flowing-steel", Step, "by_s = 1.2, within_mpa = 0.1, stress_mpa = 80",
            "by_s = 1.2, within_mpa = 0.1, stress_mpa = 79"),
        ("settles", "flowing-steel", "", "by_s = 4, within_mpa = 1", "by_s = 60, within_mpa = 1"),
        ("overshoot", "flowing-steel", Overshooting, "from_s = 0.5, max_percent = 40", "from_s = 0.5, max_percent = 1"),
        ("decay_rate", "soft-bar", "", "min_per_s = 1", "min_per_s = 4"),
        ("decay_rate", "soft-bar", "", "min_per_s = 1, max_per_s = 4", "min_per_s = 0.5, max_per_s = 1"),
        ("tracks", "flowing-steel", Step, "from_s = 1.2, rms_percent = 0.1", "from_s = 0.5, rms_percent = 0.1"),
        ("never_exceeds", "flowing-steel", Step, "stress_mpa = 81", "stress_mpa = 79"),
        ("never_exceeds", "flowing-steel", Step, "error_mpa = 10.1", "error_mpa = 9"),
        ("never_exceeds", "flowing-steel", Step, "position_mm = 5", "position_mm = 4"),
        ("never_exceeds", "flowing-steel", Step, "velocity_mm_s = 1.5", "velocity_mm_s = 0.9"),
        ("never_exceeds", "flowing-steel", Step, "command_mm_s = 1.5", "command_mm_s = 0.9"),
        ("never_exceeds", "flowing-steel", Step, "acceleration_mm_s2 = 200", "acceleration_mm_s2 = 5"),
        ("reaches", "flowing-steel", Step, "stress_mpa = 79", "stress_mpa = 81"),
        ("rams_rest", "flowing-steel", "event = [{ do = 'stop', at_s = 0.05 }]", "by_s = 0.1", "by_s = 0.04"),
        ("trips", "flowing-steel", Stop, "cause = 'emergency_stop', after_s = 0.5, within_cycles = 1",
            "cause = 'link_lost', after_s = 0.5, within_cycles = 1"),
        ("trips", "flowing-steel", Stop, "cause = 'emergency_stop', after_s = 0.5, within_cycles = 1",
            "cause = 'emergency_stop', after_s = 0.6, within_cycles = 9"),
        ("trips", "flowing-steel", Stale, "cause = 'stale_reading', after_s = 0.5, within_cycles = 102",
            "cause = 'stale_reading', after_s = 0.5, within_cycles = 99"),
        ("state", "flowing-steel", Stop, "is = 'running', until_s = 0.5", "is = 'running', until_s = 0.501"),
        ("edit", "flowing-steel", Step, "after_s = 0.5, is = 'accepted'", "after_s = 0.5, is = 'refused'"),
        ("edit", "flowing-steel", Step, "after_s = 0.5, is = 'accepted', reason = 'certified'",
            "after_s = 0.5, is = 'accepted', reason = 'restart'"),
        ("warns", "hot-steel", "event = [{ do = 'slow_samples', at_s = 0, cycles = 2 }]", "of = ['slow_samples']", "of = []"),
        ("refused", "soft-bar", "set = ['control.kappa = [0.3, 0.3]']", "reason = 'not certified'", "reason = 'too hot'"),
        ("enters_step", "hot-steel", "", "step = 2, until_s = 1", "step = 3, until_s = 1"),
        ("finishes", "hot-steel", "", "until_s = 5", "until_s = 2"),
        ("strain_rate", "hot-steel", "", "from_s = 2, until_s = 2.5, per_s = 0.13, within_percent = 10",
            "from_s = 2, until_s = 2.5, per_s = 0.16, within_percent = 10"),
    ];

    public static TheoryData<string, string, string, string, string> Rows
    {
        get
        {
            var rows = new TheoryData<string, string, string, string, string>();
            foreach (var (kind, rig, setup, holds, breaks) in Pairs)
                rows.Add(kind, rig, setup, holds, breaks);
            return rows;
        }
    }

    [Theory]
    [MemberData(nameof(Rows))]
    public void Each_kind_fails_on_a_scenario_that_breaks_it(string kind, string rig, string setup, string holds, string breaks)
    {
        var result =
            Scenarios.Run($"{setup}\nexpect = [{{ that = '{kind}', {holds} }}, {{ that = '{kind}', {breaks} }}]", rig, durationS: 5);

        Assert.True(result.Findings[0].Outcome == Outcome.Met, result.Findings[0].ToString());
        Assert.True(result.Findings[1].Outcome == Outcome.Broken, result.Findings[1].ToString());
        Assert.Equal(Verdict.Failed, result.Verdict);
    }

    [Fact]
    public void No_kind_is_left_out() => Assert.Empty(ShippedScenarioTests.KindsOf("expect").Except(Pairs.Select(pair => pair.Kind)));

    [Fact]
    public void A_trip_that_nobody_expected_fails_the_scenario()
    {
        var result = Scenarios.Run(Stop + "\nexpect = [{ that = 'never_exceeds', stress_mpa = 100 }]");

        Assert.Equal("emergency_stop at 0.5 s", Assert.Single(result.Broken).Observed);
    }

    [Fact]
    public void A_config_that_is_refused_keeps_no_limit_by_standing_still()
    {
        var result =
            Scenarios.Run("set = ['control.kappa = [0.3, 0.3]']\nexpect = [{ that = 'never_exceeds', stress_mpa = 100 }]", "soft-bar");

        Assert.StartsWith("not certified", Assert.Single(result.Broken).Observed, StringComparison.Ordinal);
    }

    [Fact]
    public void A_refusal_that_does_not_come_fails() =>
        Assert.Equal(Verdict.Failed, Scenarios.Run("expect = [{ that = 'refused' }]").Verdict);

    [Theory]
    [InlineData(ControlState.Running, true, 1.0, Outcome.Met)]
    [InlineData(ControlState.Running, true, 1.1, Outcome.Broken)]
    [InlineData(ControlState.Running, true, double.NaN, Outcome.Broken)]
    [InlineData(ControlState.Tripped, false, 0.1, Outcome.Broken)]
    [InlineData(ControlState.Tripped, true, 0.0, Outcome.Broken)]
    public void A_command_that_no_controller_may_give_fails_every_scenario(
        ControlState state, bool enable, double velocity, Outcome outcome)
    {
        var first = new ControllerSample { Cycle = 1, State = ControlState.Running, Enable = true };
        var second = first with { Cycle = 2, TimeS = 0.001, State = state, Enable = enable, CommandMmS = new Ends(0, velocity) };
        var trace = new RunHistory(0.001, [new Sample { Controller = first }, new Sample { Controller = second }]);

        Assert.Equal(outcome, new CommandsAreSafe(Limits.None with { VelocityMmS = 1 }).Judge(trace).Outcome);
        Assert.Equal(outcome, new CommandsAreSafe(Limits.None with { AccelerationMmS2 = 1000 }).Judge(trace).Outcome);
    }

    [Fact]
    public void The_decay_rate_is_that_of_the_squared_error()
    {
        var samples =
            Enumerable.Range(0, 4000).Select(n => new Sample { StressMpa = Ends.Both(Math.Exp(-1.5e-3 * n) * Math.Cos(0.0628 * n)) });

        Assert.Equal(Outcome.Met, new DecayRate(new Window(0, 4), 2.98, 3.02).Judge(new RunHistory(0.001, [.. samples])).Outcome);
    }

    [Fact]
    public void A_stress_that_is_not_a_number_keeps_no_limit()
    {
        var trace = new RunHistory(0.001, [default, new Sample { StressMpa = new Ends(1, double.NaN) }, default]);

        Assert.Equal(Outcome.Broken, new NeverExceeds(new Window(0, 1), Quantity.Stress, 100).Judge(trace).Outcome);
    }

    [Theory]
    [InlineData(2, 0.5, Verdict.Failed)]
    [InlineData(40, 0.5, Verdict.Inconclusive)]
    [InlineData(0, 3, Verdict.Inconclusive)]
    public void The_controller_is_not_blamed_when_the_bench_missed_real_time(int missedMs, double commandS, Verdict verdict)
    {
        var timing = new BenchTiming(missedMs, missedMs, commandS);

        var result = Scenarios.Run("expect = [{ that = 'never_exceeds', stress_mpa = 1 }]") with { Timing = timing };

        Assert.Equal(verdict, result.Verdict);
        Assert.False(new BenchResult(result.Way, [result]).Succeeded);
    }
}
