using Stressloop.Controller;
using Stressloop.Controller.Plans;
using Stressloop.Results.Evidence;
using static System.FormattableString;

namespace Stressloop.Results;

/// <summary>What a stroke shows of the errors in its specimen's length. It needs one that was loaded.</summary>
internal sealed class LengthEvidence
{
    private const string Settle = "Measure the final length, and give it to `stressloop evaluate`.";

    // No metal flows under this share of the load that it bears at this strain. What gives there is something else, such as a foil, and it goes
    // on giving this many times as much, hidden in the flow.
    private const double FootShare = 0.25, FootStrain = 0.05, CrushOverFoot = 8;

    // A ramp of stress gives a hot metal the time to creep, and so do rams that still have less than this share of their speed.
    private const double CreepingFootShare = 0.2, SlowShare = 0.15;

    // How well a machine's stiffness, its seating, a modulus and a sensor's lag are known at best.
    private const double LeastStiffnessDoubt = 0.05, SeatingDoubt = 0.1, ModulusDoubt = 0.1, LagDoubt = 0.5;

    // A hot metal goes on flowing above this share of the load that it is unloaded from, and what it flows below hides some of an error.
    private const double ElasticShare = 0.6, UnloadingMargin = 1.5;
    private const int UnloadingLevels = 6;

    // An error of this share of the travel hides in any drive.
    private const double UnseenShare = 0.002;

    // Shoulders take travel that an extensometer does not see.
    private const double ShoulderShare = 0.3;

    private readonly StrokeCurve curve;
    private readonly Readings readings;
    private readonly ContactPoint contact;
    private readonly DriveCheck drive;

    // By row: the travel and the deflection that count, being those that an extensometer did not measure, and how far it strayed from the rams.
    private readonly double[] ungaugedMm, strayMm;

    public LengthEvidence(StrokeCurve curve)
    {
        (this.curve, readings, contact) = (curve, curve.Readings, curve.Contact!.Value);
        drive = new DriveCheck(readings, curve.LoadMpa);
        (ungaugedMm, strayMm) = (new double[readings.Count], new double[readings.Count]);
        double gaugedMm = 0, ramsMm = 0;
        for (int at = contact.Row + 1; at < readings.Count; at++)
        {
            double movedMm = readings.Mm[at] - readings.Mm[at - 1], changeMm = curve.Points[at].LengthChangeMm - curve.Points[at - 1].LengthChangeMm;
            bool isGauged = curve.IsGauged(at) && double.IsFinite(changeMm);
            ungaugedMm[at] = ungaugedMm[at - 1] + (isGauged ? 0 : movedMm);
            double deflectedMm = readings.MachineMm(curve.LoadMpa[at]) - readings.MachineMm(curve.LoadMpa[at - 1]);
            if (isGauged)
                (gaugedMm, ramsMm) = (gaugedMm + changeMm, ramsMm + movedMm - deflectedMm);
            double allowedMm = readings.MachineMm(Math.Abs(curve.LoadMpa[at])) + (curve.Shape.Tension ? ShoulderShare * Math.Abs(ramsMm) : 0);
            strayMm[at] = isGauged ? Math.Max(0, Math.Abs(gaugedMm - ramsMm) - allowedMm - readings.ResolutionMm) : strayMm[at - 1];
        }

        (FootMpa, FootMm) = Foot();
        OffsetMm = curve.Shape.Tension || readings.Recipe.GapMm is not { } gapMm ? null
            : contact.Mm - gapMm - (readings.Recipe.Specimen.LengthMm - curve.Shape.LengthMm);
        Travel = TravelDoubt();
    }

    /// <summary>How much later than the specimen's height says the rams met it; null if the recipe does not say where.</summary>
    public double? OffsetMm { get; }

    /// <summary>A load under which the metal did not flow yet.</summary>
    public double FootMpa { get; }

    /// <summary>What had given by then, beyond the doubt about the machine.</summary>
    public double FootMm { get; }

    /// <summary>The doubt about the position itself.</summary>
    public Doubt Travel { get; }

    private Doubt Crush => new(
        "foot",
        Invariant($"Something gave {1e3 * FootMm:F0} µm under a load that the metal bears, such as a foil, a burr or loose tooling. {Settle}"),
        _ => CrushOverFoot * FootMm);

