namespace Stressloop.Design.Loop;

/// <summary>How far a stable loop is from instability. Each margin is the last value shown to be stable, within 0.2 % of the first that is not.</summary>
internal static class Margins
{
    public const double LargestGainMargin = 1000;

    /// <summary>The factor by which all gains can rise.</summary>
    public static double Gain(LoopCase loop, int aliases) =>
        LastStable(1, 1.1, LargestGainMargin, factor => LoopAnalysis.IsStable(loop with { Gains = loop.Gains.Times(factor) }, aliases));

    /// <summary>The dead time that can be added, in seconds, looking no further than 200 cycles.</summary>
    public static double Delay(LoopCase loop, int aliases) =>
        LastStable(0, loop.PeriodS / 2, 200 * loop.PeriodS, extra => LoopAnalysis.IsStable(loop with { ExtraDelayS = extra }, aliases));

    /// <summary>Bisects between a value that holds and one that does not, and returns one that holds.</summary>
    public static double Edge(double holds, double fails, Func<double, bool> test, double precision = 0.002)
    {
        for (int halvings = 0; halvings < 16 && Math.Abs(fails - holds) > precision * Math.Abs(fails); halvings++)
        {
            double middle = (holds + fails) / 2;
            (holds, fails) = test(middle) ? (middle, fails) : (holds, middle);
        }

        return holds;
    }

    /// <summary>Steps outward before bisecting, because a loop can be stable again beyond its first instability.</summary>
    private static double LastStable(double start, double first, double limit, Func<double, bool> isStable)
    {
        double stable = start;
        for (double trial = first; stable < limit; trial = Math.Min(limit, trial * (trial < 4 * first ? 1.1 : 1.3)))
        {
            if (!isStable(trial))
                return Edge(stable, trial, isStable);
            stable = trial;
        }

        return limit;
    }
}
