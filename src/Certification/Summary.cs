using Stressloop.Setup;
using static Stressloop.Certification.FigureText;

namespace Stressloop.Certification;

/// <summary>What the log, the terminal and the commissioning record all say of a certificate.</summary>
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
}
