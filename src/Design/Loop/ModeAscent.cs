using System.Numerics;

namespace Stressloop.Design.Loop;

/// <summary>Follows one mode of the loop to the specimen and rig on which it decays slowest.</summary>
internal sealed class ModeAscent(LoopProblem problem, LoopGains gains, int aliases)
{
    private const double Probe = 1e-4;

    /// <summary>Each step aims at the point that the gradient favours most in the whole set, and halves until the mode moves right (Frank–Wolfe).</summary>
    public (Variation At, Complex Root) Climb(Variation at, Complex root)
    {
        for (int step = 0; step < 12; step++)
        {
            var (specimenSlope, rigSlope) = Gradient(at, root);
            var goal = at with
            {
                Specimen = CoveredSet.Unit([.. specimenSlope.Select(g => g.Real)]),
                Rig = [.. rigSlope.Select(g => g.Real > 0 ? 1.0 : g.Real < 0 ? -1 : 0)],
            };
            var shift = Along(specimenSlope, at.Specimen, goal.Specimen) + Along(rigSlope, at.Rig, goal.Rig);
            if (!(shift.Real > (1e-3 * Math.Abs(root.Real)) + LoopAnalysis.SlowestRatePerS) || Toward(at, goal, root, shift) is not { } next)
                break;
            (at, root) = next;
        }

        return (at, root);
    }

    private (Variation, Complex)? Toward(Variation start, Variation goal, Complex root, Complex shift)
    {
        for (double share = 1; share > 0.02; share /= 2)
        {
            var trial = start with { Specimen = Mix(start.Specimen, goal.Specimen, share), Rig = Mix(start.Rig, goal.Rig, share) };
            if (Roots.Polish(LoopAt(trial), root + (share * shift)) is { } moved && moved.Real > root.Real)
                return (trial, moved);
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
        return (
            [.. at.Specimen.Select((_, k) => Shift(at with { Specimen = Nudged(at.Specimen, k) }))],
            [.. problem.RigSpread.Select((spread, k) => spread == 0 ? 0 : Shift(at with { Rig = Nudged(at.Rig, k) }))]);
    }

    private SampledLoop LoopAt(Variation at) => new(problem.Case(at, gains), aliases);

    private static double[] Nudged(double[] point, int index) => [.. point.Select((x, k) => k == index ? x + Probe : x)];

    private static double[] Mix(double[] from, double[] to, double share) => [.. from.Zip(to, (a, b) => a + (share * (b - a)))];

    private static Complex Along(Complex[] gradient, double[] from, double[] to) =>
        gradient.Select((g, k) => g * (to[k] - from[k])).Aggregate(Complex.Zero, (sum, term) => sum + term);
}
