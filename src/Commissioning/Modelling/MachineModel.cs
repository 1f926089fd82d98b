using Stressloop.Commissioning.Measuring;
using Stressloop.Config;
using Stressloop.Hal;
using Stressloop.Plant;

namespace Stressloop.Commissioning.Modelling;

/// <summary>A press as its measurement explains it.</summary>
/// <param name="Rig">At its stiffest, with the least damping that it was seen to have.</param>
/// <param name="Tolerance">How far it may be from that, and what the model leaves unexplained.</param>
/// <param name="Stiffness">The whole frame's stiffness in stretches of force.</param>
/// <param name="FrictionN">What the change of damping with amplitude suggests.</param>
/// <param name="Misfit">The median share of the response that the model misses.</param>
/// <param name="Comparisons">Each excitation under load beside its model.</param>
internal sealed record MachineModel(
    RigModel Rig,
    RigTolerance Tolerance,
    IReadOnlyList<(double UpToKn, double StiffnessKnMm)> Stiffness,
    double FrictionN,
    double Misfit,
    IReadOnlyList<Comparison> Comparisons)
{
    private const double MostMisfit = 0.2, LonePeak = 4, MostApart = 0.15, MostStaticMismatch = 1.5;

    /// <summary>What a day's changes of temperature and oil may do, and what the dummy's own stiffness may be off by.</summary>
    private const double Usual = 0.05, DummyError = 0.02;

    /// <summary>The ram's resonance is let move by 5 %, or by a quarter if it is not known how a specimen shifts it.</summary>
    private const double MassTolerance = 0.1, BlindMassTolerance = 0.5;

    /// <summary>No machine of joints and retained rings for longer than this, even where friction hides how long.</summary>
    private const double LeastDampingRatio = 0.003;

    /// <summary>A loop crosses over near this angle of its dead time. Below that, a bound of this share leaves it no margin.</summary>
    private const double WorkingRadiansPerDeadTime = 0.3, UselessShare = 0.8;

    /// <summary>A lag below this share of a period is left out.</summary>
    private const double NegligibleLag = 0.05;

    /// <exception cref="MeasurementException">No press of the known kinds explains the findings.</exception>
    public static MachineModel From(TestStand stand, Findings found)
    {
        List<Spectrum> spectra = [.. found.Excitations.Select(excitation => Spectrum.Of(excitation, stand.PeriodS))];
        int main = ModelSearch.MainBlockOf(spectra);
        RequireAlikeRams(spectra);
        var compliance = found.Compliance!;
        var unknowns = new Unknowns(stand, spectra) { StaticCompliance = (compliance.At(spectra[main].LoadMpa!.Value) / stand.RigidMmPerMpa) - 1 };
        var search = new ModelSearch(stand, spectra, unknowns, hasPosition: true);

        // A position loop would have hidden a null, a dead band or a second scale.
        bool isOpen = found.Trim!.NullMmS != Ends.Zero || found.Trim.DeadBandMmS != Ends.Zero || found.Trim.ReturnScale is not null;
        var best = search.Best(Anatomy.All.Where(anatomy => !(isOpen && anatomy.HasPositionLoop)));
        double[] errors = search.Fine.Errors(best);

        Comparison Compare(int block) => Comparison.Of(spectra[block], best.RigIn(block, stand), search.Fine.ResponseIn(block, best), stand);
        var loaded = Enumerable.Range(0, spectra.Count).Where(block => spectra[block].LoadMpa is not null).ToDictionary(block => block, Compare);
        double misfit = Unexplained.Typical(loaded[main]);
        RequireExplained(misfit, loaded[main], best.RigIn(main, stand).ComplianceMmPerMpa(stand.Dummy.AreaMm2), compliance, stand, found.Timing!);

        var (dampingKnSM, frictionN) = best.Anatomy.HasRam ? RamDrag.From(DampingSeen(stand, spectra, search.Fine, best, errors)) : default;
        var strong = loaded.Keys.Where(block => spectra[block].IsStrong).ToList();
        var stiffness = StiffnessCurve(stand, compliance, strong.Select(block => (spectra[block].LoadMpa!.Value, best.RigIn(block, stand))).ToList());
        var rig = Nominal(best.With(Own.Gain, 1).RigIn(main, stand), stand, found, stiffness, dampingKnSM);

        // Without a spring in the model, a lower gain under load may be oil that gives. The certificate has the full gain, so the bound must hold it.
        var certified = !best.Anatomy.HasRam
            ? Comparison.Of(spectra[main], best.With(Own.Gain, 1).RigIn(main, stand), search.Fine.ResponseIn(main, best), stand)
            : loaded[main];
        double frameCompliance = best[main, Own.FrameCompliance];
        double Within(double least, double error) => Math.Min(0.9, Math.Ceiling(100 * Math.Max(least, error)) / 100);
        bool lagLeads = rig.ActuatorLagMs / 1e3 > rig.Drive!.LagS();
        var tolerance = new RigTolerance(
            DelayCycles: stand.RunsFree || found.Timing!.SlipShare > 0 ? found.Timing!.DelaySpreadCycles(stand.PeriodS) : 0,
            ActuatorLag: lagLeads ? Usual : 0,
            FrameStiffness: Within(Usual, (2 * errors[Candidate.IndexOf(main, Own.FrameCompliance)]) + (DummyError / frameCompliance)))
        {
            VelocityGain = Within(Usual, 3 * found.ScaleError),
            DriveFrequency = lagLeads ? 0 : Usual,
            RamMass = !best.Anatomy.HasRam ? 0
                : unknowns.SeesTheRam(best.Anatomy) ? Within(MassTolerance, 4 * errors[(int)Shared.RamRate])
                : BlindMassTolerance,
            Unexplained = Unexplained.Bound([.. loaded.Values], certified),
        };
        RequireUseful(rig, tolerance, stand, found.Timing!);
        return new MachineModel(rig, tolerance, stiffness, frictionN, misfit, [.. loaded.Values]);
    }

    /// <summary>Where the bound is as large as the response, not even the sign of the response is known, and no loop can work at that frequency.</summary>
    internal static void RequireUseful(RigModel rig, RigTolerance tolerance, TestStand stand, SampleTiming timing)
    {
        var bound = tolerance.Unexplained!;
        double deadS = ((rig.DelayCycles + tolerance.DelayCycles + 0.5) * stand.PeriodS) + rig.RamLagS() + (rig.SensorLagMs / 1e3);
        int bands = 1 + bound.UpToHz.SkipLast(1).Count(hz => 2 * Math.PI * hz * deadS < WorkingRadiansPerDeadTime);
        var (upToHz, share) = bound.UpToHz.Zip(bound.Share).Take(bands).MaxBy(band => band.Second);
        if (share < UselessShare)
            return;
        throw new MeasurementException(
            $"up to {upToHz:0.#} Hz, where the loop has to work, the response is uncertain by {share:P0}, so no useful gain could be certified. "
            + Advice(timing, stand, "Look for friction, backlash or a noisy load cell, or raise --up-to-kn"));
    }

    /// <summary>A scan that beats distorts the response more than the press's own faults usually do, so it is the first thing to mend.</summary>
    private static string Advice(SampleTiming timing, TestStand stand, string otherwise) => !timing.Beats() ? otherwise
        : $"{otherwise}. But first, the rig's scan of {1e3 * timing.ScanS:0.##} ms beats against the cycle: make it shorter, or write "
            + $"control.period_us = {timing.CalmerPeriodUs(stand.PeriodS)}";

    private static void RequireAlikeRams(List<Spectrum> spectra)
    {
        var shares = spectra.Where(block => block.LoadMpa is null).SelectMany(block => block.Lines).Where(line => line.PositionMm.StandsOut(10))
            .Select(line => line.ApartMm.Value.Magnitude / line.PositionMm.Value.Magnitude).Order().ToList();
        if (shares.Count > 0 && shares[shares.Count / 2] > MostApart)
        {
            throw new MeasurementException(
                $"the two rams answer the same command {2 * shares[shares.Count / 2]:P0} apart, and the model has two that are alike. "
                + "Tune their drives alike, or drive one of them");
        }
    }

    private static void RequireExplained(
        double misfit, Comparison main, double machineMmPerMpa, ComplianceCurve compliance, TestStand stand, SampleTiming timing)
    {
        if (double.IsNaN(misfit))
        {
            throw new MeasurementException(
                "the response does not stand out from noise and distortion. "
                + Advice(timing, stand, "Raise --up-to-kn, or the limits on velocity and acceleration"));
        }

        // A resonance that the model lacks would move with the specimen, out of the band in which the bound allows for it.
        var clear = main.Measured.Lines.Zip(main.Model, main.Spring).Where(each => each.First.StressMpa.StandsOut()).ToList();
        bool lacksAPeak = clear.Exists(each => each.First.StressMpa.Value.Magnitude > LonePeak * Math.Max(each.Second.Magnitude, each.Third));
        if (misfit > MostMisfit || lacksAPeak)
        {
            var worst = clear.MaxBy(each => each.First.StressMpa.Value.Magnitude / Math.Max(each.Second.Magnitude, lacksAPeak ? each.Third : 0));
            throw new MeasurementException(
                $"no model of a drive, a ram and a frame explains the response: the best misses {misfit:P0} of it, and at {worst.First.Hz:0} Hz the "
                + $"press gives {worst.First.StressMpa.Value.Magnitude / worst.Second.Magnitude:0.#} times as much. "
                + Advice(timing, stand, "Look for a loose part, or a second resonance"));
        }

        double slow = compliance.At(main.Measured.LoadMpa!.Value) * stand.Driven.Rams(), quick = machineMmPerMpa + stand.Dummy.ComplianceMmPerMpa;
        if (Math.Abs(Math.Log(slow / quick)) > Math.Log(MostStaticMismatch))
        {
            throw new MeasurementException(
                $"under a slow load the machine gives {slow / quick:0.0} times as much as under a quick one. The dummy may be creeping or "
                    + "yielding; use a harder one");
        }
    }

    private static IEnumerable<(double, double, double)> DampingSeen(TestStand stand, List<Spectrum> spectra, ResponseFit fit, Candidate best, double[] errors)
    {
        for (int block = 0; block < spectra.Count; block++)
        {
            var (rig, response) = (best.RigIn(block, stand), fit.ResponseIn(block, best));
            var atTheRam = rig with { Drive = rig.Drive! with { Ram = rig.Drive.Ram! with { PositionAtMotor = false } } };
            double squares = spectra[block].Lines
                .Zip(response.On(atTheRam).PositionMm, (line, position) => Math.Pow(line.AmplitudeMmS * 2 * Math.PI * line.Hz * position.Magnitude, 2)).Sum();

            // A ram that glides meets its friction only when the excitation outruns the glide.
            double speedMmS = Math.Sqrt(squares / 2) * Math.Exp(Math.Min(10, Math.Pow(spectra[block].GlideMmS, 2) / squares));
            yield return (speedMmS, rig.Drive.Ram.DampingKnSM, errors[Candidate.IndexOf(block, Own.RamDamping)]);
        }
    }

    /// <summary>
    /// The responses give the stiffness at their loads most exactly. The slow sweep gives the shape of the curve: below them, and above, where
    /// the joints may still be bedding in.
    /// </summary>
    private static List<(double UpToKn, double StiffnessKnMm)> StiffnessCurve(
        TestStand stand, ComplianceCurve compliance, List<(double LoadMpa, RigModel Rig)> strong)
    {
        double areaMm2 = stand.Dummy.AreaMm2;
        int rams = stand.Driven.Rams();
        double FrameCompliance(RigModel rig) => 2 / rig.Frame!.StiffnessOn(areaMm2);
        var (highestMpa, highest) = strong.MaxBy(each => each.LoadMpa);
        double stillBedding = rams * (compliance.At(highestMpa) - compliance.LeastFrom(highestMpa));
        double least = Math.Min(strong.Min(each => FrameCompliance(each.Rig)), Math.Max(FrameCompliance(highest) - stillBedding, FrameCompliance(highest) / 2));
        double beside = stand.Dummy.ComplianceMmPerMpa + highest.ComplianceMmPerMpa(areaMm2) - FrameCompliance(highest);

        var stretches = new List<(double UpToKn, double StiffnessKnMm)>();
        for (int i = 0; i < compliance.UpToMpa.Length; i++)
        {
            double frame = (rams * compliance.MmPerMpa[i]) - beside;
            bool isStiffest = frame < least + (Usual * (least + beside)) || compliance.MmPerMpa[i] == compliance.MmPerMpa.Min();
            double stiffnessKnMm = Rounding.ToDigits(areaMm2 / (isStiffest ? least : frame) / 1e3, 3);
            if (stretches is [.., var last] && last.StiffnessKnMm == stiffnessKnMm)
                stretches.RemoveAt(stretches.Count - 1);
            stretches.Add((Rounding.ToDigits(compliance.UpToMpa[i] * areaMm2 / 1e3, 4), stiffnessKnMm));
        }

        return stretches;
    }

    private static RigModel Nominal(
        RigModel fitted, TestStand stand, Findings found, List<(double UpToKn, double StiffnessKnMm)> stiffness, double dampingKnSM)
    {
        double frameKnMm = 2 * stiffness.Max(stretch => stretch.StiffnessKnMm);
        double droppedMs = fitted.ActuatorLagMs < NegligibleLag * 1e3 * stand.PeriodS ? fitted.ActuatorLagMs : 0;
        var (drive, trim) = (fitted.Drive!, found.Trim!);
        return fitted with
        {
            ActuatorLagMs = fitted.ActuatorLagMs - droppedMs,
            SensorLagMs = fitted.SensorLagMs + droppedMs,
            PositionLagMs = fitted.PositionLagMs + droppedMs,
            Frame = new Frame(frameKnMm, frameKnMm * fitted.Frame!.DampingKnSM / fitted.Frame.StiffnessKnMm),
            Seating = stiffness.Count > 1 ? Seating.Of(stiffness) : null,
            Drive = drive with
            {
                VelocityGain = trim.Scale,
                ReturnVelocityGain = trim.ReturnScale,
                NullMmS = trim.NullMmS,
                DeadBandMmS = trim.DeadBandMmS,
                Ram = drive.Ram is not { } ram ? null
                    : ram with { DampingKnSM = Math.Max(dampingKnSM, 2e-3 * LeastDampingRatio * ram.ResonanceRadS(0) * ram.MassKg) },
            },
        };
    }
}
