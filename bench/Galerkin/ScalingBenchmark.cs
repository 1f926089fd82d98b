namespace Stressloop.Bench.Galerkin;

/// <summary>How the step's time and memory grow with its size, and whether a decayed solution is slower.</summary>
internal sealed class ScalingBenchmark : IBenchmark
{
    private const int Rounds = 9;

    // Linear growth keeps the cost of one value level, but a state that leaves the cache pays a constant factor more.
    private const double MaxCostRatio = 2.5, MaxDecayedRatio = 1.25;

    public string Name => "galerkin-size";

    public string Summary => "Time and memory of the Galerkin step at ten times the cells and modes, and after a long decay";

    public bool Run(string[] arguments)
    {
        // The first one lets the compiler finish, and pays for what all share.
        new StepTimer(2, 2).Dispose();
        using StepTimer usual = new(4, 4), moreCells = new(4, 4, 2560), moreModes = new(9, 4), large = new(6, 5), larger = new(9, 6);
        using StepTimer decayed = new(4, 4, kappa: 0.05), randomSpeeds = new(4, 4, randomModulus: true);
        decayed.DecayAway();
        (string Name, StepTimer Timer)[] cases =
        [
            ("usual", usual), ("10 × cells", moreCells), ("10 × modes", moreModes), ("large", large), ("10 × large", larger),
            ("decayed past 1e-315", decayed), ("random modulus", randomSpeeds),
        ];
        double[] times = StepTimer.Medians(Rounds, [.. cases.Select(each => (Func<double>)each.Timer.Batch)]);
        double[] values = [.. cases.Select(each => (double)each.Timer.Basis.Modes * each.Timer.Cells)];
        double Cost(int i) => 1e3 * times[i] / values[i];
        double Memory(int i) => cases[i].Timer.Bytes / values[i];

        Console.WriteLine($"{"",-20}{"modes",6}{"cells",7}{"µs a step",11}{"ns a value",12}{"MB",7}{"bytes a value",15}");
        foreach (var (i, (name, timer)) in cases.Index())
        {
            Console.Write($"{name,-20}{timer.Basis.Modes,6}{timer.Cells,7}");
            Console.WriteLine($"{times[i],11:0.0}{Cost(i),12:0.000}{timer.Bytes / 1e6,7:0.0}{Memory(i),15:0}");
        }

        (int Grown, int From)[] growths = [(1, 0), (2, 0), (4, 3)];
        double cost = growths.Max(each => Cost(each.Grown) / Cost(each.From));
        double memory = growths.Max(each => Memory(each.Grown) / Memory(each.From));
        bool met = cost <= MaxCostRatio && memory <= 1.1 && times[5] <= MaxDecayedRatio * times[0];
        Console.WriteLine(
            $"{(met ? "Met" : "NOT MET")}: at ten times the size a value costs at most {cost:0.00} times the time "
            + $"(limit {MaxCostRatio}) and {memory:0.00} times the memory; a decayed step takes {times[5] / times[0]:0.00} times as long.");
        return met;
    }
}
