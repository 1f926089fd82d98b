namespace Stressloop.Method;

/// <summary>A tensor Gauss rule in some of a basis's germs. The other germs are 0 at its nodes.</summary>
internal sealed class QuadratureGrid
{
    public const int MaxNodes = 20_000;

    private readonly ChaosBasis basis;
    private readonly int[] germs;
    private readonly (double[] Nodes, double[] Weights) rule;
    private readonly double[][] polynomials;

    /// <param name="basis">The basis.</param>
    /// <param name="germs">The germs that the rule spans.</param>
    /// <param name="nodesEach">Nodes a germ. The default, K + 1, is the fewest on which the basis is orthonormal.</param>
    public QuadratureGrid(ChaosBasis basis, int[] germs, int? nodesEach = null)
    {
        (this.basis, this.germs, rule) = (basis, germs, basis.Germ.Quadrature(nodesEach ?? basis.Degree + 1));
        double count = Math.Pow(rule.Nodes.Length, germs.Length);
        if (count > MaxNodes)
        {
            throw new MethodException(
                $"{germs.Length} germs enter nonlinearly and need {count:G6} nodes, over {MaxNodes}. Use fewer terms or a lower degree.");
        }

        Count = (int)count;
        polynomials = Array.ConvertAll(rule.Nodes, _ => new double[basis.Degree + 1]);
        for (int q = 0; q < polynomials.Length; q++)
            basis.Germ.Polynomials(rule.Nodes[q], polynomials[q]);
    }

    public int Count { get; }

    public double[] Node(int node)
    {
        double[] point = new double[basis.Germs];
        foreach (int germ in germs)
            point[germ] = rule.Nodes[NextDigit(ref node)];
        return point;
    }

    public double Weight(int node) => germs.Aggregate(1.0, (weight, _) => weight * rule.Weights[NextDigit(ref node)]);

    /// <summary>At every node, the factor of a mode's polynomial that belongs to the grid's germs.</summary>
    public double[] Polynomial(int mode) => [.. Enumerable.Range(0, Count).Select(node =>
        germs.Aggregate(1.0, (value, germ) => value * polynomials[NextDigit(ref node)][basis.DegreesOf(mode)[germ]]))];

    /// <summary><see cref="Polynomial"/> times the weights: its dot product with a function's values is the function's mode.</summary>
    public double[] WeightedPolynomial(int mode) => [.. Polynomial(mode).Select((value, node) => value * Weight(node))];

    /// <summary>The mode that has the same degrees in all other germs, and 0 in the grid's.</summary>
    public int Remainder(int mode)
    {
        byte[] degrees = [.. basis.DegreesOf(mode)];
        foreach (int germ in germs)
            degrees[germ] = 0;
        return basis.Find(degrees);
    }

    private int NextDigit(ref int node)
    {
        (node, int digit) = Math.DivRem(node, rule.Nodes.Length);
        return digit;
    }
}
