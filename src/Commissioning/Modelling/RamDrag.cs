using MathNet.Numerics.LinearAlgebra;

namespace Stressloop.Commissioning.Modelling;

/// <summary>
/// Tells the ram's viscous damping from its friction. To a motion with an RMS velocity w, a friction F looks like a damping of √(2/π) F / w.
/// Friction hides a resonance from a weak excitation and is gone once the ram slides one way, so only what is left at an infinite
/// velocity may be counted on.
/// </summary>
internal static class RamDrag
{
    private const double ModelError = 0.04, Errors = 1.5;

    /// <summary>One excitation alone can show nearly twice the real damping, as when a position loop hides a dead band.</summary>
    private const double ShareOfOne = 0.5, ErrorsOfOne = 2;

    /// <param name="seen">For each excitation: the ram's RMS velocity, the damping that was fitted, and its error as a share.</param>
    /// <returns>A damping that the ram has at the least, which may be 0, and the friction.</returns>
    public static (double DampingKnSM, double FrictionN) From(IEnumerable<(double SpeedMmS, double DampingKnSM, double Error)> seen)
    {
        var all = seen.OrderByDescending(point => point.SpeedMmS).ToList();
        var (dampingKnSM, frictionN) = Extrapolated(all);
        if (dampingKnSM > 0)
            return (dampingKnSM, frictionN);

        // At a long period the slow motions are too rough for a line. The fastest still bounds the damping, less all the friction that they showed.
        var (speedMmS, fastestKnSM, error) = all[0];
        double frictionKnSM = all.Skip(1).Select(point => point.DampingKnSM * point.SpeedMmS / speedMmS).DefaultIfEmpty(fastestKnSM).Max();
        return (Math.Max(0, (ShareOfOne * fastestKnSM * Math.Exp(-ErrorsOfOne * error)) - frictionKnSM), frictionN);
    }

    private static (double DampingKnSM, double FrictionN) Extrapolated(List<(double SpeedMmS, double DampingKnSM, double Error)> seen)
    {
        var points = seen.Where(point => point.Error < 0.5).ToList();
        if (points.Count < 2)
            return (0, 0);
        double[] weights = [.. points.Select(point => 1 / (point.DampingKnSM * double.Hypot(point.Error, ModelError)))];
        var design = Matrix<double>.Build.Dense(points.Count, 2, (i, column) => weights[i] * (column == 0 ? 1 : Math.Sqrt(2 / Math.PI) / points[i].SpeedMmS));
        var values = Vector<double>.Build.Dense(points.Count, i => weights[i] * points[i].DampingKnSM);
        var covariance = design.TransposeThisAndMultiply(design).Inverse();
        var line = covariance * design.TransposeThisAndMultiply(values);
        double scatter = Math.Max(1, Math.Pow((values - (design * line)).L2Norm(), 2) / Math.Max(1, points.Count - 2));
        double least = Math.Min(line[0] - (Errors * Math.Sqrt(scatter * covariance[0, 0])), points.Min(point => point.DampingKnSM));
        return double.IsFinite(least) ? (Math.Max(0, least), Math.Max(0, line[1])) : (0, 0);
    }
}
