using System.Globalization;
using Stressloop.Commissioning.Measuring;
using Stressloop.Config;
using Stressloop.Hal;

namespace Stressloop.Commissioning.Modelling;

/// <summary>A measured value, and its standard error as a share of it.</summary>
public readonly record struct Figure(double Value, double Error)
{
    /// <summary>Three standard errors, and no less than the 10 % by which a real rig differs from any such model.</summary>
    public double TolerancePercent => Math.Clamp(Math.Ceiling(300 * Error), 10, 90);

    /// <summary>Whether three standard errors stay within half the value.</summary>
    public bool IsKnown => Error < 1.0 / 6;
}

/// <summary>What <c>identify</c> found.</summary>
public sealed record RigEstimate
{
    private const double MostGainError = 0.05, MostMisfit = 0.12, MostStiffening = 0.1, MostDampingError = 0.25;

    /// <summary>A rise of the cost by less than this does not tell two delays apart.</summary>
    private const double Decisive = 16;

    public required DrivenEnds Driven { get; init; }

    public required int DelayCycles { get; init; }

    /// <summary>Another delay that fits about as well; null if there is none.</summary>
    public required int? RivalDelayCycles { get; init; }

    public required Figure ActuatorLagMs { get; init; }

    public required Figure SensorLagMs { get; init; }

    public required Figure StiffnessKnMm { get; init; }

    /// <summary>With an infinite error it was not measured, but taken from the config.</summary>
    public required Figure DampingKnSM { get; init; }

    /// <summary>The specimen's slope under the preload; near zero when it is elastic.</summary>
    public required double SlopePerS { get; init; }

    public required double ResidualMpa { get; init; }

    /// <param name="stand">The specimen and the cycle.</param>
    /// <param name="excitation">The excitation.</param>
    /// <param name="hasPosition">Whether the rams have position sensors.</param>
    /// <param name="dampingKnSM">The frame's damping, should it be too small to measure.</param>
    /// <exception cref="MeasurementException">The figures must not be used.</exception>
    internal static RigEstimate From(TestStand stand, ExcitationRecord excitation, bool hasPosition, double dampingKnSM)
    {
        Spectrum[] spectra = [Spectrum.Of(excitation, stand.PeriodS)];
        ModelSearch Search(double? frameLag, bool fitsGain = false) =>
            new(stand, spectra, new Unknowns(stand, spectra) { FitsSlope = true, Gain = fitsGain ? (0.05, 20) : (1, 1), FrameLag = frameLag }, hasPosition);
        List<Candidate> Fits(ModelSearch search) => [.. search.ByDelay(default).Select(search.Polished).OrderBy(fit => fit.Cost)];

        // The table has no gain, so once that is seen to be 1 it is held there.
        var search = Search(null, fitsGain: hasPosition);
        var fits = Fits(search);
        RequireSimple(search, fits[0], excitation);
        var gain = new Figure(fits[0][0, Own.Gain], search.Fine.Errors(fits[0])[Candidate.IndexOf(0, Own.Gain)]);
        search = Search(null);
        fits = Fits(search);
        double[] errors = search.Fine.Errors(fits[0]);
        double dampingError = double.Hypot(errors[(int)Shared.FrameLag], errors[Candidate.IndexOf(0, Own.FrameCompliance)]);
        if (!(errors[(int)Shared.FrameLag] < MostDampingError))
        {
            search = Search(dampingKnSM / (1e3 * stand.PeriodS * fits[0].RigIn(0, stand).Frame!.StiffnessKnMm));
            fits = Fits(search);
            (errors, dampingError) = (search.Fine.Errors(fits[0]), double.PositiveInfinity);
        }

        var (best, rig) = (fits[0], fits[0].RigIn(0, stand));
        var comparison = Comparison.Of(spectra[0], rig, search.Fine.ResponseIn(0, best), stand);
        Figure[] lags = [new(rig.ActuatorLagMs, errors[(int)Shared.ActuatorLag]), new(rig.SensorLagMs, errors[(int)Shared.SensorLag])];

        // Only the position tells the two lags apart. The loop meets them in series, so without it the longer is called the actuator's.
        if (!hasPosition && rig.SensorLagMs > rig.ActuatorLagMs)
            Array.Reverse(lags);
        var estimate = new RigEstimate
        {
            Driven = stand.Driven,
            DelayCycles = best.DelayCycles,
            RivalDelayCycles = fits is [_, var rival, ..] && rival.Cost - best.Cost < Decisive * Math.Clamp(best.Cost / search.Fine.Residuals, 0.01, 100)
                ? rival.DelayCycles
                : null,
            ActuatorLagMs = lags[0],
            SensorLagMs = lags[1],
            StiffnessKnMm = new Figure(rig.Frame!.StiffnessKnMm, errors[Candidate.IndexOf(0, Own.FrameCompliance)]),
            DampingKnSM = new Figure(double.IsFinite(dampingError) ? rig.Frame.DampingKnSM : dampingKnSM, dampingError),
            SlopePerS = best.SlopePerS(stand),
            ResidualMpa = Math.Sqrt(spectra[0].Lines.Select((line, i) => Math.Pow(line.AmplitudeMmS * comparison.Miss(i).Magnitude, 2)).Sum() / 2),
        };
        return estimate.Refusal(gain, Unexplained.Typical(comparison), 1e3 * stand.PeriodS) is { } refusal ? throw new MeasurementException(refusal) : estimate;
    }

