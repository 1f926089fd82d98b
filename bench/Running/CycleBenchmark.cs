using System.Diagnostics;
using System.Text.Json;
using MathNet.Numerics.Statistics;
using Stressloop.Support;

namespace Stressloop.Bench.Running;

/// <summary>Whole runs of the program, so that law and gate are timed with the cold caches of a loop that sleeps.</summary>
internal sealed class CycleBenchmark : IBenchmark
{
    private const double MostMissedShare = 0.01;
    private const double MostRestartS = 1;

    public string Name => "cycle";

    public string Summary => "The time of law and gate, 10 kHz against a trivial rig, and the time from launch to armed";

    public bool Run(string[] arguments)
    {
        using var linear = new Session(Session.Steel);
        using var stroke = new Session(File.ReadAllText(Repo.PathOf("config/hot-steel.toml")));
        using var fast = new Session(Session.Steel + "period_us = 100\n");
        Console.WriteLine($"{"",-26}{"cycles",8}{"missed",9}{"law and gate p50",18}{"p99 µs",8}{"bytes",7}");
        bool met = Print("fixed gain, 1 kHz", linear.Run("--duration", "5"))
            & Print("forming stroke, 1 kHz", stroke.Run())
            & Print("fixed gain, 10 kHz", fast.Run("--duration", "10"));
        return met & Restart("fixed gain", linear) & Restart("forming stroke", stroke);
    }

    private static bool Print(string name, JsonElement run)
    {
        var (cycles, missed, p99) =
            (Session.Figure(run, "cycles"), Session.Figure(run, "overruns"), Session.Figure(run, "compute_us", "p99"));
        double share = missed / (cycles + missed), bytes = Session.Figure(run, "allocated_bytes");
        bool met = share < MostMissedShare && bytes == 0 && run.GetProperty("fault").ValueKind == JsonValueKind.Null;
        Console.WriteLine(
            $"{name,-26}{cycles,8}{share,9:P2}{Session.Figure(run, "compute_us", "p50"),18:F2}"
            + $"{p99,8:F2}{bytes,7}  {Session.Verdict(met)}");
        return met;
    }

    private static bool Restart(string name, Session session)
    {
        double seconds = Enumerable.Range(0, 5).Select(_ =>
        {
            var watch = Stopwatch.StartNew();
            using var run = session.Start("--duration", "0.01");
            double armedS = watch.Elapsed.TotalSeconds;
            run.Finish();
            return armedS;
        }).Median();
        Console.WriteLine(
            $"Restart with a saved certificate, {name}: armed after {seconds:F2} s "
            + $"(median of 5; target {MostRestartS} s)  {Session.Verdict(seconds < MostRestartS)}");
        return seconds < MostRestartS;
    }
}
