using ScottPlot;
using Stressloop.Method;
using Stressloop.Reports.Simulating;
using Stressloop.Systems.Runs;

namespace Stressloop.Reports.Paper;

/// <summary>The paper's figures of random fields and their expansion.</summary>
internal static class FieldFigures
{
    private const double MeanMpa = 70, StdMpa = 5;
    private const int Samples = 4, Terms = 4;

    private static readonly double[] Places = [.. Enumerable.Range(0, 401).Select(i => PaperCase.LengthMm * i / 400)];
    private static readonly Measurement[] AtBothEnds = [new(0, 74), new(PaperCase.LengthMm, 67)];

    public static (string Name, Kernel Kernel)[] Kernels { get; } =
        [("Exponential", Kernel.Exponential(PaperCase.CorrelationMm)), ("Gaussian", Kernel.Gaussian(PaperCase.CorrelationMm))];

    /// <summary>The priors in the first row, the conditioned fields in the second.</summary>
    public static Plot[] PriorAndConditioned() =>
        [.. new[] { [], AtBothEnds }.SelectMany(measurements => Kernels.Select(each => Sampled(each.Name, each.Kernel, measurements)))];

    /// <summary>A row for each kernel.</summary>
    public static Plot[] Expansions() =>
        [.. Kernels.SelectMany(k => new[] { Eigenfunctions(k.Name, k.Kernel), TotalShare(k.Kernel), PointwiseShare(k.Kernel) })];

    public static RandomField Field(Kernel kernel, int terms = Terms, Measurement[]? measurements = null) =>
        new(PaperCase.LengthMm, MeanMpa, StdMpa, kernel, terms, measurements);

    private static Plot Sampled(string name, Kernel kernel, Measurement[] measurements)
    {
        var field = Field(kernel, RandomField.MaxTerms, measurements);
        var plot = Chart.New(
            $"{name} kernel, {(measurements.Length > 0 ? "conditioned" : "prior")}, with its 95 % band", "x (mm)", "stress (MPa)");
        SimulationCharts.Band(plot, Places, Over(field.Mean), Over(x => Math.Sqrt(field.Variance(x))));
        var random = new Random(4);
        for (int sample = 0; sample < Samples; sample++)
        {
            double[] germs = Germ.Normal.Sample(random, field.Terms);
            plot.Line(Places, Over(x => field.Value(x, germs))).Color = Chart.Colors[sample];
        }

        foreach (var (position, value) in measurements)
            plot.Add.Marker(position, value, MarkerShape.FilledCircle, 11, Colors.Black);
        plot.Axes.SetLimitsY(MeanMpa - (4 * StdMpa), MeanMpa + (4 * StdMpa));
        return plot;
    }

    private static Plot Eigenfunctions(string name, Kernel kernel)
    {
        var (field, plot) = (Field(kernel), Chart.New($"{name} kernel: eigenfunctions", "x (mm)", "ψ √L"));
        for (int k = 0; k < Terms; k++)
            plot.Line(Places, Over(x => field.Shapes(x)[k] * Math.Sqrt(field.Length / field.Eigenvalues[k])), $"k = {k + 1}");
        plot.Axes.SetLimitsY(-2.8, 2.2);
        plot.ShowLegend(Alignment.LowerCenter, Orientation.Horizontal);
        return plot;
    }

    private static Plot TotalShare(Kernel kernel)
    {
        var plot = Chart.New("Explained variance, total", "terms M", "share");
        int[] terms = [.. Enumerable.Range(1, 8)];
        double[] shares = [.. terms.Select(count => Field(kernel, count).ExplainedVariance)];
        plot.Line([.. terms.Select(count => (double)count)], shares).MarkerSize = 7;
        plot.Axes.SetLimitsY(0, 1.05);
        return plot;
    }

    private static Plot PointwiseShare(Kernel kernel)
    {
        var plot = Chart.New("Explained variance, pointwise", "x (mm)", "share");
        foreach (var field in Enumerable.Range(1, Terms).Select(terms => Field(kernel, terms)))
            plot.Line(Places, Over(x => field.TruncatedVariance(x) / field.Variance(x)), $"M = {field.Terms}");
        plot.Axes.SetLimitsY(0, 1.05);
        plot.ShowLegend(Alignment.LowerCenter, Orientation.Horizontal);
        return plot;
    }

    private static double[] Over(Func<double, double> function) => [.. Places.Select(function)];
}
