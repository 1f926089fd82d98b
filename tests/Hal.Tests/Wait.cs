namespace Stressloop.Hal.Tests;

/// <summary>Deadlines for tests. The long one only bounds a test that has already failed.</summary>
internal static class Wait
{
    public static long Long => Ms(20_000);

    public static long Ms(double milliseconds) => MonotonicClock.NowNs + (long)(milliseconds * 1e6);

    public static void Until(Func<bool> condition)
    {
        for (long endNs = Long; !condition(); Thread.Sleep(2))
            Assert.True(MonotonicClock.NowNs < endNs, "The condition never came true.");
    }
}
