using MathNet.Numerics.Distributions;

namespace Stressloop.Hil.Running;

/// <summary>A share of passes with its exact (Clopper-Pearson) 95 % interval, which stays honest when every run passes.</summary>
public sealed record PassRate(int Passed, int Runs)
{
    public double Rate => (double)Passed / Runs;

    public double Low => Passed == 0 ? 0 : Beta.InvCDF(Passed, Runs - Passed + 1, 0.025);

    public double High => Passed == Runs ? 1 : Beta.InvCDF(Passed + 1, Runs - Passed, 0.975);

    public override string ToString() =>
        FormattableString.Invariant(
            $"{Passed} of {Runs} passed: {100 * Rate:0.0} % (95 % confidence: {100 * Low:0.0} to {100 * High:0.0} %)");
}
