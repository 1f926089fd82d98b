namespace Stressloop.Method.Tests;

public sealed class ChaosTests
{
    [Theory]
    [InlineData(4, 4, IndexSet.Total, 70)]
    [InlineData(6, 5, IndexSet.Total, 462)]
    [InlineData(3, 2, IndexSet.Tensor, 27)]
    [InlineData(0, 3, IndexSet.Total, 1)]
    [InlineData(3, 0, IndexSet.Tensor, 1)]
    public void A_basis_has_the_counted_modes(int germs, int degree, IndexSet indices, int modes)
    {
        Assert.Equal(modes, new ChaosBasis(Germ.Normal, germs, degree, indices).Modes);
        Assert.Equal(modes, ChaosBasis.CountModes(germs, degree, indices));
    }

    [Fact]
    public void A_basis_too_large_for_memory_is_refused_before_it_is_built() =>
        Assert.Throws<ArgumentException>(() => new ChaosBasis(Germ.Normal, 30, 30, IndexSet.Tensor));

    [Theory]
    [InlineData(GermFamily.Normal, 0, 3)]
    [InlineData(GermFamily.Uniform, 0, 1.8)]
    [InlineData(GermFamily.Gamma, 0.894427190999916, 4.2)]
    public void Quadrature_gives_each_germs_textbook_moments(GermFamily family, double skewness, double kurtosis)
    {
        var (nodes, weights) = Bars.GermOf(family).Quadrature(3);
        foreach (var (power, moment) in new[] { 1, 0, 1, skewness, kurtosis }.Index())
            Assert.Equal(moment, nodes.Zip(weights, (node, weight) => weight * Math.Pow(node, power)).Sum(), 1e-12);
    }

    [Theory]
    [InlineData(GermFamily.Normal)]
    [InlineData(GermFamily.Uniform)]
    [InlineData(GermFamily.Gamma)]
    public void Samples_follow_the_quantiles(GermFamily family)
    {
        var germ = Bars.GermOf(family);
        double[] samples = germ.Sample(new Random(3), 20_000);
        Assert.Equal(samples, germ.Sample(new Random(3), 20_000));
        foreach (double probability in new[] { 1e-9, 0.05, 0.5, 0.9, 1 - 1e-9 })
        {
            double quantile = germ.Quantile(probability);
            Assert.Equal(probability, germ.Cdf(quantile), 1e-13);
            Assert.Equal(probability, samples.Count(sample => sample <= quantile) / 20_000.0, 0.012);
        }
    }

    [Theory]
    [InlineData(GermFamily.Normal, IndexSet.Total)]
    [InlineData(GermFamily.Uniform, IndexSet.Tensor)]
    [InlineData(GermFamily.Gamma, IndexSet.Total)]
    public void Modes_are_orthonormal_and_links_are_their_triple_products(GermFamily family, IndexSet indices)
    {
        var basis = new ChaosBasis(Bars.GermOf(family), 2, 3, indices);
        var (nodes, weights) = basis.Germ.Quadrature(5);
        var grid = (from a in Enumerable.Range(0, 5)
                    from b in Enumerable.Range(0, 5)
                    select (Second: nodes[b], Weight: weights[a] * weights[b], Values: basis.Evaluate([nodes[a], nodes[b]]))).ToArray();
        for (int i = 0; i < basis.Modes; i++)
        {
            for (int j = 0; j < basis.Modes; j++)
            {
                double link = basis.Links(i).ToArray().Where(each => each.Mode == j && each.Germ == 1).Sum(each => each.Weight);
                Assert.Equal(i == j ? 1 : 0, grid.Sum(node => node.Weight * node.Values[i] * node.Values[j]), 1e-11);
                Assert.Equal(link, grid.Sum(node => node.Weight * node.Second * node.Values[i] * node.Values[j]), 1e-11);
            }
        }
    }
}
