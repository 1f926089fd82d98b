using System.Numerics;
using Stressloop.Commissioning.Measuring;
using Stressloop.Commissioning.Modelling;
using Stressloop.Hal;
using Stressloop.Plant;
using Stressloop.Setup;

namespace Stressloop.Commissioning;

/// <summary>One frequency of a response on the dummy, in kN per mm/s of command.</summary>
/// <param name="Hz">The frequency.</param>
/// <param name="Measured">What the press gave.</param>
/// <param name="Modelled">What the model gives.</param>
/// <param name="Error">The measurement's standard error.</param>
public readonly record struct ResponsePoint(double Hz, Complex Measured, Complex Modelled, double Error);

/// <summary>The response at one load and one amplitude.</summary>
public sealed record ResponseCurve(double LoadKn, bool IsStrong, IReadOnlyList<ResponsePoint> Points);

/// <summary>What commissioning found, for people to read.</summary>
public sealed record CommissionedPress
{
    public required string MachinePath { get; init; }

    public required RigConfig Config { get; init; }

    public required double UpToKn { get; init; }

    public required RigModel Rig { get; init; }

    public required RigTolerance Tolerance { get; init; }

    /// <summary>The whole frame's stiffness in stretches of force.</summary>
    public required IReadOnlyList<(double UpToKn, double StiffnessKnMm)> Stiffness { get; init; }

    public required IReadOnlyList<ResponseCurve> Responses { get; init; }

    /// <summary>The median share of the main response that the model misses.</summary>
    public required double Misfit { get; init; }

    public required double FrictionN { get; init; }

    /// <summary>What the load cells read in free air.</summary>
    public required Ends ZeroKn { get; init; }

    public required double NoiseKn { get; init; }

    /// <summary>Null if the rig has no sample counter of its own to tell it.</summary>
    public required SampleTiming? Timing { get; init; }

    /// <summary>How long the drives were enabled.</summary>
    public required double PressTimeS { get; init; }

    public required double FitTimeS { get; init; }

    /// <summary>A period in which every cycle would bring a new sample; null if this one does.</summary>
    public int? AdvisedPeriodUs => Timing?.IsSlowerThan(Config.Control.PeriodS) == true ? Timing.AdvisedPeriodUs() : null;

    /// <summary>The ram's resonance on the dummy; null without a mass.</summary>
    public double? ResonanceHz => Rig.Drive?.Ram?.ResonanceRadS(
        Rig.Driven == DrivenEnds.Both ? 2 * LoadKnMm : LoadKnMm) / (2 * Math.PI);

    private double LoadKnMm => 1 / ((2 / Rig.Frame!.StiffnessKnMm) + (1e3 * Config.Specimen.ComplianceMmPerMpa / Config.Specimen.AreaMm2));

    internal static CommissionedPress Of(CommissionRequest request, RigConfig config, TestStand stand, Findings found, MachineModel model, double fitTimeS)
    {
        double knPerMpa = stand.Dummy.AreaMm2 / 1e3;
        ResponseCurve Curve(Comparison each) => new(
            each.Measured.LoadMpa!.Value * knPerMpa,
            each.Measured.IsStrong,
            [.. each.Measured.Lines.Zip(each.Model, (line, modelled) =>
                new ResponsePoint(line.Hz, knPerMpa * line.StressMpa.Value, knPerMpa * modelled, knPerMpa * line.StressMpa.Error))]);

        return new CommissionedPress
        {
            MachinePath = request.MachinePath,
            Config = config,
            UpToKn = request.UpToKn,
            Rig = model.Rig,
            Tolerance = model.Tolerance,
            Stiffness = model.Stiffness,
            Responses = [.. model.Comparisons.Select(Curve)],
            Misfit = model.Misfit,
            FrictionN = model.FrictionN,
            ZeroKn = knPerMpa * found.ZeroMpa,
            NoiseKn = knPerMpa * found.NoiseMpa,
            Timing = stand.HasOwnCounter ? found.Timing : null,
            PressTimeS = found.PressTimeS,
            FitTimeS = fitTimeS,
        };
    }
}
