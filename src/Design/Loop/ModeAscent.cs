using System.Numerics;

namespace Stressloop.Design.Loop;

/// <summary>Where a mode decays slowest, and its root there.</summary>
internal sealed record Summit(Variation At, Complex Root);

/// <summary>Follows one mode of the loop to the specimen and rig on which it decays slowest.</summary>
internal sealed class ModeAscent(LoopProblem problem, LoopGains gains, int aliases)
{
    private const double Probe = 1e-4;

    /// <summary>Each step aims at the point that the gradient favours most in the whole set, and halves until the mode moves right (Frank–Wolfe).</summary>
    public Summit Climb(Variation start, Complex root)
    {
        var summit = new Summit(start, root);
        for (int step = 0; step < 12 && StepFrom(summit.At, summit.Root) is { } higher; step++)
            summit = higher;
        return summit;
    }

    public SampledLoop LoopAt(Variation at) => new(problem.Case(at, gains), aliases);

    private static double[] Mix(double[] from, double[] to, double share)
    {
        double[] mixed = new double[from.Length];
        for (int k = 0; k < mixed.Length; k++)
            mixed[k] = from[k] + (share * (to[k] - from[k]));
        return mixed;
    }

    private static double[] Nudged(double[] point, int index)
    {
        double[] nudged = (double[])point.Clone();
        nudged[index] += Probe;
        return nudged;
    }

    private static Complex Along(Complex[] gradient, double[] from, double[] to)
    {
        Complex sum = 0;
        for (int k = 0; k < gradient.Length; k++)
            sum += gradient[k] * (to[k] - from[k]);
        return sum;
    }

    private Summit? StepFrom(Variation at, Complex root)
    {
        var (specimenSlope, rigSlope) = Gradient(at, root);
        double[] specimen = CoveredSet.Unit(Array.ConvertAll(specimenSlope, g => g.Real));
        double[] rig = Array.ConvertAll(rigSlope, g => g.Real > 0 ? 1.0 : g.Real < 0 ? -1 : 0);
        var shift = Along(specimenSlope, at.Specimen, specimen) + Along(rigSlope, at.Rig, rig);
        if (!(shift.Real > (1e-3 * Math.Abs(root.Real)) + LoopAnalysis.SlowestRatePerS))
            return null;

        for (double share = 1; share > 0.02; share /= 2)
        {
            var trial = at with { Specimen = Mix(at.Specimen, specimen, share), Rig = Mix(at.Rig, rig, share) };
            if (Roots.Polish(LoopAt(trial), root + (share * shift)) is { } moved && moved.Real > root.Real)
                return new Summit(trial, moved);
        }

        return null;
    }

    /// <summary>How the root moves with each coordinate: −Φ_x / Φ_s.</summary>
    private (Complex[] Specimen, Complex[] Rig) Gradient(Variation at, Complex root)
    {
        var loop = LoopAt(at);
        double h = Math.Min(1e-5 * root.Magnitude, 1e-3 / loop.MemoryS) + 1e-8;
        Complex here = loop.At(root), slope = (loop.At(root + h) - here) / h;
        Complex Shift(Variation moved) => -(LoopAt(moved).At(root) - here) / (Probe * slope);

        double[] spread = problem.RigSpread;
        Complex[] specimen = new Complex[at.Specimen.Length], rig = new Complex[spread.Length];
        for (int k = 0; k < specimen.Length; k++)
            specimen[k] = Shift(at with { Specimen = Nudged(at.Specimen, k) });
        for (int k = 0; k < rig.Length; k++)
            rig[k] = spread[k] == 0 ? 0 : Shift(at with { Rig = Nudged(at.Rig, k) });
        return (specimen, rig);
    }
}
