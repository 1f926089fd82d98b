using MathNet.Numerics;

namespace Stressloop.Design.Loop;

/// <summary>The loop's rate around one law, for drawing. It uses the coarsest resolution and certifies nothing.</summary>
/// <param name="Factors">What the proportional gain is multiplied by.</param>
/// <param name="NominalRatePerS">The nominal loop's rate at each factor.</param>
/// <param name="WorstRatePerS">The lowest rate among the nominal loop and the witnesses.</param>
public sealed record GainMap(double[] Factors, double[] NominalRatePerS, double[] WorstRatePerS)
{
    /// <param name="problem">The loops.</param>
    /// <param name="gains">The law at factor 1.</param>
    /// <param name="lowest">The smallest factor.</param>
    /// <param name="highest">The largest factor.</param>
    public static GainMap Of(LoopProblem problem, LoopGains gains, double lowest, double highest)
    {
        LoopGains Scaled(double factor) => gains with { Proportional = factor * gains.Proportional };

        // Weak and strong gains fail on different specimens, so both ends of the map name a witness.
        var witnesses = Cores.Map(
            [lowest, 1, Math.Sqrt(highest), highest], factor => LoopCertificate.Decide(problem with { MinGainMargin = 1 }, Scaled(factor), 1).WorstAt);
        double[] factors = Generate.LogSpaced(49, Math.Log10(lowest), Math.Log10(highest));
        double[] nominal = Cores.Map(factors, factor => LoopAnalysis.Estimate(problem.Nominal(Scaled(factor))));
        double[] worst = Cores.Map(factors, factor => witnesses.Min(at => LoopAnalysis.Estimate(problem.Case(at, Scaled(factor)))));
        return new GainMap(factors, nominal, [.. nominal.Zip(worst, Math.Min)]);
    }
}
