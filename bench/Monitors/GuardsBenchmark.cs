using Stressloop.Controller;
using Stressloop.Support;

namespace Stressloop.Bench.Monitors;

/// <summary>Looks for a guard that cries wolf.</summary>
internal sealed class GuardsBenchmark : IBenchmark
{
    private static readonly string[] Examples = ["config/hydraulic/hot-steel.toml", "config/screw/hot-steel.toml"];

    public string Name => "guards";

    public string Summary => "Trips and warnings in healthy strokes on the hydraulic and the screw press: guards [STROKES [CONFIG ...]]";

    public bool Run(string[] arguments)
    {
        int count = arguments.Number(0, 1000);
        Console.WriteLine($"{"",-48}{"strokes",9}{"finished",10}{"tripped",9}{"warned",8}{"worst tare, MPa",17}{"worst contact, µm",19}");
        bool met = true;
        foreach (var (path, atTheEdges) in (arguments.Length > 1 ? arguments[1..] : Examples).SelectMany(path => new[] { (path, false), (path, true) }))
        {
            var press = new HealthyStrokes(Repo.PathOf(path));
            var strokes = Enumerable.Range(1, count).AsParallel().AsOrdered().Select(seed => press.Run(seed, atTheEdges)).ToList();
            Console.WriteLine(
                $"{path + (atTheEdges ? ", at the edges" : ""),-48}{count,9}"
                + $"{strokes.Count(each => each.Finished),10}{strokes.Count(each => each.Fault != Fault.None),9}"
                + $"{strokes.Count(each => each.Warnings != Warnings.None),8}{strokes.Max(each => Math.Abs(each.TareErrorMpa)),17:0.00}"
                + $"{1e3 * strokes.Max(each => Math.Abs(each.ContactErrorMm)),19:0}");
            foreach (var kind in strokes.GroupBy(each => (each.Fault, each.Warnings)).Where(kind => kind.Key != default))
                Console.WriteLine($"  {kind.Count()} with trip {kind.Key.Fault} and warnings {kind.Key.Warnings}, first with seed {kind.First().Seed}");
            met &= strokes.TrueForAll(each => each is { Finished: true, Fault: Fault.None });
        }

        Console.WriteLine(met ? "Met: every stroke ran to its end." : "NOT MET");
        return met;
    }
}
