using Stressloop.Hal;
using Stressloop.Recording;

namespace Stressloop.Runtime.Loop;

/// <summary>How closely one step of a recipe kept to its target, in the recipe's measure of stress.</summary>
public sealed record StepError(int Step, double RmsMpa, double PeakMpa);

/// <summary>The stress error under the law, at the worse end: over each step, and lately. Read it once the loop has ended.</summary>
public sealed class Tracking(int steps)
{
    private const long WindowNs = 500_000_000;

    private readonly (long Cycles, double Squares, double Peak)[] sums = new (long, double, double)[steps];
    private long window;
    private double peakNow;
    private double peakBefore;

    /// <summary>The largest error in the last half second or more. One last reading can miss a swing; this cannot.</summary>
    public double RecentPeakMpa => Math.Max(peakNow, peakBefore);

    /// <summary>The steps that aimed at a stress, counted from 1.</summary>
    public IReadOnlyList<StepError> Steps =>
    [
        .. sums.Index()
            .Where(step => step.Item.Cycles > 0)
            .Select(step => new StepError(step.Index + 1, Math.Sqrt(step.Item.Squares / step.Item.Cycles), step.Item.Peak)),
    ];

    internal void Add(in CycleRecord cycle, Ends stressMpa)
    {
        if (cycle.TimeNs / WindowNs != window)
            (window, peakBefore, peakNow) = (cycle.TimeNs / WindowNs, peakNow, 0);
        if (!double.IsFinite(cycle.TargetMpa))
            return;
        double error =
            cycle.MeasurePerReading * Math.Max(Math.Abs(stressMpa.Left - cycle.TargetMpa), Math.Abs(stressMpa.Right - cycle.TargetMpa));
        peakNow = Math.Max(peakNow, error);
        if (cycle.Step < sums.Length)
        {
            ref var sum = ref sums[cycle.Step];
            sum = (sum.Cycles + 1, sum.Squares + (error * error), Math.Max(sum.Peak, error));
        }
    }
}
