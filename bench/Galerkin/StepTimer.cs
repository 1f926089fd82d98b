using System.Diagnostics;
using MathNet.Numerics.Statistics;
using Stressloop.Method;

namespace Stressloop.Bench.Galerkin;

/// <summary>Times the step of the paper's bar, warmed up, over batches of steps.</summary>
internal sealed class StepTimer : IDisposable
{
    private readonly Simulation simulation;

    public StepTimer(int terms, int degree, int cells = 256, int threads = 1, double kappa = 0.9, bool randomModulus = false)
    {
        long before = GC.GetTotalMemory(forceFullCollection: true);
        Basis = new ChaosBasis(Germ.Normal, terms, degree);
        var slope = Coefficient.Random(new RandomField(1, 1.4, 0.1, Kernel.Exponential(0.3), randomModulus ? terms - 1 : terms));
        var modulus = randomModulus ? 100 + (5 * Coefficient.Germ(terms - 1)) : 100;
        simulation = new Simulation(
            new GalerkinSystem(Basis, Arc.Bar(1, modulus, 1, slope)), Boundary.Reflecting(kappa, kappa), cells, threads: threads);
        simulation.SetDeviation(0, 0, Coefficient.Varying(x => 20 * Math.Cos(2 * Math.PI * x)));
        Bytes = GC.GetTotalMemory(forceFullCollection: true) - before;
        Cells = cells;
        StepsPerBatch = Math.Max(256, 30_000_000 / (Basis.Modes * cells));
        Batch();
    }

    public ChaosBasis Basis { get; }

    public int Cells { get; }

    /// <summary>At least 256, so that each batch pays for its share of the rescaling.</summary>
    public int StepsPerBatch { get; }

    public long Bytes { get; }

    /// <summary>What the last batch allocated.</summary>
    public long AllocatedBytes { get; private set; }

    /// <summary>Two for each term of the source and the mean, and ten for the two waves' update.</summary>
    public double FlopsPerStep => (double)Cells * Enumerable.Range(0, Basis.Modes).Sum(mode => (2 * (Basis.Links(mode).Length + 1)) + 10);

    /// <summary>Runs the contestants in turn, so that all meet the same load, and gives the median of each.</summary>
    public static double[] Medians(int rounds, params Func<double>[] contestants)
    {
        double[][] times = [.. Enumerable.Range(0, rounds).Select(_ => Array.ConvertAll(contestants, contestant => contestant()))];
        return [.. contestants.Select((_, i) => times.Select(round => round[i]).Median())];
    }

    /// <summary>Microseconds a step.</summary>
    public double Batch()
    {
        long allocated = GC.GetAllocatedBytesForCurrentThread(), start = Stopwatch.GetTimestamp();
        for (int step = 0; step < StepsPerBatch; step++)
            simulation.Step();
        AllocatedBytes = GC.GetAllocatedBytesForCurrentThread() - allocated;
        return Stopwatch.GetElapsedTime(start).TotalMicroseconds / StepsPerBatch;
    }

    /// <summary>Steps until the deviation is too small for a double.</summary>
    public void DecayAway()
    {
        while (simulation.Deviation(0, 1).Mean.Any(value => Math.Abs(value) > 1e-315))
            Batch();
    }

    public void Dispose() => simulation.Dispose();
}
