using Stressloop.Hal;
using Stressloop.Method;
using Stressloop.Plant.Linear;

namespace Stressloop.Plant.Tests.Linear;

/// <summary>The two scales of rig that the tests share, and a loop to close around them.</summary>
internal static class Presses
{
    public const double Period = 1e-3;

    public static Bar SoftBar { get; } = new(1000, 100, 100, 1e6);

    public static Bar SteelBar { get; } = new(15, 78.54, 1e5, 7600);

    public static RigModel SoftRig { get; } = new(DrivenEnds.Both, 1, 2, 0.2, new Frame(1, 5));

    public static RigModel SteelRig { get; } = new(DrivenEnds.Left, 1, 3, 0.2, new Frame(400, 20));

    public static RigModel BareRig { get; } = new(DrivenEnds.Both, 0, 0, 0, null);

    public static LinearPressModel Model(Bar bar, RigModel rig, double slopePerS) =>
        new(bar, rig, Period, 70, SlopeExpansion.Certain(_ => slopePerS), InitialDeviation.Uniform(5));

    public static Ends Gain(Bar bar, double kappa) => new(bar.GainOf(0, kappa), bar.GainOf(1, kappa));

    public static Ends Feedback(Ends gain, Ends deviation) => new(-gain.Left * deviation.Left, -gain.Right * deviation.Right);

    /// <summary>The model with a Gaussian field about its slope, and the same with the one specimen at these germs.</summary>
    public static (LinearPressModel Population, LinearPressModel Specimen) Uncertain(LinearPressModel model, double std, double[] germs, int degree = 4)
    {
        double length = model.Bar.LengthMm;
        var field = new RandomField(length, model.Slope.Mean(0), std, Kernel.Gaussian(0.3 * length), germs.Length);
        return (
            model with { Slope = SlopeExpansion.Of(field, new ChaosBasis(Germ.Normal, germs.Length, degree), germs) },
            model with { Slope = SlopeExpansion.Certain(x => field.Value(x, germs)) });
    }

    /// <summary>The deviation at each sample under a controller that sees the cycle's number and that deviation.</summary>
    public static Ends[] Run(LinearPress press, int cycles, Func<int, Ends, Ends> controller)
    {
        var deviations = new Ends[cycles];
        for (int n = 0; n < cycles; n++)
        {
            deviations[n] = press.DeviationMpa;
            press.Advance(controller(n, deviations[n]));
        }

        return deviations;
    }

    public static Ends[] Run(LinearPressModel model, int cycles, Ends gain) => Run(new LinearPress(model), cycles, (_, deviation) => Feedback(gain, deviation));

    /// <summary>The rate at which the squared readings fall from the third quarter of a run to the fourth.</summary>
    public static double DecayRate(Ends[] deviations, double periodS = Period)
    {
        int quarter = deviations.Length / 4;
        return Math.Log(Energy(2) / Energy(3)) / (quarter * periodS);

        double Energy(int which) => deviations.Skip(which * quarter).Take(quarter).Sum(d => (d.Left * d.Left) + (d.Right * d.Right));
    }

    /// <summary>The largest difference between two runs, as a share of the first one's peak.</summary>
    public static double Mismatch(Ends[] expected, Ends[] actual) => expected.Zip(actual, (a, b) => Size(a - b)).Max() / expected.Max(Size);

    private static double Size(Ends value) => Math.Max(Math.Abs(value.Left), Math.Abs(value.Right));
}
