using Stressloop.Commissioning.Measuring;
using Stressloop.Config;
using Stressloop.Controller.Plans;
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

        // A position loop would have hidden a null or a dead band.
        bool isOpen = found.Trim!.NullMmS != Ends.Zero || found.Trim.DeadBandMmS != Ends.Zero;
        var best = search.Best(Anatomy.All.Where(anatomy => !(isOpen && anatomy.HasPositionLoop)));
        double[] errors = search.Fine.Errors(best);

        Comparison Compare(int block) => Comparison.Of(spectra[block], best.RigIn(block, stand), search.Fine.ResponseIn(block, best), stand);
        var loaded = Enumerable.Range(0, spectra.Count).Where(block => spectra[block].LoadMpa is not null).ToDictionary(block => block, Compare);
        double misfit = Unexplained.Typical(loaded[main]);
        RequireExplained(misfit, loaded[main], best.RigIn(main, stand).ComplianceMmPerMpa(stand.Dummy.AreaMm2), compliance, stand);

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
            ActuatorLag: lagLeads ? Usual : 0,
            FrameStiffness: Within(Usual, (2 * errors[Candidate.IndexOf(main, Own.FrameCompliance)]) + (DummyError / frameCompliance)))
        {
            VelocityGain = Usual,
            DriveFrequency = lagLeads ? 0 : Usual,
            RamMass = !best.Anatomy.HasRam ? 0
                : unknowns.SeesTheRam(best.Anatomy) ? Within(MassTolerance, 4 * errors[(int)Shared.RamRate])
                : BlindMassTolerance,
            Unexplained = Unexplained.Bound([.. loaded.Values], certified),
        };
        return new MachineModel(rig, tolerance, stiffness, frictionN, misfit, [.. loaded.Values]);
    }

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

    private static void RequireExplained(double misfit, Comparison main, double machineMmPerMpa, ComplianceCurve compliance, TestStand stand)
    {
        if (double.IsNaN(misfit))
            throw new MeasurementException(
                "the response does not stand out from noise and distortion. Raise --up-to-kn, or the limits on velocity and acceleration");

        // A resonance that the model lacks would move with the specimen, out of the band in which the bound allows for it.
        var clear = main.Measured.Lines.Zip(main.Model, main.Spring).Where(each => each.First.StressMpa.StandsOut()).ToList();
        bool lacksAPeak = clear.Exists(each => each.First.StressMpa.Value.Magnitude > LonePeak * Math.Max(each.Second.Magnitude, each.Third));
        if (misfit > MostMisfit || lacksAPeak)
        {
            var worst = clear.MaxBy(each => each.First.StressMpa.Value.Magnitude / Math.Max(each.Second.Magnitude, lacksAPeak ? each.Third : 0));
            throw new MeasurementException(
                $"no model of a drive, a ram and a frame explains the response: the best misses {misfit:P0} of it, and at {worst.First.Hz:0} Hz the "
                + $"press gives {worst.First.StressMpa.Value.Magnitude / worst.Second.Magnitude:0.#} times as much. Look for a loose part, or a "
                    + "second resonance");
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
    private static List<(double UpToKn, double StiffnessKnMm)> StiffnessCurve(TestStand stand, ComplianceCurve compliance, List<(double LoadMpa, RigModel Rig)> strong)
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
            Frame = new Frame(frameKnMm, frameKnMm * fitted.Frame!.DampingKnSM / fitted.Frame.StiffnessKnMm),
            Seating = stiffness.Count > 1 ? Seating.Of(stiffness) : null,
            Drive = drive with
            {
                VelocityGain = trim.Scale,
                NullMmS = trim.NullMmS,
                DeadBandMmS = trim.DeadBandMmS,
                Ram = drive.Ram is not { } ram ? null
                    : ram with { DampingKnSM = Math.Max(dampingKnSM, 2e-3 * LeastDampingRatio * ram.ResonanceRadS(0) * ram.MassKg) },
            },
        };
    }
}
