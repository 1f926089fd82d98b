using System.Diagnostics;
using Stressloop.Controller.Tests.Strokes.Chance;

namespace Stressloop.Bench.Monitors;

/// <summary>The cycle's property test at length. A shift that breaks a rule is named by its seed, and <c>limits 1 SEED</c> repeats it.</summary>
internal sealed class LimitsBenchmark : IBenchmark
{
    private const int UsualShifts = 1_000_000_000 / RandomShift.Cycles;

    public string Name => "limits";

    public string Summary => "[SHIFTS [FIRST_SEED]] 10⁹ random cycles in shifts of 50,000, with no command outside the limits";

    public bool Run(string[] arguments)
    {
        int shifts = arguments.Number(0, UsualShifts);
        int firstSeed = arguments.Number(1, 0);
        var (visits, watch, broken) = (new Visits(), Stopwatch.StartNew(), 0);
        foreach (int seed in Enumerable.Range(firstSeed, shifts))
        {
            if (new RandomShift(seed, visits).Run() is not var (rule, cycle))
                continue;
            Console.WriteLine($"seed {seed}, cycle {cycle}: {rule}");
            broken++;
        }

        foreach (var (what, count) in visits.Counts)
            Console.WriteLine($"{what,-28}{count,14:N0}");
        int unreached = visits.Counts.Count(each => each.Count == 0);
        Console.WriteLine(
            $"{visits.Cycles:N0} cycles in {watch.Elapsed.TotalSeconds:F0} s: {broken} shifts broke a rule, and {unreached} things were never reached.");
        return broken == 0 && (unreached == 0 || shifts < UsualShifts);
    }
}
