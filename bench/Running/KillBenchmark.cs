using System.Security.Cryptography;
using System.Text.RegularExpressions;
using Stressloop.Results;
using Stressloop.Support;

namespace Stressloop.Bench.Running;

/// <summary>Kills a controller and all of its children at random moments of a stroke and of the making of its result.</summary>
internal sealed partial class KillBenchmark : IBenchmark
{
    private const int FilesInAResult = 4;

    // The stroke goes to 0.5, and its flow curve ends where the rams begin to brake.
    private const double BrakingFromStrain = 0.48;

    public string Name => "kills";

    public string Summary => "kill -9 at any moment leaves every earlier result whole [KILLS, 20]";

    public bool Run(string[] arguments)
    {
        int kills = arguments.Number(0, 20);
        using var scratch = new Scratch();
        string results = scratch.PathOf("results");
        string[] run = ["run", Repo.PathOf("config/lab/alloy.toml"), "--results", results, "--state-dir", scratch.Folder];

        // A whole run shows how long there is to aim at.
        Child.RunStressloop(run);
        using var timed = Child.Stressloop(run);
        timed.WaitFor("State: running");
        long began = Environment.TickCount64;
        timed.Finish();
        int spanMs = (int)(Environment.TickCount64 - began), harmed = 0;

        var random = new Random(1);
        var known = Digests(results);
        for (int kill = 0; kill < kills; kill++)
        {
            // In a process group of its own, so that the process which writes the result dies with it.
            using var controller = new Child("setsid", [Child.Program, .. run]);
            controller.WaitFor("State: running");
            Thread.Sleep(random.Next(spanMs));
            Child.Run("bash", "-c", $"kill -KILL -- -{controller.Id}");
            controller.Finish();
            var now = Digests(results);
            harmed += known.Count(result => now.GetValueOrDefault(result.Key) != result.Value)
                + Reported().Matches(controller.Text).Count(result => !now.ContainsKey(result.Groups[1].Value));
            known = now;
        }

        Child.RunStressloop([.. run, "--wait", "--duration", "0.1"]);
        var saved = Digests(results).Keys.Select(SavedResult.Read).ToList();
        int partial = saved.Count(result => Directory.GetFiles(result.Folder).Length != FilesInAResult || !IsComplete(result));
        int cutOff = saved.Count(result => result.Summary.End == StrokeEnd.CutOff), strokes = kills + 2;
        bool met = harmed == 0 && partial == 0;
        Console.WriteLine($"""
            {kills} kills within the {spanMs / 1e3:F1} s from a start until its result
            Results changed or lost   {harmed}
            Results not whole         {partial}
            Strokes with a result     {saved.Count} of {strokes}; {cutOff} of them cut off
            {Session.Verdict(met)}
            """);
        return met;
    }

    private static bool IsComplete(SavedResult result) =>
        File.ReadAllText(Path.Combine(result.Folder, "report.html")).TrimEnd().EndsWith("</html>", StringComparison.Ordinal)
        && (result.Summary.End != StrokeEnd.Finished || result.FlowCurve().Strain[^1] > BrakingFromStrain);

    private static Dictionary<string, string> Digests(string results) => SavedResult.FoldersUnder(results).ToDictionary(
        folder => folder, folder => Convert.ToHexString(SHA256.HashData([.. Directory.GetFiles(folder).Order().SelectMany(File.ReadAllBytes)])));

    [GeneratedRegex("INFO  Result: (.*)")]
    private static partial Regex Reported();
}
