namespace Stressloop.Method.Tests;

/// <summary>The paper's scheme for the paper's bar, written as it is printed, to compare the kernels with.</summary>
internal sealed class PlainScheme
{
    private readonly ChaosBasis basis;
    private readonly double[] mean;
    private readonly double[][] shapes;
    private double[,] plus;
    private double[,] minus;

    public PlainScheme(ChaosBasis basis, RandomField slope, int cells, Func<double, double> stress)
        : this(basis, cells, slope.Mean, stress) => shapes = [.. Centres(cells).Select(slope.Shapes)];

    public PlainScheme(ChaosBasis basis, int cells, Func<double, double> slope, Func<double, double> stress)
    {
        (this.basis, mean, shapes) = (basis, [.. Centres(cells).Select(slope)], []);
        (plus, minus) = (new double[basis.Modes, cells], new double[basis.Modes, cells]);
        foreach (var (cell, x) in Centres(cells).Index())
            plus[0, cell] = minus[0, cell] = stress(x) / 20;
    }

    public void Step(double cfl, double leftKappa, double rightKappa)
    {
        int cells = mean.Length;
        double timeStep = cfl * Bars.Transit / cells;
        double[,] nextPlus = new double[basis.Modes, cells], nextMinus = new double[basis.Modes, cells];
        for (int mode = 0; mode < basis.Modes; mode++)
        {
            for (int i = 0; i < cells; i++)
            {
                double source = mean[i] * (plus[mode, i] + minus[mode, i]);
                foreach (var link in basis.Links(mode))
                    source += link.Weight * shapes[i][link.Germ] * (plus[link.Mode, i] + minus[link.Mode, i]);
                double left = i == 0 ? leftKappa * minus[mode, 0] : plus[mode, i - 1];
                double right = i == cells - 1 ? rightKappa * plus[mode, i] : minus[mode, i + 1];
                nextPlus[mode, i] = plus[mode, i] - (cfl * (plus[mode, i] - left)) + (timeStep * source / 2);
                nextMinus[mode, i] = minus[mode, i] + (cfl * (right - minus[mode, i])) + (timeStep * source / 2);
            }
        }

        (plus, minus) = (nextPlus, nextMinus);
    }

    public double[] StressAt(double[] germs)
    {
        double[] polynomials = basis.Evaluate(germs);
        return [.. mean.Select((_, i) => 10 * polynomials.Select((value, mode) => value * (plus[mode, i] + minus[mode, i])).Sum())];
    }

    private static IEnumerable<double> Centres(int cells) => Enumerable.Range(0, cells).Select(cell => (cell + 0.5) / cells);
}
