using MathNet.Numerics.Statistics;
using Stressloop.Runtime.Timing;
using Stressloop.Setup.Tables;
using Stressloop.Support;

namespace Stressloop.Bench.Running;

/// <summary>Wake-up lateness at 1 kHz beside cyclictest's, on the same processor and at the same priority, in alternating runs.</summary>
internal sealed class LatencyBenchmark : IBenchmark
{
    private const int SecondsEach = 2;
    private const int SpinUs = 150;

    public string Name => "latency";

    public string Summary => "Wake-up lateness at 1 kHz against cyclictest, with and without spinning [ROUNDS]";

    public bool Run(string[] arguments)
    {
        int rounds = arguments.Number(0, 7);
        string cpu = $"{RealTime.QuietestCpu()}";
        int?[] spins = [null, 0, SpinUs];
        var runs = Enumerable.Range(0, rounds).Select(_ => (Lateness[])[Baseline(cpu), .. spins.Select(us => Stressloop(cpu, us))]).ToList();
        var (baseline, sleep, plain, spin) = (Median(runs, 0), Median(runs, 1), Median(runs, 2), Median(runs, 3));
        bool asGood = sleep.P50 <= baseline.P50 && sleep.P99 <= baseline.P99;
        bool tenth = spin.P50 < baseline.P50 / 10;

        Console.WriteLine(
            $"Medians of {rounds} alternating runs of {SecondsEach} s, SCHED_FIFO {RuntimeTable.DefaultPriority} on CPU {cpu}");
        Console.WriteLine($"{"",-22}{"p50 µs",9}{"p99 µs",9}{"p50 ratio",11}{"p99 ratio",11}");
        Print("cyclictest", baseline, "");
        Print("stressloop, defaults", sleep, $"no worse: {Session.Verdict(asGood)}");
        Print("with spin_us = 0", plain, "");
        Print($"with spin_us = {SpinUs}", spin, $"p50 under a tenth: {Session.Verdict(tenth)}");
        return asGood && tenth;

        void Print(string name, Lateness us, string verdict) =>
            Console.WriteLine($"{name,-22}{us.P50,9:F1}{us.P99,9:F1}{us.P50 / baseline.P50,11:F3}{us.P99 / baseline.P99,11:F3}  {verdict}");
    }

    private static Lateness Median(List<Lateness[]> rounds, int contender)
    {
        double Of(Func<Lateness, double> figure) => rounds.Select(round => figure(round[contender])).Median();
        return new Lateness(Of(run => run.P50), Of(run => run.P99));
    }

    private static Lateness Stressloop(string cpu, int? spinUs)
    {
        string[] spin = spinUs is null ? [] : ["--spin-us", $"{spinUs}"];
        var answer = Child.RunStressloop(["latency", "--duration", $"{SecondsEach}", "--cpu", cpu, .. spin, "--json"]).Json;
        return new Lateness(Session.Figure(answer, "latency_us", "p50"), Session.Figure(answer, "latency_us", "p99"));
    }

    private static Lateness Baseline(string cpu)
    {
        var outcome = Child.Run(
            "cyclictest",
            "-q",
            "-m",
            "-t1",
            $"-a{cpu}",
            $"-p{RuntimeTable.DefaultPriority}",
            "-i1000",
            $"-l{SecondsEach * 1000}",
            "-h100000");

        // Its histogram rounds down to whole microseconds, so each sample stands for the middle of its bin.
        double[] samples = [.. Cyclictest.Histogram(outcome).SelectMany(bin => Enumerable.Repeat(bin.Us + 0.5, bin.Count))];
        return new Lateness(samples.Median(), samples.Percentile(99));
    }

    private readonly record struct Lateness(double P50, double P99);
}