    /// <summary>How far the deflection of frames and joints may be off under a load.</summary>
    public static double MachineDoubtMm(Readings readings, double loadMpa)
    {
        double share = readings.Warnings.HasFlag(Warnings.Stiffness) ? 1 : Math.Max(LeastStiffnessDoubt, readings.Press.StiffnessTolerance);
        return (Math.Abs(loadMpa) * share * readings.Recipe.Specimen.FrameMmPerMpa) + (SeatingDoubt * readings.SeatingMm(Math.Abs(loadMpa)));
    }

    /// <summary>Those that no caliper settles.</summary>
    public IEnumerable<Doubt> OfTheMachine()
    {
        yield return new Doubt(
            "contact",
            "The rams met the specimen between two samples, or the position's steps are coarse. Touch more slowly.",
            at => contact.DoubtMm + ((curve.IsGauged(at) ? 1 : 2) * readings.ResolutionMm));
        yield return new Doubt(
            "lag",
            "The load's reading trails the position too far for this speed. Open the amplifier's filter and commission the press again, or lower the rate.",
            at => curve.IsGauged(at) ? 0 : LagDoubt * Math.Abs(readings.Press.SensorLagS * readings.VelocityMmS(at)))
        {
            IsIndependent = true,
        };

        var shown = UnloadingError();
        yield return new Doubt(
            "stiffness",
            "The machine's deflection is not known well enough, or the unloading shows another. Commission the press again, and check the modulus.",
            at => curve.LoadMpa[at] is var mpa && curve.IsGauged(at)
                ? ModulusDoubt * Math.Abs(curve.ElasticMm(mpa, curve.FormedMm(at)))
                : DeflectionDoubtMm(mpa) + (UnloadingMargin * shown(mpa)));
    }

    /// <summary>Every one, for a specimen that has not been measured afterwards.</summary>
    public IEnumerable<Doubt> All() => [Travel, Crush, Height(), .. OfTheMachine()];

    // A wrong initial height changes the strain as this much of length would.
    private Doubt Height()
    {
        double offMm = Math.Abs(OffsetMm ?? 0) + Caliper.ReadingMm;
        double Now(int at) => curve.Shape.LengthMm * curve.Shape.Stretch(curve.FormedMm(at));
        string finding = OffsetMm is { } mm && Math.Abs(mm) > Caliper.ReadingMm
            ? Invariant($"The rams met the specimen {Math.Abs(mm):F2} mm {(mm > 0 ? "later" : "earlier")} than its length says: ")
                + $"that or the reference is wrong. {Settle}"
            : "The specimen is too short for its length to be measured well enough.";
        return new Doubt("height", finding, at => offMm * Math.Abs(curve.FormedMm(at)) / curve.Shape.LengthMm * Now(at) / Math.Max(offMm, Now(at) - offMm));
    }

    private double DeflectionDoubtMm(double loadMpa) => MachineDoubtMm(readings, loadMpa) + (Math.Abs(loadMpa) * ModulusDoubt * curve.Shape.ElasticMmPerMpa);

    private Doubt TravelDoubt()
    {
        double tolerance = Math.Min(1, readings.Plan.Monitors.GainTolerance), off = Math.Abs(drive.Gain - 1);
        bool isOff = off > tolerance || readings.Warnings.HasFlag(Warnings.DriveGain), isEcho = drive.IsEcho;
        double scale = isEcho ? tolerance : isOff ? Math.Max(off, tolerance) : UnseenShare;
        double[] unexplainedMm = new double[readings.Count], hiddenMm = drive.HiddenMm(contact.Row), slippedMm = new double[readings.Count];
        for (int at = contact.Row + 1; at < readings.Count; at++)
        {
            double moreMm = curve.IsGauged(at) ? 0 : drive.UnexplainedMm(contact.Row, at) - drive.UnexplainedMm(contact.Row, at - 1);
            unexplainedMm[at] = unexplainedMm[at - 1] + moreMm;

            // A hit never lets the drive settle, so its own commands say nothing of a slight slip.
            slippedMm[at] = readings.Hits.Count > 0 ? drive.SlipInHits * Math.Abs(ungaugedMm[at])
                : slippedMm[at - 1] + (curve.IsGauged(at) ? 0 : hiddenMm[at] - hiddenMm[at - 1]);
        }

        double mostMm = unexplainedMm.Take(curve.LastLoaded + 1).Max(Math.Abs);
        string finding = isEcho ? "No sensor measures the position, so the travel is only what was commanded."
            : isOff ? Invariant($"In free air the position moved {drive.Gain:F2} times as far as commanded: its scale is wrong, or the drive has changed.")
            : drive.SlipInHits > 0 ? "In free air the position follows the commands otherwise after the hit than before: it slips, or the drive has changed."
            : slippedMm[curve.LastLoaded] > Math.Max(mostMm, strayMm[curve.LastLoaded])
                ? Invariant($"The drive follows its commands too loosely to rule out that the position slipped by {slippedMm[curve.LastLoaded]:G2} mm.")
            : strayMm[curve.LastLoaded] > mostMm ? Invariant($"The extensometer and the rams' travel differ by {strayMm[curve.LastLoaded]:F3} mm too much.")
            : Invariant($"The position and the commands part by up to {mostMm:G2} mm: the sensor slips or jumps, or the drive has changed or is at its limit.");
        return new Doubt("travel", $"{finding} {Settle}", at => Math.Max(scale * Math.Abs(ungaugedMm[at]), slippedMm[at])
            + Math.Abs(unexplainedMm[at]) + strayMm[at]);
    }

