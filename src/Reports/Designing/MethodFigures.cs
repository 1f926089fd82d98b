using Stressloop.Certification;
using Stressloop.Setup;
using static Stressloop.Certification.FigureText;

namespace Stressloop.Reports.Designing;

/// <summary>The figures behind a verdict, in the terms of the method, for whoever asks for them.</summary>
internal static class MethodFigures
{
    public const string Legend = "A rate is that of the square of a disturbance, and positive means decay. κ is the share of a wave that an end reflects.";

    public static IEnumerable<(string Name, string Figure)> Rows(RigConfig config, Certificate certificate)
    {
        yield return ("Gain, left and right", $"{Pair(certificate.Plan.GainMmSPerMpa)} mm/s per MPa, κ = {Pair(certificate.Kappa)}");
        if (certificate.GainNote is { } note)
            yield return ("About the gain", note);
        if (config.Uncertainty is { Kernel: not null })
            yield return ("Random field", $"{certificate.Field.Modes} chaos modes, {Number(100 * certificate.Field.ExplainedVariance, 4)} % of the variance");
        if (certificate.Lyapunov is { } theorem)
        {
            string caveat = theorem.Dissipative ? "" : ", but not dissipative";
            yield return ("Theorem 1, ideal ends", $"{Rate(theorem.RatePerS)} with μ̂ = {Number(theorem.MuHatPerS)}/s{caveat}");
        }

        if (certificate.Sampled is not { } sampled)
            yield break;
        yield return ("Nominal rate", $"{Rate(sampled.NominalRatePerS)} with a cycle of {config.Control.PeriodUs} µs");
        bool random = sampled.Coverage < 1;
        yield return ("Worst rate", Rate(sampled.WorstRatePerS) + (random ? $" over {Percent(sampled.Coverage)} of specimens" : ""));
        if (random || sampled.WorstRatePerS != sampled.NominalRatePerS)
        {
            yield return ("Worst specimen", WorstSpecimen(certificate, sampled.Worst));
            yield return ("Worst rig", Rig(sampled.Worst.Rig));
        }

        yield return ("Resolution", sampled.Converged
            ? $"modes resolved to {Number(sampled.ResolvedHz)} Hz and bounded above; doubling last changed the rate by {Number(sampled.ErrorPerS, 1)}/s"
            : "not converged");
        yield return ("Search", sampled.Method);
    }

    /// <summary>A metal is judged as a bar of its initial area, whose modulus is no figure that the user wrote. Its shape says more.</summary>
    private static string WorstSpecimen(Certificate certificate, WorstCase worst)
    {
        if (certificate is not { Forming: { } forming, Plan.Recipe.Specimen: var specimen })
            return Specimen(worst);
        string shape = specimen.Tension
            ? "at its initial length"
            : $"at the least height covered, {Number(specimen.LengthMm - specimen.FormedMm(forming.Range.Strain))} mm";
        return $"{(worst.MeanSlopePerS < 0 ? "flowing" : "elastic")}, {shape}";
    }
}
