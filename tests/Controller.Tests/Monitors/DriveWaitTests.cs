using Stressloop.Controller.Monitors;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Monitors;

public sealed class DriveWaitTests
{
    private DriveWait wait;

    [Fact]
    public void The_delay_counts_from_the_first_cycle_of_each_wait() => Sweep.Repeat(2, () => Assert.Equal(
        5, Sweep.First(9, _ => !Waits(awaitsEnable: false, awaitsSamples: false, delayS: 4 * T))));

    [Theory]
    [InlineData(false, false, false)]
    [InlineData(true, false, true)]
    [InlineData(false, true, true)]
    public void A_drive_is_awaited_and_so_are_samples(bool awaitsEnable, bool awaitsSamples, bool waits) =>
        Assert.Equal(waits, Waits(awaitsEnable, awaitsSamples, delayS: 0));

    private bool Waits(bool awaitsEnable, bool awaitsSamples, double delayS)
    {
        wait.Advance(awaitsEnable, awaitsSamples, T, delayS);
        return wait.Waits;
    }
}
