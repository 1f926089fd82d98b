using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using Stressloop.Hil.Scenarios;
using Stressloop.Method;
using Stressloop.Setup;

namespace Stressloop.Hil.Running;

/// <summary>
/// The mean and 95 % band of the stress, from a chaos expansion of the whole scenario: σ(t, ξ) = Σ σ_i(t) φ_i(ξ). The modes are fitted by
/// least squares to runs of their own, none of them a sample of the campaign. Unlike a Galerkin projection this sees the gate, the events
/// and a nonlinear specimen. What no polynomial explains, such as noise or the cycle in which contact falls, is added to the band.
/// </summary>
public sealed record ChaosBand(int Degree, int Modes, double[] TimeS, double[] MeanMpa, double[] LowMpa, double[] HighMpa)
{
    private const int MostModes = 60;
    private const int HighestDegree = 4;

    // Over three for each mode, and enough that their range almost surely spans the middle 95 % of the population.
    private const int Runs = 200;
    private const int Draws = 4000;

    // Where all specimens agree, as at the start, the band has no width and rounding alone would put samples outside it.
    private const double Rounding = 1e-9;

    /// <summary>Null when there is nothing to expand in, or too much.</summary>
    public static ChaosBand? Fit(Lockstep lockstep)
    {
        var scenario = lockstep.Scenario;
        var population = RandomSpecimen.Of(scenario.Config);
        int degree =
            Enumerable.Range(0, HighestDegree + 1).Last(each => ChaosBasis.CountModes(population.Germs, each, IndexSet.Total) <= MostModes);
        if (population.Germs == 0 || degree == 0)
            return null;
        var basis = new ChaosBasis(population.Germ, population.Germs, degree);
        double[] Response(double[] germs) => StressSamples.Of(lockstep.Run(new Specimen(germs, NoiseSeed: germs[0].GetHashCode())));
        return Fit(basis, StressSamples.TimesS(scenario.Cycles, scenario.PeriodS), Response);
    }

    /// <param name="basis">The polynomials.</param>
    /// <param name="timeS">The instants of a response.</param>
    /// <param name="response">The stress at those instants for given germs; called from many threads.</param>
    public static ChaosBand Fit(ChaosBasis basis, double[] timeS, Func<double[], double[]> response)
    {
        var random = Specimen.Generator("chaos band");
        double[][] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => basis.Germ.Sample(random, basis.Germs))];
        Matrix<double> Polynomials(double[][] points) =>
            Matrix<double>.Build.DenseOfRowArrays(points.Select(germs => basis.Evaluate(germs)));

        double[][] nodes = Draw(Runs);
        var responses = Matrix<double>.Build.DenseOfRowArrays(nodes.AsParallel().AsOrdered().Select(response).ToArray());
        var modes = Polynomials(nodes).QR().Solve(responses);

        // A fit understates its own residuals, by the degrees of freedom that it used.
        var residuals = Math.Sqrt((double)nodes.Length / (nodes.Length - basis.Modes)) * (responses - (Polynomials(nodes) * modes));
        var draws = (Polynomials(Draw(Draws)) * modes)
            .MapIndexed((draw, instant, value) => value + residuals[draw % nodes.Length, instant]);
        double[][] sorted = [.. draws.EnumerateColumns().Select(instant => instant.Order().ToArray())];

        // Polynomials overshoot a jump, such as an unloading whose time depends on the specimen, so the band ends where the runs do.
        double[] Quantile(double share) =>
        [
            .. sorted.Zip(
                responses.EnumerateColumns(),
                (values, seen) => Math.Clamp(SortedArrayStatistics.Quantile(values, share), seen.Minimum(), seen.Maximum())),
        ];
        return new ChaosBand(basis.Degree, basis.Modes, timeS, [.. modes.Row(0)], Quantile(0.025), Quantile(0.975));
    }

    public double ShareInside(IEnumerable<double[]> curves) =>
        curves.Average(curve => curve.Index().Average(point => Holds(point.Index, point.Item) ? 1.0 : 0));

    private bool Holds(int instant, double stressMpa)
    {
        double slack = Rounding * (1 + Math.Abs(stressMpa));
        return stressMpa >= LowMpa[instant] - slack && stressMpa <= HighMpa[instant] + slack;
    }
}
