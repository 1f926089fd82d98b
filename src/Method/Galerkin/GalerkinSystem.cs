using MathNet.Numerics.LinearAlgebra;

namespace Stressloop.Method;

/// <summary>
/// The stochastic Galerkin formulation of a network of arcs: the deterministic system that the modes of their Riemann variables obey.
/// It holds what does not depend on the boundary, and can be shared between threads.
/// </summary>
public sealed class GalerkinSystem
{
    /// <summary>
    /// The most modes where dense matrices are needed: for random speeds, and for Theorem 1 with a source whose entries vary independently.
    /// </summary>
    public const int MaxDenseModes = 500;

    private readonly Lazy<CharacteristicForm[]>[] forms;
    private readonly Func<double[], Matrix2>[] endTransforms;

    /// <summary>Projects the arcs onto the basis.</summary>
    /// <exception cref="MethodException">The law or its projection is not hyperbolic, or is too large.</exception>
    public GalerkinSystem(ChaosBasis basis, params IReadOnlyList<Arc> arcs)
    {
        Require.That(arcs.Count > 0, "Give at least one.", nameof(arcs));
        (Basis, Arcs) = (basis, [.. arcs]);
        Parts = [.. arcs.Select((arc, index) => new GalerkinArc(arc, index, basis))];
        forms = [.. Parts.Select(arc => new Lazy<CharacteristicForm[]>(() => CharacteristicForm.Along(arc)))];
        endTransforms =
            [.. Parts.Select(arc => arc.Riemann.TransformAt(0)), .. Parts.Select(arc => arc.Riemann.TransformAt(arc.Arc.Length))];
    }

    /// <summary>The chaos basis.</summary>
    public ChaosBasis Basis { get; }

    /// <summary>The arcs.</summary>
    public IReadOnlyList<Arc> Arcs { get; }

    internal GalerkinArc[] Parts { get; }

    /// <summary>
    /// The exact and the Gershgorin margin of hyperbolicity. A system whose exact margin is not positive cannot be built.
    /// </summary>
    public Hyperbolicity CheckHyperbolicity() => new(
        Parts.Min(arc => arc.Slowest.Min(speeds => speeds.Min())),
        Parts.Min(arc => arc.Stations.Min(law => Math.Min(GershgorinBound(arc, law.Speed(0)), GershgorinBound(arc, law.Speed(1))))));

    /// <summary>D̂, T̂ and Q̂ at places along one arc, from end to end.</summary>
    /// <exception cref="MethodException">The basis has more than <see cref="MaxDenseModes"/> modes.</exception>
    public IReadOnlyList<CharacteristicForm> Diagonalize(int arc) => forms[arc].Value;

    /// <summary>The boundary in Riemann variables, B, for one realization. Missing germs count as 0.</summary>
    /// <exception cref="MethodException">The conditions do not determine the waves that enter.</exception>
    public double[,] Reflection(Boundary boundary, params IReadOnlyList<double> germs)
    {
        Require.That(boundary.Arcs == Arcs.Count, $"It joins {boundary.Arcs} arcs, and the system has {Arcs.Count}.", nameof(boundary));
        double[] all = [.. germs, .. new double[Basis.Germs]];
        return boundary.Reflection(end => endTransforms[end](all));
    }

    /// <summary>
    /// B̂, the boundary for the waves of <see cref="Diagonalize"/>: each entry of B becomes a block with a row for every mode.
    /// </summary>
    public Matrix<double> DiagonalizeBoundary(Boundary boundary)
    {
        var projected = new GalerkinBoundary(this, boundary);
        int n = Arcs.Count;
        var blocks = new Matrix<double>[2 * n, 2 * n];
        for (int entering = 0; entering < 2 * n; entering++)
        {
            for (int leaving = 0; leaving < 2 * n; leaving++)
            {
                var into = forms[entering % n].Value[entering < n ? 0 : ^1].VectorsOf(entering / n);
                var outOf = forms[leaving % n].Value[leaving < n ? ^1 : 0].VectorsOf(leaving / n);
                blocks[entering, leaving] = into.TransposeThisAndMultiply(projected.Block(entering, leaving)) * outOf;
            }
        }

        return Matrix<double>.Build.DenseOfMatrixArray(blocks);
    }

    private static double GershgorinBound(GalerkinArc arc, double[] speed) =>
        arc.HasRandomSpeeds ? arc.Product.GershgorinBound(speed) : speed[0];
}
