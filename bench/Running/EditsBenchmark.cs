using System.Diagnostics;
using MathNet.Numerics.Statistics;
using Stressloop.Config;
using Stressloop.Recording;
using Stressloop.Runtime.Edits;
using Stressloop.Support;

namespace Stressloop.Bench.Running;

/// <summary>Good and bad edits of a running controller's config, with the operator's page open in a browser.</summary>
internal sealed class EditsBenchmark : IBenchmark
{
    private const double MostDelayS = 3;

    public string Name => "edits";

    public string Summary => "100 edits, good and bad, with the page open: no collection, no bump, in force within 3 s [COUNT]";

    public bool Run(string[] arguments)
    {
        int count = arguments.Number(0, 100);
        using var session = new Session(Session.Steel);
        using var run = session.Start("--record", session.Scratch.PathOf("run.slrec"));
        string address = $"127.0.0.1:{Child.FreePort()}";
        using var dashboard = Child.Stressloop("dashboard", "--socket", session.Client.SocketPath, "--listen", address);
        dashboard.WaitFor("The page is at");
        string printed = dashboard.Text.Split(' ').First(word => word.StartsWith("http:", StringComparison.Ordinal));
        using var browser = OpenPage(printed, session.Scratch.PathOf("browser"));

        var edits = Enumerable.Range(0, count).Select(index => Edit(session, run, index)).ToList();
        bool pageStayedOpen = !browser.HasExited && !dashboard.HasExited;
        run.Signal("TERM");
        var end = run.Finish();

        double[] delays = [.. edits.Where(edit => edit.Verdict == EditVerdict.Accepted).Select(edit => edit.Seconds).Order()];
        double collections = Session.Figure(end.Json, "collections"), step = LargestStep(session.Scratch.PathOf("run.slrec"));
        int wrong = edits.Count(edit => !edit.AsExpected);
        bool met = end.ExitCode == 0 && pageStayedOpen && wrong == 0 && collections == 0 && step <= 1 + 1e-9 && delays[^1] < MostDelayS;
        Console.WriteLine($"""
            {count} edits, {delays.Length} accepted, {wrong} with an unexpected verdict; the page {(pageStayedOpen ? "stayed open" : "CLOSED")}
            Saved until in force      median {delays.Median():F2} s, longest {delays[^1]:F2} s ({delays[^1] / MostDelayS:F2} of the target)
            Largest velocity step     {step:F3} of what the acceleration limit allows
            Collections               {collections}; {Session.Figure(end.Json, "process_allocated_bytes") / 1e6:F1} MB allocated by all threads
            Allocated in the loop     {Session.Figure(end.Json, "allocated_bytes")} bytes
            {Session.Verdict(met)}
            """);
        if (end.ExitCode != 0)
            Console.WriteLine(end.Errors.Split('\n').FirstOrDefault(line => line.Contains("tripped", StringComparison.Ordinal)));
        return met;
    }

    // Chromium's sandbox does not run as root, and the only page is this benchmark's own.
    private static Child OpenPage(string address, string profile)
    {
        var browser = new Child("chromium", [
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-background-networking",
            "--disable-component-update",
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--remote-debugging-port=0", $"--user-data-dir={profile}", address]);
        browser.WaitFor("DevTools listening");

        // The edits are to meet an open page, not a browser that is still starting on every core.
        Thread.Sleep(TimeSpan.FromSeconds(8));
        return browser;
    }

    private static (EditVerdict Verdict, bool AsExpected, double Seconds) Edit(Session session, Child run, int index)
    {
        string good = Session.Steel.Replace("= 70", $"= {60 + (index * 7 % 20)}.5", StringComparison.Ordinal)
            .Replace("[0.02,", $"[0.0{1 + (index % 3)},", StringComparison.Ordinal);
        var (text, expected) = (index % 8) switch
        {
            1 => (good[..^4], EditVerdict.Refused),
            3 => (good.Replace("[0.0", "[9.0", StringComparison.Ordinal), EditVerdict.Refused),
            5 => (good + "period_us = 500\n", EditVerdict.NeedsRestart),
            7 => (good.Replace(".5\n", ",5\n", StringComparison.Ordinal), EditVerdict.Refused),
            _ => (good, EditVerdict.Accepted),
        };
        var watch = Stopwatch.StartNew();
        if (index % 3 == 0)
            TextFile.WriteAtomically(session.Config, text);
        else
            File.WriteAllText(session.Config, text);
        run.WaitUntil(() => session.Client.Status().Edits > index, "a verdict");
        var verdict = session.Client.Status().LastEdit!.Verdict;
        if (verdict == EditVerdict.Accepted)
            run.WaitUntil(() => session.Client.Status().TargetMpa == 60.5 + (index * 7 % 20), "the new target");
        return (verdict, verdict == expected, watch.Elapsed.TotalSeconds);
    }

    /// <summary>From the first edit on, because the start itself is at the limit.</summary>
    private static double LargestStep(string recording)
    {
        var cycles = new RecordingReader(recording).Cycles();
        var plan = cycles.First().Revision.Plan;
        var velocities = cycles.Where(cycle => cycle.Record.Revision > 0).Select(cycle => cycle.Record.VelocityMmS.Left).ToList();
        return velocities.Zip(velocities.Skip(1), (a, b) => Math.Abs(b - a)).Max() / (plan.Limits.AccelerationMmS2 * plan.PeriodS);
    }
}
