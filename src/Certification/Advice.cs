using MathNet.Numerics;
using Stressloop.Controller.Law;
using Stressloop.Design.Loop;
using Stressloop.Hal;
using Stressloop.Setup;
using Stressloop.Systems;
using static Stressloop.Certification.FigureText;

namespace Stressloop.Certification;

/// <summary>Says why a gain is not certified, and what to do about it.</summary>
internal static class Advice
{
    /// <summary>Empty when Theorem 1 certifies the gain.</summary>
    public static List<string> OnTheorem(RigConfig config, BarTheorem theorem, LyapunovFigures figures)
    {
        var control = config.Control;
        if (control.IntegralGainMmS2PerMpa > 0 || control.FilterTimeS > 0)
            return ["Theorem 1 covers neither an integrator nor a filter. Add a [rig], so that the sampled loop is judged with them."];
        if (figures is { Dissipative: true, RatePerS: > 0 })
            return [];
        List<string> reasons =
        [
            figures.Dissipative
                ? $"Theorem 1 guarantees no decay: its rate is {Rate(figures.RatePerS)}, "
                    + $"because the slope can feed more than μ̂ = {Number(figures.MuHatPerS)}/s drains."
                : $"The ends reflect too much to be dissipative with μ̂ = {Number(figures.MuHatPerS)}/s.",
        ];
        double? LargestKappa(double? muHat) =>
            Generate.LinearRange(0.99, -0.01, 0.005).Select(kappa => (double?)kappa).FirstOrDefault(kappa => theorem.Admits(Ends.Both(kappa!.Value), muHat));
        if (LargestKappa(control.MuHatPerS) is { } passes)
            reasons.Add($"κ = {Number(passes)} at both ends would pass. Or remove the gain to have it designed.");
        else if (control.MuHatPerS is not null && LargestKappa(null) is { } optimised)
            reasons.Add($"No κ passes with this μ̂. Remove `mu_hat_per_s` to have it optimised; κ = {Number(optimised)} at both ends then passes.");
        else
            reasons.Add("Theorem 1 admits no gain: the slope is too strong for the time that a wave takes to cross. A shorter specimen helps.");
        return reasons;
    }

    /// <summary>Empty unless a linear material's law aims above the force to which its machine was measured.</summary>
    public static List<string> OnForce(RigConfig config, LawPlan plan)
    {
        double peakMpa = plan.Recipe?.Steps.Max(step => step.StressMpa?.Y.Max() ?? step.Until.StressMpa) ?? plan.TargetStressMpa;
        return peakMpa <= config.MeasuredUpToMpa ? [] :
        [
            $"{Number(peakMpa)} MPa takes {Number(peakMpa * config.Specimen.AreaMm2 / 1e3)} kN, and the machine was measured up to "
            + $"{Number(config.Machine!.Measured.UpToKn)} kN. Commission it again with a higher --up-to-kn, or lower the stress.",
        ];
    }

    public static List<string> OnRig(RigConfig config, LoopVerdict verdict, SampledFigures figures)
    {
        var reasons = new List<string>();
        if (config.Rig is null)
            reasons.Add("There is no [rig], but a running controller still samples and holds, so it was judged on a rigid rig without delay or lag.");
        if (!figures.Converged)
        {
            reasons.Add("The rate did not settle as more modes were resolved, so nothing has been shown. Give the rig's real lags and the frame's "
                + "damping, which keep the high wave modes out of the loop's reach.");
        }

        if (verdict.Nominal is { Converged: true, RatePerS: <= 0 })
        {
            reasons.Add($"The nominal loop does not decay ({Rate(figures.NominalRatePerS)}). {Cause(verdict.Nominal)}");
        }
        else if (verdict.Worst is { Converged: true, RatePerS: <= 0 })
        {
            reasons.Add($"The nominal loop decays ({Rate(figures.NominalRatePerS)}), but a covered one does not ({Rate(figures.WorstRatePerS)}): "
                + $"{Specimen(figures.Worst)}; {Rig(figures.Worst.Rig)}. {Cause(verdict.Worst)}");
        }

        if (verdict.Nominal.ShowsDecay() && figures.GainMargin < config.Control.MinGainMargin)
        {
            reasons.Add($"The gain is too close to instability: its margin is {Number(figures.GainMargin)}, "
                + $"and {Number(config.Control.MinGainMargin)} is required.");
        }

        reasons.Add(figures.PassingGainMmSPerMpa is { } range
            ? $"Gains from {Range(range, config.Specimen, config.Driven)} would pass. Write one of them, or remove the gain to have it designed."
            : $"No gain was found that passes on this rig. {Remedy(config)}");
        return reasons;
    }

    private static string Cause(LoopRate rate) => rate.FrequencyHz switch
    {
        null => "High wave modes, which the loop cannot reach, get no damping from the frame or the material.",
        < 1e-3 => "The stress drifts away without oscillating: the gain is too weak to drain what the slope feeds.",
        { } hertz => $"A mode at {Number(hertz)} Hz grows: there, delay and lags have turned the feedback, so more gain does not damp it.",
    };

    private static string Remedy(RigConfig config)
    {
        if (config.RigAsDeployed.Frame is not { DampingKnSM: > 0 } && config.Material.SlopePerS >= 0)
            return "With a slope of 0 or more, only the frame can damp the high wave modes: give `frame_stiffness_kn_mm` and `frame_damping_kn_s_m` in [rig].";
        return config.Control.IntegralGainMmS2PerMpa > 0
            ? "Lower the integral gain, or shorten the delay and the lags."
            : "Shorter delay and lags or more frame damping raise the highest safe gain; a narrower uncertainty lowers the least gain needed.";
    }
}
