using System.Diagnostics;
using MathNet.Numerics.Statistics;
using Stressloop.Bench.Running;
using Stressloop.Support;

namespace Stressloop.Bench.Judging;

/// <summary>The whole of <c>design</c>, process start included, in turns with the first release's.</summary>
internal sealed class DesignBenchmark : IBenchmark
{
    private const string Release = "7c9174d";
    private const double LeastSpeedUp = 3;
    private const int Rounds = 7;

    private static readonly string[] Examples = ["demo.toml", "hot-steel.toml"];

    public string Name => "design";

    public string Summary => $"design against that of release {Release}, which it builds unless given the program [PROGRAM]";

    public bool Run(string[] arguments)
    {
        string baseline = arguments is [var given, ..] ? Path.GetFullPath(given) : BuildRelease();
        Console.WriteLine($"Medians of {Rounds} rounds. Each run has a specimen of another length, and an empty state folder.");
        Console.WriteLine($"{"",-26}{"release, s",12}{"now, s",9}{"speed-up",10}");
        bool met = true;
        foreach (string example in Examples)
        {
            Compare("check", example, baseline);
            met &= Compare("design", example, baseline) >= LeastSpeedUp;
        }

        Console.WriteLine($"{Session.Verdict(met)}: the target for design is {LeastSpeedUp}.");
        return met;
    }

    private static string BuildRelease()
    {
        string folder = Repo.PathOf($"artifacts/release-{Release}"), program = Path.Combine(folder, "bin", "stressloop");
        if (File.Exists(program))
            return program;
        Directory.CreateDirectory(folder);
        const string Script = """git -C "$0" archive "$1" | tar -x -C "$2" && dotnet publish "$2/src/Cli" -c Release -o "$2/bin" -v quiet""";
        using var build = new Child("sh", ["-c", Script, Repo.Root, Release, folder]);
        var outcome = build.Finish(TimeSpan.FromMinutes(15));
        return outcome.ExitCode == 0 ? program : throw new InvalidOperationException($"The release did not build:\n{outcome.Output}{outcome.Errors}");
    }

    private static double Compare(string command, string example, string baseline)
    {
        List<double> before = [], now = [];
        for (int round = 1; round <= Rounds; round++)
        {
            string text = Example.Scaled(File.ReadAllText(Repo.PathOf($"config/{example}")), "length_mm", 1 + (0.001 * round));
            before.Add(Time(baseline, command, text));
            now.Add(Time(Child.Program, command, text));
        }

        double beforeS = before.Median(), nowS = now.Median();
        Console.WriteLine($"{$"{command} {example}",-26}{beforeS,12:0.00}{nowS,9:0.00}{beforeS / nowS,10:0.0}");
        return beforeS / nowS;
    }

    private static double Time(string program, string command, string text)
    {
        using var scratch = new Scratch();
        string path = scratch.Write("rig.toml", text);
        var watch = Stopwatch.StartNew();
        using var child = new Child(program, [command, path, "--json"], new Dictionary<string, string> { ["STATE_DIRECTORY"] = scratch.Folder });
        var outcome = child.Finish();
        return outcome.ExitCode == 0 ? watch.Elapsed.TotalSeconds : throw new InvalidOperationException(outcome.Output + outcome.Errors);
    }
}
