using Stressloop.Controller.Plans;
using Stressloop.Controller.Tests.Strokes.Chance;

namespace Stressloop.Controller.Tests.Strokes;

/// <summary><c>bench/run limits</c> runs the same shifts for 10⁹ cycles.</summary>
public sealed class RandomCycleTests
{
    private const int Shifts = 60;

    [Fact]
    public void Three_million_random_cycles_reach_every_step_and_trip_and_give_no_command_outside_the_limits()
    {
        var visits = new Visits();
        Assert.All(Enumerable.Range(0, Shifts), seed => Assert.Null(new RandomShift(seed, visits).Run()));
        Assert.Empty(visits.Counts.Where(each => each.Count < (each.What.StartsWith("trip", StringComparison.Ordinal) ? 1 : 100)).ToList());
    }

    [Fact]
    public void No_cycle_allocates()
    {
        // The first use of a type may.
        var (first, again) = (new Visits(), new Visits { AllocatedBytes = 0 });
        foreach (int seed in Enumerable.Range(0, 5))
        {
            new RandomShift(seed, first).Run();
            new RandomShift(seed, again).Run();
        }

        Assert.Equal(0, again.AllocatedBytes);
    }

    [Theory]
    [InlineData("velocity")]
    [InlineData("acceleration")]
    [InlineData("jog velocity")]
    [InlineData("stress")]
    [InlineData("stroke")]
    [InlineData("enabled on an unsafe rig")]
    public void The_oracle_notices_a_controller_whose_limit_is_a_little_too_wide(string rule)
    {
        Assert.Contains(rule, Enumerable.Range(0, Shifts).Select(seed => new RandomShift(seed, new Visits(), Widen).Run()?.Rule));

        ControlPlan Widen(ControlPlan plan) => rule switch
        {
            "velocity" => plan with { Limits = plan.Limits with { VelocityMmS = 1.01 * plan.Limits.VelocityMmS } },
            "acceleration" => plan with { Limits = plan.Limits with { AccelerationMmS2 = 1.01 * plan.Limits.AccelerationMmS2 } },
            "jog velocity" => plan with { JogVelocityMmS = 1.01 * plan.JogVelocityMmS },
            "stress" => plan with { Limits = plan.Limits with { StressMpa = 1.01 * plan.Limits.StressMpa } },
            "stroke" => plan with { Limits = plan.Limits with { StrokeMm = 1.01 * plan.Limits.StrokeMm } },
            _ => plan with { Monitors = plan.Monitors with { StaleS = plan.Monitors.StaleS + plan.PeriodS } },
        };
    }
}
