using System.Diagnostics;
using System.Text.RegularExpressions;
using Stressloop.Support;

namespace Stressloop.Bench;

/// <summary>How long <c>design</c> takes as a user sees it, process start included, beside <c>check</c>, which only starts and reads.</summary>
internal sealed partial class DesignBenchmark : IBenchmark
{
    private const double JudgeLimitS = 3, DesignLimitS = 10;

    public string Name => "design";

    public string Summary => "time to judge a given gain and to design one; arguments: config files (default: the examples)";

    public bool Run(string[] arguments)
    {
        using var scratch = new Scratch();
        bool met = true;
        Console.WriteLine($"{"config",-34}{"check",8}{"judge",8}{"design",8}   (seconds; limits {JudgeLimitS} and {DesignLimitS})");
        foreach (string path in arguments.Length > 0 ? arguments : [Repo.PathOf("config/demo.toml"), Repo.PathOf("config/hot-steel.toml")])
        {
            string text = File.ReadAllText(path), withoutGain = Gain().Replace(text, "");
            var (designS, designed) = Time("design", scratch.Write("design.toml", withoutGain));
            string gain = $"gain_mm_s_per_mpa = [{string.Join(", ", designed.Json.GetProperty("gain_mm_s_per_mpa").EnumerateArray())}]";
            string given = scratch.Write("judge.toml", text != withoutGain ? text : text.Replace("[control]", $"[control]\n{gain}", StringComparison.Ordinal));
            var (checkS, judgeS) = (Time("check", given).Seconds, Time("design", given).Seconds);
            Console.WriteLine($"{Path.GetFileName(path),-34}{checkS,8:0.00}{judgeS,8:0.00}{designS,8:0.00}");
            met &= judgeS < JudgeLimitS && designS < DesignLimitS;
        }

        Console.WriteLine(met ? "target met" : "target missed");
        return met;
    }

    private static (double Seconds, Outcome Outcome) Time(string command, string path)
    {
        var watch = Stopwatch.StartNew();
        var outcome = Child.RunStressloop(command, path, "--json");
        return outcome.ExitCode <= 1 ? (watch.Elapsed.TotalSeconds, outcome) : throw new InvalidOperationException(outcome.Errors);
    }

    [GeneratedRegex(@"^(kappa|gain_mm_s_per_mpa)\s*=.*$", RegexOptions.Multiline)]
    private static partial Regex Gain();
}
