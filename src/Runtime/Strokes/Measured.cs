namespace Stressloop.Runtime.Strokes;

/// <summary>What a caliper showed on a formed specimen. It goes through the controller, since on an installed press nobody else may write results.</summary>
/// <param name="Result">The name of its folder.</param>
/// <param name="FinalLengthsMm">One for each place measured.</param>
/// <param name="FinalDiametersMm">One for each direction.</param>
public sealed record Measured(string Result, double[] FinalLengthsMm, double[] FinalDiametersMm)
{
    public const double LeastMm = 0.01, MostMm = 1e6;

    private const int MostReadings = 100;

    /// <returns>Null if it can be worked with.</returns>
    public string? WhyNot() =>
        Result is null or "" or ['.', ..] || Result != Path.GetFileName(Result) ? "A result is named by its folder alone."
        : FinalLengthsMm is null || FinalDiametersMm is null || FinalLengthsMm.Length + FinalDiametersMm.Length is 0 or > MostReadings
            ? "Give the final length or diameter that was measured."
        : FinalLengthsMm.Concat(FinalDiametersMm).All(mm => mm is >= LeastMm and <= MostMm) ? null
        : FormattableString.Invariant($"A length or a diameter is at least {LeastMm} mm, and at most {MostMm}.");
}
