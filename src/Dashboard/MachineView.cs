using System.Numerics;
using Stressloop.Certification;
using Stressloop.Design.Loop;
using Stressloop.Hal;
using Stressloop.Plant;
using Stressloop.Setup;

namespace Stressloop.Dashboard;

/// <summary>
/// The force on the present specimen, while it is elastic, for a command of 1 mm/s. The edges hold what the measurement left unexplained.
/// </summary>
internal sealed record ResponseView(double[] Hz, double[] SizeKn, double[] LowKn, double[] HighKn, double[] PhaseDegrees);

/// <summary>The press as the certificate knows it, for an engineer.</summary>
/// <param name="Source">Whether it was measured, in a sentence.</param>
/// <param name="IsMeasured">The same for a program.</param>
/// <param name="Rig">Its figures; null for ideal ends.</param>
/// <param name="Response">Null for ideal ends.</param>
/// <param name="Margins">Null for ideal ends.</param>
/// <param name="LeastGainMargin">What the config requires.</param>
internal sealed record MachineView(string Source, bool IsMeasured, RigModel? Rig, ResponseView? Response, MarginsView? Margins, double LeastGainMargin)
{
    private const int Lines = 120;
    private const double Decades = 2.5, HighestShareOfRate = 0.48;

    public static MachineView Of(RigConfig config, Certificate certificate) => new(
        Summary.RigSentence(config),
        config.Machine is not null,
        config.Rig?.Model,
        config.Rig is { } rig ? ResponseOf(config, rig.Model, rig.Tolerance.Unexplained) : null,
        certificate.Sampled is { } found ? new MarginsView(found.GainMargin, found.DelayMarginMs, found.WorstRatePerS) : null,
        config.Control.MinGainMargin);

    private static ResponseView ResponseOf(RigConfig config, RigModel rig, ResponseBound? unexplained)
    {
        var (bar, periodS) = (config.Specimen, config.Control.PeriodS);
        double knPerMpa = bar.AreaMm2 / 1e3;
        double[] hertz = [.. Enumerable.Range(0, Lines).Select(i => HighestShareOfRate / periodS * Math.Pow(10, Decades * (i + 1 - Lines) / Lines))];
        var press = new PressResponse(LinearSpecimen.Uniform(bar, 0), bar.AreaMm2, periodS, hertz);
        Complex[] forceKn = Array.ConvertAll(press.On(rig).StressMpa, stress => knPerMpa * stress);
        double[] doubtKn =
        [
            .. hertz.Select(hz => (unexplained?.At(hz) ?? 0) * knPerMpa * rig.Driven.Rams()
                * ResponseBound.SpringResponse(rig, bar.AreaMm2, bar.ComplianceMmPerMpa, 0, Math.Tau * hz)),
        ];

        double[] phase = new double[Lines];
        for (int i = 0; i < Lines; i++)
            phase[i] = i == 0 ? forceKn[0].Phase : phase[i - 1] + (forceKn[i] / forceKn[i - 1]).Phase;
        return new ResponseView(
            hertz,
            [.. forceKn.Select(force => force.Magnitude)],
            [.. forceKn.Zip(doubtKn, (force, doubt) => Math.Max(0, force.Magnitude - doubt))],
            [.. forceKn.Zip(doubtKn, (force, doubt) => force.Magnitude + doubt)],
            [.. phase.Select(double.RadiansToDegrees)]);
    }
}

/// <summary>The certificate's least margins, and the slowest decay of a squared amplitude that it found.</summary>
internal sealed record MarginsView(double Gain, double DelayMs, double WorstRatePerS);
