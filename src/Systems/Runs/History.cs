using System.Diagnostics;

namespace Stressloop.Systems.Runs;

/// <summary>The root mean squares of each variable at one time, and ln(ℒ/ℒ(0)).</summary>
public sealed record HistoryRow(double TimeS, double LogDecay, double[] MeanRms, double[] StdRms);

/// <summary>A finished run.</summary>
/// <param name="Rows">From the start to the end.</param>
/// <param name="Last">The population at the end.</param>
/// <param name="Seconds">The time spent stepping, without the time spent looking.</param>
public sealed record History(IReadOnlyList<HistoryRow> Rows, Snapshot Last, double Seconds)
{
    private const int Stages = 500;

    public double ObservedRatePerS => -Rows[^1].LogDecay / Rows[^1].TimeS;

    /// <param name="run">What to step.</param>
    /// <param name="endS">Its end.</param>
    /// <param name="throughout">Whether to look at it on the way, and not only at both ends.</param>
    /// <param name="progress">Told the share that is done.</param>
    /// <param name="observe">Shown each snapshot.</param>
    public static History Of(IDeviationRun run, double endS, bool throughout, Action<double> progress, Action<Snapshot>? observe = null)
    {
        var first = run.Look();
        var last = first;
        List<HistoryRow> rows = [];
        var stepping = new Stopwatch();
        Record();
        for (int stage = 1; stage <= Stages; stage++)
        {
            stepping.Start();
            run.Advance(stage == Stages ? double.PositiveInfinity : endS * stage / Stages);
            stepping.Stop();
            progress((double)stage / Stages);
            if ((throughout || stage == Stages) && run.Look() is var now && now.TimeS > last.TimeS)
            {
                last = now;
                Record();
            }
        }

        return new History(rows, last, stepping.Elapsed.TotalSeconds);

        void Record()
        {
            observe?.Invoke(last);
            rows.Add(new HistoryRow(
                last.TimeS,
                last.LogLyapunov - first.LogLyapunov,
                [.. last.Variables.Select(v => v.MeanRms)],
                [.. last.Variables.Select(v => v.StdRms)]));
        }
    }
}
