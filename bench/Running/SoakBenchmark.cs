using System.Diagnostics;

namespace Stressloop.Bench.Running;

/// <summary>A long run with a rotating recording, a log file, and a client that polls twenty times a second.</summary>
internal sealed class SoakBenchmark : IBenchmark
{
    private const double MostGrowthMb = 2;

    public string Name => "soak";

    public string Summary => "No allocation in the loop, no collection and flat memory over a long run [SECONDS, 600 for the full test]";

    public bool Run(string[] arguments)
    {
        double seconds = arguments.Number(0, 50);

        // This is about memory, so a machine that pauses must not end it early. The longest stall is reported instead.
        string config = Session.Steel.Replace("press = {", "press = { heartbeat_timeout_ms = 2000,", StringComparison.Ordinal);
        using var session = new Session(config + "[runtime]\nrecording_budget_mb = 50\n[safety]\nmax_missed_cycles = 2000\n");
        using var run = session.Start("--log", session.Scratch.PathOf("run.log"));
        using var process = Process.GetProcessById(run.Id);
        List<double> residentMb = [];
        for (var watch = Stopwatch.StartNew(); watch.Elapsed.TotalSeconds < seconds; Thread.Sleep(50))
        {
            session.Client.Status();
            process.Refresh();
            residentMb.Add(process.WorkingSet64 / 1e6);
        }

        run.Signal("TERM");
        var end = run.Finish();
        double Figure(string name) => Session.Figure(end.Json, name);
        double early = residentMb[residentMb.Count / 5], growth = residentMb[^1] - early;
        bool met = end.ExitCode == 0 && Figure("allocated_bytes") == 0 && Figure("collections") == 0 && growth < MostGrowthMb;
        Console.WriteLine($"""
            {Figure("seconds"):F0} s, {Figure("cycles")} cycles, {Figure("overruns")} missed, {residentMb.Count} polls, ended {end.Json.GetProperty("state")}
            Allocated in the loop     {Figure("allocated_bytes")} bytes
            Allocated by all threads  {Figure("process_allocated_bytes") / 1e6:F2} MB
            Collections               {Figure("collections")}
            Resident memory           {early:F1} MB after a fifth of the run, {residentMb[^1]:F1} MB at its end
            Dropped records           {Figure("dropped_records")}
            Longest stall             {Session.Figure(end.Json, "latency_us", "max") / 1e3:F1} ms
            {Session.Verdict(met)}
            """);
        if (end.ExitCode != 0)
            Console.WriteLine(end.Errors.Split('\n').FirstOrDefault(line => line.Contains("tripped", StringComparison.Ordinal)));
        return met;
    }
}