    private (double Mpa, double Mm) Foot()
    {
        var loading = new Rows(contact.Row, curve.LastLoaded + 1);
        int flowing = loading.Each.FirstOrDefault(at => curve.Points[at].PlasticStrain >= FootStrain, -1);
        if (flowing < 0)
            return (0, 0);
        double creepingMpa = CreepingFootShare * curve.LoadMpa[flowing];
        int loaded = loading.Each.First(at => at == flowing || curve.LoadMpa[at] > creepingMpa);
        bool hadTime = readings.Step(flowing).Controls() == ControlMode.Stress || readings.VelocityMmS(loaded) < SlowShare * readings.VelocityMmS(flowing);
        double footMpa = hadTime ? creepingMpa : FootShare * curve.LoadMpa[flowing];

        // Noise alone must not end the foot.
        double endMpa = footMpa + curve.Zero.NoiseMpa;
        int last = loading.Each.First(at => at == flowing || curve.LoadMpa[at] > endMpa) - 1;
        if (last <= contact.Row)
            return (footMpa, 0);

        double loadMpa = curve.LoadMpa[last], allowedMm = contact.DoubtMm + (2 * readings.ResolutionMm) + DeflectionDoubtMm(loadMpa);
        if (readings.Step(last).Hit is null)
            return (loadMpa, Math.Max(0, curve.FormedMm(last) - curve.FormedMm(contact.Row) - allowedMm));

        // A load that rises within one sample shows its lag only as a blur. What crept before the run-up is the metal's own.
        double beforeMm = curve.Shape.FormedMm(curve.StrainBefore(readings.Hits[0].Loaded.From));
        allowedMm += Math.Abs(readings.Press.SensorLagS * readings.VelocityMmS(last));
        return (loadMpa, Math.Max(0, curve.FormedMm(last) - beforeMm - allowedMm));
    }

    /// <summary>
    /// Unloading undoes no plastic strain. Where it seems to, the machine gives more than it was taken to, or the load was higher than it read.
    /// </summary>
    /// <returns>The error in the deflection, by the load.</returns>
    private Func<double, double> UnloadingError()
    {
        var rows = curve.Steps().LastOrDefault(each => readings.Step(each.From).Unloads() && curve.IsLoaded(each.From));
        if (rows.Count == 0)
            return _ => 0;
        double widthMpa = ElasticShare * curve.LoadMpa[rows.From] / UnloadingLevels;
        var levels = rows.Each.Where(curve.IsLoaded).GroupBy(at => (int)(curve.LoadMpa[at] / widthMpa)).Where(level => level.Key < UnloadingLevels)
            .OrderBy(level => level.Key).Select(level => (Mpa: level.Average(at => curve.LoadMpa[at]), Mm: level.Average(curve.FormedMm))).ToList();
        if (levels.Count < 2)
            return _ => 0;
        var shown = new Polyline([.. levels.Select(level => level.Mpa)], [.. levels.Select(level => Math.Max(0, level.Mm - levels[0].Mm))]);

        // Contact lies below the lowest level, and what gives in between is not seen.
        double firstMm = shown.Y[1] * Math.Max(0, shown.X[0] - readings.Recipe.ContactMpa) / (shown.X[1] - shown.X[0]);
        return mpa => (firstMm * Math.Clamp(mpa / shown.X[0], 0, 1)) + (shown.At(mpa) * Math.Max(1, mpa / shown.X[^1]));
    }
}
