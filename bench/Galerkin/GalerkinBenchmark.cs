using System.Globalization;
using System.Runtime.InteropServices;
using Stressloop.Method;
using Stressloop.Support;

namespace Stressloop.Bench.Galerkin;

/// <summary>The Galerkin step beside plain C. Another C file with the same command line can be named as the argument.</summary>
internal sealed class GalerkinBenchmark : IBenchmark
{
    private const int Rounds = 15;
    private const double OneCoreTarget = 1.3, TwoCoreTarget = 2.5;

    public string Name => "galerkin";

    public string Summary => "The Galerkin step beside plain C, on one and two cores [C FILE]";

    public bool Run(string[] arguments)
    {
        using var scratch = new Scratch();
        string source = arguments.FirstOrDefault() ?? Repo.PathOf("bench/Galerkin/plain_step.c"), program = scratch.PathOf("baseline");
        string[] width = RuntimeInformation.ProcessArchitecture == Architecture.X64
            ? [$"-mprefer-vector-width={64 * Simulation.VectorLanes}"]
            : [];
        var compiled = Child.Run("gcc", ["-O3", "-march=native", .. width, source, "-o", program, "-lm"]);
        if (compiled.ExitCode != 0)
        {
            Console.Error.WriteLine(compiled.Errors);
            return false;
        }

        Console.WriteLine($"µs a step on 256 cells, medians of {Rounds} alternating batches");
        Console.WriteLine($"{Simulation.VectorLanes} doubles a vector; the C is {Path.GetFileName(source)}");
        Console.WriteLine($"{"modes",5}{"C",9}{"1 core",9}{"ratio",7}{"2 cores",9}{"ratio",7}{"GFLOP/s",9}{"of peak",9}{"allocated",11}");
        var (small, large) = (Compare(program, 4, 4), Compare(program, 6, 5));
        bool met = Math.Min(small.One, large.One) >= OneCoreTarget && large.Two >= TwoCoreTarget && small.Allocated + large.Allocated == 0;
        Console.WriteLine(
            $"{(met ? "Met" : "NOT MET")}: {OneCoreTarget} times the C on one core, {TwoCoreTarget} on two at 462 modes, no allocation.");
        return met;
    }

    private static (double One, double Two, long Allocated) Compare(string program, int terms, int degree)
    {
        using StepTimer one = new(terms, degree), two = new(terms, degree, threads: 2);
        double InC() =>
            double.Parse(Child.Run(program, $"{terms}", $"{degree}", $"{one.StepsPerBatch}").Output, CultureInfo.InvariantCulture);
        double[] medians = StepTimer.Medians(Rounds, InC, one.Batch, two.Batch, CorePeak.FlopsPerUs);
        var (c, single, both, peak) = (medians[0], medians[1], medians[2], medians[3]);
        double flops = one.FlopsPerStep / single;
        long allocated = one.AllocatedBytes + two.AllocatedBytes;
        Console.WriteLine(
            $"{one.Basis.Modes,5}{c,9:0.0}{single,9:0.0}{c / single,7:0.00}{both,9:0.0}{c / both,7:0.00}"
            + $"{flops / 1e3,9:0.0}{flops / peak,9:0 %}{allocated,11}");
        return (c / single, c / both, allocated);
    }
}
