using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Stressloop.Launch.Tests.Hits.Lab;
using Stressloop.Setup;
using Stressloop.Support;

namespace Stressloop.Bench.Forming;

/// <summary>Three specimens in a row on the press with the large valve, beside the best PID on position.</summary>
internal sealed class HitBenchmark : IBenchmark
{
    private const double Strain = 0.8, Scatter = 0.043;

    // The baseline is tuned for both errors, with 0.01 of final strain worth 1 % of rate.
    private const double PercentPerStrain = 100;

    private const int Specimens = 3;

    public string Name => "hits";

    public string Summary =>
        "Rate and final strain of hits at 10, 20 and 50/s beside a tuned PID. Arguments: series, first seed, and `blind` for no stall force.";

    public bool Run(string[] arguments)
    {
        int series = int.Parse(arguments.ElementAtOrDefault(0) ?? "5", null), seed = int.Parse(arguments.ElementAtOrDefault(1) ?? "1", null);
        using var scratch = new Scratch();
        Console.WriteLine($"Means over {series} series. Errors of the rate in %, from a strain of 0.05 to 0.05 before the end.");
        Console.WriteLine(
            $"{"rate",6}{"who",16}{"rate RMS",10}{"worst",8}{"end",9}{"RMS ratio",11}{"end ratio",11}{"valid",7}{"stress off",12}{"of its bound",14}");
        bool met = true;
        foreach (var (rate, periodUs) in new[] { (10, 1000), (20, 1000), (50, 250) })
        {
            string text = File.ReadAllText(Repo.PathOf("config/fast/hit.toml"))
                .Replace("machine.toml", MachineAt(periodUs, scratch), StringComparison.Ordinal)
                .Replace("rate_per_s = 10,", $"rate_per_s = {rate},", StringComparison.Ordinal)
                .Replace("stall_force_kn", arguments.Contains("blind")
                    ? "rate_extrapolation = 5\n#" : "rate_extrapolation = 5\nstall_force_kn", StringComparison.Ordinal);
            met &= Compare(RigConfig.Parse(text, scratch.PathOf("hit.toml")), rate, series, new Random(seed));
        }

        Console.WriteLine($"Targets (half of both at first; a quarter of the rate's by the third; at 50/s within 5 % and 0.02): {(met ? "met" : "MISSED")}");
        return met;
    }

    private static string MachineAt(int periodUs, Scratch scratch)
    {
        if (periodUs == 1000)
            return Repo.PathOf("config/fast/machine.toml");
        string dummy = File.ReadAllText(Repo.PathOf("config/fast/dummy.toml")).Replace("period_us = 1000", $"period_us = {periodUs}", StringComparison.Ordinal);
        string machine = scratch.PathOf("machine.toml");
        var outcome = Child.RunStressloop("commission", scratch.Write("dummy.toml", dummy), "--driven", "left", "--up-to-kn", "40", "--out", machine, "--yes");
        return outcome.ExitCode == 0 ? machine : throw new InvalidOperationException(outcome.Errors);
    }

    private static RigConfig Scaled(RigConfig config, double strength) =>
        config with { Press = config.Press with { Forming = config.Press.Forming with { FlowStressScale = strength } } };

    private static bool Compare(RigConfig config, int rate, int series, Random random)
    {
        var mean = Scaled(config, 1);
        var plan = new HitLab().Strike(mean).Plan;
        (string Name, PositionPid Gains)[] pids =
            [("PID", PositionPid.Tuned(mean, plan, PercentPerStrain)), ("PID, rate only", PositionPid.Tuned(mean, plan, percentPerStrain: 0))];
        List<Figures>[] baselines = [[], []], ours = [.. Enumerable.Range(0, Specimens).Select(_ => new List<Figures>())];
        for (int each = 0; each < series; each++)
        {
            var lab = new HitLab();
            foreach (var figures in ours)
            {
                var specimen = Scaled(config, Normal.Sample(random, 1, Scatter));
                var struck = lab.Strike(specimen);
                double stressPercent = struck.WorstStressPercent();
                figures.Add(Figures.Of((struck.RateErrors(rate, 0, Strain), struck.Strain - Strain), struck.Summary.Valid) with
                {
                    Stress = stressPercent,
                    OfBound = stressPercent / struck.Summary.Uncertainty!.FlowStressPercent!.Value,
                });
                foreach (var (pid, baseline) in pids.Zip(baselines))
                    baseline.Add(Figures.Of(pid.Gains.Strike(specimen, plan), valid: false));
            }
        }

        foreach (var ((name, pid), all) in pids.Zip(baselines.Select(Figures.Mean)))
            Console.WriteLine($"{rate,6}{name,16}{all}   P {pid.P:0}/s, I {pid.I:0}/s², D {pid.D:0.00}, feed-forward {pid.FeedForward:0.00}");
        var (theirs, means) = (Figures.Mean(baselines[0]), Array.ConvertAll(ours, Figures.Mean));
        foreach (var (index, our) in means.Index())
        {
            Console.WriteLine(
                $"{rate,6}{$"specimen {index + 1}",16}{our}{our.Rms / theirs.Rms,11:0.00}{our.End / theirs.End,11:0.00}{our.Valid,7:0%}"
                + $"{ours[index].Max(each => each.Stress),12:0.00}{ours[index].Max(each => each.OfBound),14:0.00}");
        }

        return ours.All(all => all.TrueForAll(each => each.OfBound <= 1))
            && means[0].Rms <= theirs.Rms / 2 && means[0].End <= theirs.End / 2 && means[^1].Rms <= theirs.Rms / 4
            && (rate < 50 || ours[^1].TrueForAll(third => third.Worst <= 5 && third.End <= 0.02));
    }

    private sealed record Figures(double Rms, double Worst, double End, double Valid)
    {
        /// <summary>The result's largest error of the flow stress, in per cent.</summary>
        public double Stress { get; init; }

        /// <summary>That over the bound that it states.</summary>
        public double OfBound { get; init; }

        public static Figures Of((double[] Rate, double End) errors, bool valid) =>
            new(errors.Rate.RootMeanSquare(), errors.Rate.MaximumAbsolute(), Math.Abs(errors.End), valid ? 1 : 0);

        public static Figures Mean(List<Figures> all) =>
            new(all.Average(each => each.Rms), all.Average(each => each.Worst), all.Average(each => each.End), all.Average(each => each.Valid));

        public override string ToString() => $"{Rms,10:0.00}{Worst,8:0.0}{End,9:0.0000}";
    }
}
