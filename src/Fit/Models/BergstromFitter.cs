using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using MathNet.Numerics.Statistics;
using Stressloop.Config;
using Stressloop.Fit.Curves;
using Stressloop.Plant.Materials;

namespace Stressloop.Fit.Models;

/// <summary>
/// Fits Bergström's law by Levenberg-Marquardt on the relative error. Every curve is thinned to the same number of points, so a long record
/// weighs no more than a short one. A faint pull toward usual values settles the parameters that the data leave open.
/// </summary>
/// <param name="conditions">The data.</param>
/// <param name="referenceC">T_ref.</param>
/// <param name="recrystallises">Whether to fit softening too.</param>
/// <param name="rateSensitivity">For data of one rate: the stress is taken to grow as the rate to this power.</param>
internal sealed class BergstromFitter(IReadOnlyList<Condition> conditions, double referenceC, bool recrystallises, double? rateSensitivity)
{
    // Missing a usual value by a factor of e costs as much as missing one point by 5 %.
    private const double Pull = 0.05;

    private const double UsualExponent = 0.15;

    private readonly Sample[] samples =
        [.. conditions.SelectMany(condition => condition.Curves.Select(curve => Sample.Of(condition, curve)))];

    public BergstromParameters Fit()
    {
        double peakStrain = samples.Select(sample => sample.Strains[sample.Stresses.IndexOf(sample.Stresses.Max())]).Median();
        double[] starts = recrystallises ? [0.8, 0.3] : [0.8];
        var best = starts.Select(share => Minimise(Unknowns(peakStrain, share))).MinBy(result => result.Cost);
        return Build(Array.ConvertAll(best.Values, value => Rounding.ToDigits(value, 4)));
    }

    /// <summary>In the order that <see cref="Build"/> takes them, within the bounds that a config allows.</summary>
    private Unknown[] Unknowns(double peakStrain, double criticalShare)
    {
        double exponent = rateSensitivity ?? UsualExponent;
        double peak = samples.Select(sample => sample.Stresses.Max() / Math.Pow(sample.RatePerS, exponent)).GeometricMean();
        double recovery = 6 / Math.Max(peakStrain, 0.01);
        bool oneRate = rateSensitivity is not null, oneTemperature = conditions.All(condition => condition.TemperatureC == referenceC);
        Unknown[] hardening =
        [
            oneTemperature ? Unknown.Fixed(0) : new(250, 1, 1500),
            new(0.4 * peak, 1e-3, 1e5),
            oneRate ? Unknown.Fixed(exponent) : new(exponent, 1e-3, 1),
            new(0.3 * peak * recovery, 1e-3, 1e7),
            oneRate ? Unknown.Fixed(exponent) : new(exponent / 2, 1e-4, 1),
            new(recovery / 2, 1e-3, 1e5),
            oneRate ? Unknown.Fixed(0) : new(recovery / 2, 1e-3, 1e5),
            oneRate ? Unknown.Fixed(0) : new(exponent, 1e-4, 1),
        ];
        Unknown[] softening =
        [
            new(criticalShare * peakStrain, 1e-3, 100),
            new(2 * peakStrain, 1e-3, 100),
            oneRate ? Unknown.Fixed(0) : new(UsualExponent, 1e-4, 1),
            new(2, 1.2, 6),
            new(0.3, 1e-4, 1),
        ];
        return recrystallises ? [.. hardening, .. softening] : hardening;
    }

    private BergstromParameters Build(double[] v) => new(
        referenceC, v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7],
        recrystallises ? new Recrystallisation(v[8], v[9], v[10], v[11], v[12]) : null);

    private (double[] Values, double Cost) Minimise(Unknown[] unknowns)
    {
        double[] ValuesAt(Vector<double> point) => [.. unknowns.Select((unknown, at) => unknown.ValueAt(point[at]))];
        var start = Vector<double>.Build.DenseOfEnumerable(unknowns.Select(unknown => unknown.Start));
        Vector<double> Residuals(Vector<double> point, Vector<double> unused) =>
            Vector<double>.Build.DenseOfEnumerable([.. Errors(Build(ValuesAt(point))), .. Pull * (point - start)]);

        var zeros = Vector<double>.Build.Dense(samples.Sum(sample => sample.Strains.Length) + unknowns.Length);
        var minimiser = new LevenbergMarquardtMinimizer(gradientTolerance: 1e-7, stepTolerance: 1e-6, maximumIterations: 100);
        var found =
            minimiser.FindMinimum(ObjectiveFunction.NonlinearModel(Residuals, zeros, zeros, accuracyOrder: 1), start).MinimizingPoint;
        return (ValuesAt(found), Residuals(found, zeros).L2Norm());
    }

    private IEnumerable<double> Errors(BergstromParameters parameters) => samples.SelectMany(sample =>
    {
        var law = new BergstromLaw(parameters, sample.TemperatureC, default);
        return sample.Strains.Zip(sample.Stresses, (strain, stress) => Math.Sqrt(sample.Weight) * ((law.FlowStress(strain, sample.RatePerS) / stress) - 1));
    });

    /// <summary>A parameter, searched on a scale that is logarithmic in the middle and never reaches its bounds.</summary>
    private sealed record Unknown(double Usual, double Min, double Max)
    {
        private double Width => Math.Log(Max / Min);

        public double Start => Min == Max ? 0 : Width / 4 * SpecialFunctions.Logit(Math.Clamp(Math.Log(Usual / Min) / Width, 0.01, 0.99));

        public static Unknown Fixed(double value) => new(value, value, value);

        public double ValueAt(double position) =>
            Min == Max ? Min : Min * Math.Exp(Width * SpecialFunctions.Logistic(4 * position / Width));
    }

    private sealed record Sample(double TemperatureC, double RatePerS, double[] Strains, double[] Stresses, double Weight)
    {
        public static Sample Of(Condition condition, Curve curve)
        {
            var flow = curve.Flow!;
            double[] judged = Condition.JudgedStrains(flow.Strain[0], flow.MaxStrain);
            // Two early points tie down the yield stress, which a stroke starts from.
            double[] strains = [double.Lerp(flow.Strain[0], judged[0], 0.1), double.Lerp(flow.Strain[0], judged[0], 0.4), .. judged];
            double[] stresses =
                Array.ConvertAll(strains, strain => flow.Around(strain, Math.Min(strain / 10, (judged[1] - judged[0]) / 2)));
            return new Sample(condition.TemperatureC, curve.RatePerS!.Value, strains, stresses, curve.Weight);
        }
    }
}
