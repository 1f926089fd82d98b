namespace Stressloop.Controller.Tests;

/// <summary>Tries a condition just short of a limit, on it, and just past it. A test that is to be exact on the limit uses binary fractions.</summary>
internal static class Sweep
{
    public static void Above(double limit, Func<double, bool> holds) => Assert.Equal((false, false, true), Around(limit, holds));

    public static void From(double limit, Func<double, bool> holds) => Assert.Equal((false, true, true), Around(limit, holds));

    public static void Below(double limit, Func<double, bool> holds) => Assert.Equal((true, false, false), Around(limit, holds));

    public static void UpTo(double limit, Func<double, bool> holds) => Assert.Equal((true, true, false), Around(limit, holds));

    /// <summary>For a limit that is known only to rounding.</summary>
    public static void Past(double limit, Func<double, bool> holds, double within = 1e-9) =>
        Assert.Equal((false, true), (holds(limit - within), holds(limit + within)));

    /// <summary>The number, from 1, of the first call that returns true; null if none of so many does.</summary>
    public static int? First(int calls, Func<int, bool> holds)
    {
        for (int call = 1; call <= calls; call++)
        {
            if (holds(call))
                return call;
        }

        return null;
    }

    public static void Repeat(int times, Action action)
    {
        for (int i = 0; i < times; i++)
            action();
    }

    private static (bool, bool, bool) Around(double limit, Func<double, bool> holds) => (holds(limit - 1e-9), holds(limit), holds(limit + 1e-9));
}
