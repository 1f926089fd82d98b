using MathNet.Numerics.LinearAlgebra;

namespace Stressloop.Method;

/// <summary>
/// A boundary's reflection B(ξ) on the quadrature nodes, and its Galerkin matrix Σ w B φ_i φ_j. The basis is orthonormal on those nodes,
/// so under any scaling the Galerkin matrix's norm is at most the largest norm at a node.
/// </summary>
internal sealed class GalerkinBoundary
{
    private readonly QuadratureGrid? grid;
    private readonly int modes;

    public GalerkinBoundary(GalerkinSystem system, Boundary boundary)
    {
        int[] germs = [.. system.Parts.SelectMany(arc => arc.Riemann.Advection.Germs).Distinct()];
        modes = system.Basis.Modes;
        grid = boundary.IsPhysical && germs.Length > 0 ? new QuadratureGrid(system.Basis, germs) : null;
        AtNodes = [.. Enumerable.Range(0, grid?.Count ?? 1).Select(node => system.Reflection(boundary, grid?.Node(node) ?? []))];
    }

    public double[][,] AtNodes { get; }

    /// <summary>One entry of B when it is the same for all germs, otherwise null.</summary>
    public double? Constant(int entering, int leaving) =>
        AtNodes.All(b => Math.Abs(b[entering, leaving] - AtNodes[0][entering, leaving]) < 1e-15) ? AtNodes[0][entering, leaving] : null;

    /// <summary>The Galerkin matrix of one entry of B.</summary>
    public Matrix<double> Block(int entering, int leaving)
    {
        if (Constant(entering, leaving) is { } constant)
            return Matrix<double>.Build.DenseDiagonal(modes, constant);
        int[] all = [.. Enumerable.Range(0, modes)], remainders = Array.ConvertAll(all, grid!.Remainder);
        double[][] plain = Array.ConvertAll(all, grid.Polynomial);
        double[][] weighted = Array.ConvertAll(
            all, mode => grid.WeightedPolynomial(mode).Zip(AtNodes, (w, b) => w * b[entering, leaving]).ToArray());
        return Matrix<double>.Build.Dense(modes, modes, (i, j) => remainders[i] == remainders[j] ? Numerics.Dot(weighted[i], plain[j]) : 0);
    }
}