    /// <summary>The <c>[rig]</c> table, ready to paste.</summary>
    public string ToToml()
    {
        var lines = new List<string> { "[rig]", $"driven = \"{Driven.ToString().ToLowerInvariant()}\"" };
        lines.Add($"delay_cycles = {DelayCycles}");
        if (RivalDelayCycles is { } rival)
            lines.Add($"delay_tolerance_cycles = {Math.Abs(rival - DelayCycles)}  # {rival} fits about as well");
        (string Name, string Unit, Figure Figure)[] figures =
            [("actuator_lag", "ms", ActuatorLagMs), ("sensor_lag", "ms", SensorLagMs), ("frame_stiffness", "kn_mm", StiffnessKnMm),
                ("frame_damping", "kn_s_m", DampingKnSM)];
        lines.AddRange(figures.Select(each => $"{each.Name}_{each.Unit} = {Rounded(each.Figure.Value)}  # " + (
            double.IsInfinity(each.Figure.Error) ? "too small to measure here; kept from the config"
            : each.Figure.Error > 1 ? "too small to measure"
            : string.Create(CultureInfo.InvariantCulture, $"± {100 * each.Figure.Error:0.0} %"))));
        lines.AddRange(figures.Where(each => double.IsFinite(each.Figure.Error))
            .Select(each => $"{each.Name}_tolerance_percent = {each.Figure.TolerancePercent}"));
        return string.Join('\n', lines);
    }

    /// <summary>A press that is more than two lags and a spring can pass a fit of them, and be certified for a gain that it does not bear.</summary>
    private static void RequireSimple(ModelSearch search, Candidate simple, ExcitationRecord excitation)
    {
        const string advice = "Measure this press with `stressloop commission`";
        var (stiffening, error) = Curvature.Of(excitation);
        if (stiffening > 4 * error && stiffening * excitation.LoadMpa > MostStiffening)
            throw new MeasurementException($"the machine gets stiffer as the load rises, so no one figure holds for it. {advice}");
        if (search.Best(Anatomy.All.Where(anatomy => anatomy != default)) is var richer && ModelSearch.Score(richer) < 0.75 * ModelSearch.Score(simple))
        {
            string seen = richer.Anatomy.HasRam ? "a ram that moves on a spring" : "a drive with dynamics of its own";
            throw new MeasurementException($"the response shows {seen}, which two lags and a frame do not describe. {advice}");
        }
    }

    private string? Refusal(Figure gain, double misfit, double periodMs)
    {
        if (Math.Abs(gain.Value - 1) > MostGainError + (4 * gain.Error))
            return $"the position changed by {gain.Value:0.00} times the commanded travel. `stressloop commission` finds the drive's scale, and "
                + "what the load takes of it";
        if (double.IsNaN(misfit) || !StiffnessKnMm.IsKnown || !(ActuatorLagMs.IsKnown || ActuatorLagMs.Value * (1 + (3 * ActuatorLagMs.Error)) < periodMs))
        {
            return "the lag or the frame's stiffness does not stand out from the noise. Raise --swing, --velocity or --duration; "
                + "a frame far stiffer than the specimen needs a stiffer specimen";
        }

        return misfit < MostMisfit ? null
            : $"the model misses {misfit:P0} of the response. Look for a loose specimen or a wrong modulus or length in [specimen], or use "
                + "`stressloop commission`";
    }

    private static string Rounded(double value) => Rounding.ToDigits(value, 3).ToString("0.######", CultureInfo.InvariantCulture);
}
