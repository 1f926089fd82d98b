using Stressloop.Controller.Monitors;

namespace Stressloop.Controller.Tests.Monitors;

public sealed class RamTrackerTests
{
    private RamTracker rams = new(startMm: 5);

    [Fact]
    public void A_healthy_ram_is_due_to_follow_its_command_with_the_reaction_time_as_its_lag()
    {
        Sweep.Repeat(2, () => rams.Advance(4, 0.25, missedCycles: false, reactionS: 0.75));
        Assert.Equal(new Stride(Seconds: 0.5, MovedMm: 0.5, CommandedMm: 2, DueMm: 0.25 * (1 + 1.75), JitterMm: 0), rams.Arrive(5.5));
    }

    [Fact]
    public void Across_missed_cycles_the_rams_are_taken_to_have_followed()
    {
        Sweep.Repeat(2, () => rams.Advance(4, 0.125, missedCycles: true, reactionS: 0));
        rams.Advance(4, 0.25, missedCycles: false, reactionS: 0);
        Assert.Equal(new Stride(0.5, 3, 3, 3, 0), rams.Arrive(8));
        rams.Advance(4, 0.25, missedCycles: false, reactionS: 0);
        Assert.Equal(new Stride(0.25, 3, 1, 1, 0), rams.Arrive(11));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.01, 0.04)]
    public void Jitter_is_how_much_the_error_changes_from_sample_to_sample_and_a_steady_error_is_none(double waverMm, double jitterMm)
    {
        var stride = default(Stride);
        for (int n = 1; n <= 200; n++)
        {
            rams.Advance(4, 0.25, missedCycles: false, reactionS: 0);
            stride = rams.Arrive(5 + (0.9 * n) + (n % 2 == 0 ? waverMm : -waverMm));
        }

        Assert.Equal(jitterMm, stride.JitterMm, 1e-6);
    }
}
