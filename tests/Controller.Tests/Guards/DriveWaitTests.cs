using Stressloop.Controller.Guards;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Guards;

public sealed class DriveWaitTests
{
    private DriveWait wait;

    [Fact]
    public void The_delay_counts_from_the_first_cycle_of_each_wait() => Sweep.Repeat(2, () => Assert.Equal(
        5, Sweep.First(9, _ => !Waits(awaitsEnable: false, awaitsSamples: false, Guarded with { EnableDelayS = 4 * T }))));

    [Theory]
    [InlineData(false, false, true, false)]
    [InlineData(true, false, true, true)]
    [InlineData(true, false, false, true)]
    [InlineData(false, true, true, true)]
    [InlineData(false, true, false, false)]
    public void A_drive_is_always_awaited_and_samples_only_under_the_guards(bool awaitsEnable, bool awaitsSamples, bool isGuarded, bool waits) =>
        Assert.Equal(waits, Waits(awaitsEnable, awaitsSamples, isGuarded ? Guarded : null));

    private bool Waits(bool awaitsEnable, bool awaitsSamples, GuardSettings? guards)
    {
        wait.Advance(awaitsEnable, awaitsSamples, T, guards);
        return wait.Waits;
    }
}
