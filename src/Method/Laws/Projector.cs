namespace Stressloop.Method;

/// <summary>
/// Projects functions of the germs onto a basis. Quadrature is spent only on the germs in which they are curved; an affine germ costs one
/// more evaluation. Only the modes that can be other than zero are kept: these are the <see cref="Terms"/>.
/// </summary>
internal sealed class Projector
{
    private readonly double[][] nodes;
    private readonly int[] affine;
    private readonly (int Sample, double[] Weights)[] rules;

    public Projector(ChaosBasis basis, Dependence dependence)
    {
        if (dependence.Germs.DefaultIfEmpty(-1).Max() is var last && last >= basis.Germs)
            throw new MethodException(
                $"A coefficient reads germ {last}, counted from 0. Give the basis {last + 1} germs; it has {basis.Germs}.");
        var grid = new QuadratureGrid(basis, dependence.Curved);
        nodes = [.. Enumerable.Range(0, grid.Count).Select(grid.Node)];
        affine = [.. dependence.Germs.Except(dependence.Curved)];

        // Mode 1 + k is germ k. Sample 0 has every affine germ at 0, and sample 1 + i raises affine germ i to 1.
        int[] remainders = [0, .. affine.Select(germ => 1 + germ)];
        var kept = Enumerable.Range(0, basis.Modes)
            .Select(mode => (Mode: mode, Sample: Array.IndexOf(remainders, grid.Remainder(mode))))
            .Where(term => term.Sample >= 0)
            .ToArray();
        Terms = [.. kept.Select(term => term.Mode)];
        rules = [.. kept.Select(term => (term.Sample, grid.WeightedPolynomial(term.Mode)))];
    }

    /// <summary>The modes that a projection has, in rising order; the first is the mean.</summary>
    public int[] Terms { get; }

    /// <summary>
    /// Projects several functions at once; <paramref name="evaluate"/> writes their values at the germs that it is given.
    /// </summary>
    /// <returns>The terms of the first function, then those of the next.</returns>
    public double[] Project(int functions, Action<double[], double[]> evaluate)
    {
        double[] samples = new double[(affine.Length + 1) * functions * nodes.Length], values = new double[functions];
        Span<double> Row(int sample, int function) => samples.AsSpan(((sample * functions) + function) * nodes.Length, nodes.Length);
        for (int q = 0; q < nodes.Length; q++)
        {
            for (int sample = 0; sample <= affine.Length; sample++)
            {
                double[] germs = [.. nodes[q]];
                if (sample > 0)
                    germs[affine[sample - 1]] = 1;
                evaluate(germs, values);
                for (int f = 0; f < functions; f++)
                    Row(sample, f)[q] = sample == 0 ? values[f] : values[f] - Row(0, f)[q];
            }
        }

        double[] result = new double[functions * Terms.Length];
        for (int f = 0; f < functions; f++)
        {
            for (int t = 0; t < Terms.Length; t++)
            {
                // Rounding must not turn a known function into a random one, or the sparse paths would be lost.
                double value = Numerics.Dot(rules[t].Weights, Row(rules[t].Sample, f));
                result[(f * Terms.Length) + t] = Math.Abs(value) < 1e-14 * Math.Abs(result[f * Terms.Length]) ? 0 : value;
            }
        }

        return result;
    }
}
