using Stressloop.Design.Loop;
using Stressloop.Setup;
using static Stressloop.Certification.FigureText;

namespace Stressloop.Certification;

/// <summary>A certificate as rows of name and figure, for the terminal and the commissioning record.</summary>
public static class Summary
{
    public static string Headline(Certificate certificate) =>
        !certificate.Certified ? "NOT CERTIFIED" : certificate.Sampled is null ? "CERTIFIED for ideal ends" : "CERTIFIED";

    /// <summary>Whether the rig that a verdict is about was measured, in one sentence.</summary>
    public static string RigSentence(RigConfig config) => config.Machine?.Measured switch
    {
        null when config.Rig is null => "No rig was measured or typed in.",
        null => "The rig was typed in, not measured: the verdict holds only if those figures do. `stressloop commission` measures a press.",
        { IsRehearsal: true } measured => FormattableString.Invariant(
            $"The rig was measured on the simulated press, as a rehearsal, on {measured.Date:yyyy-MM-dd} up to {Number(measured.UpToKn)} kN."),
        var measured => FormattableString.Invariant($"The rig was measured on {measured.Date:yyyy-MM-dd}, up to {Number(measured.UpToKn)} kN."),
    };

    public static IEnumerable<(string Name, string Figure)> Rows(RigConfig config, Certificate certificate)
    {
        var plan = certificate.Plan;
        yield return ("Gain", $"{Pair(plan.GainMmSPerMpa)} mm/s per MPa, κ = {Pair(certificate.Kappa)}");
        if (plan.IntegralGainMmS2PerMpa > 0)
            yield return ("Integral gain", $"{Number(plan.IntegralGainMmS2PerMpa)} mm/s² per MPa");
        if (plan.FilterMemory > 0)
            yield return ("Low-pass", $"{Number(1e3 * LoopGains.FilterOf(plan))} ms on the readings");
        if (config.Uncertainty is { Kernel: not null })
            yield return ("Random field", $"{certificate.Field.Modes} chaos modes, {Number(100 * certificate.Field.ExplainedVariance, 4)} % of the variance");
        if (certificate.Lyapunov is { } theorem)
        {
            string caveat = theorem.Dissipative ? "" : ", but not dissipative";
            yield return ("Theorem 1, ideal ends", $"{Rate(theorem.RatePerS)} with μ̂ = {Number(theorem.MuHatPerS)}/s{caveat}");
        }

        foreach (var row in certificate.Sampled is { } sampled ? SampledRows(config, certificate.Certified, sampled) : [])
            yield return row;
        foreach (var collision in certificate.Collisions)
            yield return ($"Collision in step {collision.Step}", collision.Describe());
    }

    private static IEnumerable<(string, string)> SampledRows(RigConfig config, bool certified, SampledFigures sampled)
    {
        yield return ("Nominal rate", $"{Rate(sampled.NominalRatePerS)} with a cycle of {config.Control.PeriodUs} µs");
        bool random = sampled.Coverage < 1;
        yield return ("Worst rate", Rate(sampled.WorstRatePerS) + (random ? $" over {Percent(sampled.Coverage)} of specimens" : ""));
        if (random || sampled.WorstRatePerS != sampled.NominalRatePerS)
        {
            yield return ("Worst specimen", Specimen(sampled.Worst));
            yield return ("Worst rig", Rig(sampled.Worst.Rig));
        }

        if (sampled.NominalRatePerS > 0)
        {
            string atLeast = sampled.GainMargin >= Margins.LargestGainMargin ? "over " : "";
            yield return ("Gain margin", $"{atLeast}{Number(sampled.GainMargin)} ({Number(config.Control.MinGainMargin)} "
                + $"required){(config.Rig?.Tolerance.Unexplained is null ? "" : ", on the worst covered machine")}");
            atLeast = sampled.DelayMarginMs >= 999 * Margins.LargestDelayCycles * config.Control.PeriodS ? "over " : "";
            yield return ("Delay margin", $"{atLeast}{Number(sampled.DelayMarginMs)} ms");
        }

        if (certified && sampled.PassingGainMmSPerMpa is { } range)
            yield return ("Gains that pass", Range(range, config.Specimen, config.Driven));
        yield return ("Resolution", sampled.Converged
            ? $"modes resolved to {Number(sampled.ResolvedHz)} Hz and bounded above; doubling last changed the rate by {Number(sampled.ErrorPerS, 1)}/s"
            : "not converged");
        yield return ("Method", sampled.Method);
    }
}
