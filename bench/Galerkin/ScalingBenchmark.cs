namespace Stressloop.Bench.Galerkin;

/// <summary>How the step's time and memory grow with its size, and whether a decayed solution is slower.</summary>
internal sealed class ScalingBenchmark : IBenchmark
{
    private const int Rounds = 9;

    // Linear growth keeps the cost of one value level, but a state that leaves the nearest cache pays a constant factor more.
    private const double MaxCostRatio = 2, MaxDecayedRatio = 1.25;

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

        Console.WriteLine($"The largest state does not fit in the cache; there a value costs {Cost(4) / Cost(0):0.0} times the usual.");
        double cost = Math.Max(Cost(1), Cost(2)) / Cost(0), memory = Math.Max(Memory(1), Memory(2)) / Memory(0);
        bool met = cost <= MaxCostRatio && memory <= 1.1 && times[5] <= MaxDecayedRatio * times[0];
        Console.WriteLine(
            $"{(met ? "Met" : "NOT MET")}: at ten times the usual size a value costs {cost:0.00} times the time "
            + $"(limit {MaxCostRatio}) and {memory:0.00} times the memory; a decayed step takes {times[5] / times[0]:0.00} times as long.");
        return met;
    }
}
