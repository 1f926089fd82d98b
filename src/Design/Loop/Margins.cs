namespace Stressloop.Design.Loop;

/// <summary>How far a stable loop is from instability. Each margin is a value shown to be stable, within 0.2 % of one that is not.</summary>
public static class Margins
{
    /// <summary>A gain margin is followed this far and no further.</summary>
    public const double LargestGainMargin = 1000;

    /// <summary>A delay margin is followed for this many cycles and no further.</summary>
    public const int LargestDelayCycles = 200;

    /// <summary>The factor by which all gains can rise. The steps are finest up to the required margin, where the verdict rests on them.</summary>
    internal static double Gain(LoopCase loop, int aliases, double required, double limit)
    {
        bool IsStable(double factor) => LoopAnalysis.IsStable(loop with { Gains = loop.Gains.Times(factor) }, aliases);
        double margin = LastStable(1, 1.1, 1.1, required, IsStable);
        return margin < required ? margin : LastStable(required, 1.25 * required, 1.25, limit, IsStable);
    }

    /// <summary>The dead time that can be added, in seconds.</summary>
    internal static double Delay(LoopCase loop, int aliases) => LastStable(
        0, loop.PeriodS / 2, 1.2, LargestDelayCycles * loop.PeriodS, extra => LoopAnalysis.IsStable(loop with { ExtraDelayS = extra }, aliases));

    /// <summary>Bisects between a value that holds and one that does not, and returns one that holds.</summary>
    internal static double Edge(double holds, double fails, Func<double, bool> test)
    {
        for (int halvings = 0; halvings < 16 && Math.Abs(fails - holds) > 0.002 * Math.Abs(fails); halvings++)
        {
            double middle = (holds + fails) / 2;
            (holds, fails) = test(middle) ? (middle, fails) : (holds, middle);
        }

        return holds;
    }

    /// <summary>Steps outward before bisecting, because a loop can be stable again beyond its first instability.</summary>
    private static double LastStable(double start, double first, double growth, double limit, Func<double, bool> isStable)
    {
        double stable = start;
        for (double trial = Math.Min(first, limit); stable < limit; (stable, trial) = (trial, Math.Min(limit, trial * growth)))
        {
            if (!isStable(trial))
                return Edge(stable, trial, isStable);
        }

        return stable;
    }
}
