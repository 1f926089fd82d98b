using System.Reflection;
using Stressloop.Controller;
using Stressloop.Recording;
using Stressloop.Results.Evidence;
using static System.FormattableString;

namespace Stressloop.Results;

/// <summary>A stroke, worked out.</summary>
public sealed record Evaluation(StrokeSummary Summary, IReadOnlyList<CurvePoint> Curve);

/// <summary>
/// Takes a stroke's figures from its curve and bounds their errors. It is valid only if the bounds are within the lab's tolerances, and the
/// test was the one that was asked for.
/// </summary>
public sealed class TestEvaluator
{
    // A specimen that is met again shows its old strain at once; a new one starts within the noise of zero.
    private const double FormedBeforeStrain = 0.01;

    // A smaller drift, or a lighter tool, is not worth a reader's time.
    private const double NoticeableDrift = 0.001, NoticeableKg = 0.5;

    private readonly Stroke stroke;
    private readonly Afterwards known;
    private readonly StrokeCurve curve;
    private readonly LengthEvidence? evidence;
    private readonly Caliper? caliper;
    private readonly ErrorBudget? budget;
    private readonly List<StepCheck> steps;
    private readonly TemperatureCheck temperature;

    private TestEvaluator(Stroke stroke, Afterwards known)
    {
        (this.stroke, this.known) = (stroke, known);
        var readings = new Readings(stroke.Revision, stroke.Cycles);
        known.Check(readings.Recipe.Specimen);
        curve = new StrokeCurve(readings, new ZeroLine(readings), known);
        if (curve.LastLoaded >= 0)
        {
            evidence = new LengthEvidence(curve);
            if (known.FinalLengthsMm.Count > 0)
            {
                caliper = new Caliper(curve, evidence, known);
                curve = new StrokeCurve(readings, curve.Zero, known with { LengthMm = caliper.LengthMm }, caliper.ExcessMm);
            }

            budget = new ErrorBudget(curve, caliper is null ? evidence.All() : [.. caliper.Doubts(), .. evidence.OfTheMachine()]);
        }

        (steps, temperature) = (StepCheck.AllOf(curve), new TemperatureCheck(curve));
    }

    private SpecimenFacts Specimen => stroke.Revision.Specimen!;

    private Warnings Warnings => stroke.End?.Warnings ?? curve.Readings.Warnings;

    private StrokeEnd End => stroke.End switch
    {
        null => StrokeEnd.CutOff,
        { State: ControlState.Tripped } => StrokeEnd.Tripped,
        { } end => end.Buttons.HasFlag(Buttons.Stop) ? StrokeEnd.Stopped : StrokeEnd.Finished,
    };

    private bool WasFormed => stroke.Cycles.Count > 0 && stroke.Cycles[0].Strain > FormedBeforeStrain;

    /// <param name="stroke">Of a metal.</param>
    /// <param name="armed">When its recording's clock began.</param>
    /// <param name="afterwards">What has been measured or corrected since.</param>
    /// <exception cref="Config.InputException">The recording has been altered, or what is known cannot be true of it.</exception>
    public static Evaluation Evaluate(Stroke stroke, DateTimeOffset armed, Afterwards? afterwards = null)
    {
        var evaluator = new TestEvaluator(stroke, afterwards ?? new Afterwards());
        return new Evaluation(evaluator.Summarise(armed) with { Afterwards = afterwards }, evaluator.curve.Points);
    }

    /// <summary>A bound keeps two digits, and is never rounded down.</summary>
    private static double Up(double bound) => bound > 0 && double.IsFinite(bound)
        ? Math.Round(Math.Ceiling(bound * Math.Pow(10, 1 - Math.Floor(Math.Log10(bound)))) / Math.Pow(10, 1 - Math.Floor(Math.Log10(bound))), 12)
        : bound;

    private static double? Up(double? bound) => bound is { } known ? Up(known) : null;

    private StrokeSummary Summarise(DateTimeOffset armed)
    {
        var (points, shape, revision) = (curve.Points, curve.Shape, stroke.Revision);
        var flowing = points.Where(point => double.IsFinite(point.FlowStressMpa)).ToList();
        double? strain = curve.LastLoaded < 0 ? null : points[curve.LastLoaded].PlasticStrain;
        var measured = points.Where((point, at) => curve.IsLoaded(at) && !curve.Readings.Step(at).FollowsExpansion() && double.IsFinite(point.TemperatureC))
            .ToList();
        var reached = measured.Where(point => double.IsFinite(point.FlowStressMpa)).Concat(measured.OrderByDescending(point => point.ForceKn));
        var hits = HitCheck.AllOf(curve);
        var reasons = Mishaps().Concat(TooUncertain()).Concat(temperature.Reasons).Concat(HitCheck.Reasons(hits))
            .Concat(steps.SelectMany(step => step.Reasons(Specimen.Tolerances, End == StrokeEnd.Finished))).ToList();

        // The controller cannot tell the heat of forming from a furnace that is too hot.
        var warnings = temperature is { BoundK: not null, Reasons: [] } ? Warnings & ~Warnings.Temperature : Warnings;
        var placement = WasFormed ? null : Placement.Of(Specimen.Population, points, budget?.StressPercent);
        return new StrokeSummary
        {
            Format = StrokeSummary.CurrentFormat,
            Id = Specimen.Id,
            Batch = Specimen.Batch,
            Notes = Specimen.Notes,
            ListDigest = Specimen.ListDigest,
            Started = armed.AddSeconds(stroke.Cycles.Count > 0 ? stroke.Cycles[0].TimeS : stroke.End?.TimeS ?? 0),
            Simulated = revision.Simulated,
            Valid = reasons.Count == 0,
            Reasons = reasons,
            Warnings = [.. warnings.Broken().Select(assumption => $"{assumption.WarningName}: {assumption.Advice}"), .. placement?.Warnings() ?? []],
            End = End,
            Fault = stroke.End is { State: ControlState.Tripped } trip ? trip.Fault : null,
            Tension = shape.Tension,
            LengthMm = shape.LengthMm,
            AreaMm2 = curve.AreaMm2,
            DieFriction = curve.DieFriction,
            MachineMmPerKn = 1e3 * shape.FrameMmPerMpa / Specimen.AreaMm2,
            TemperatureAskedC = (flowing.Count > 0 ? curve.Readings.Recipe.Steps[flowing[0].Step].TemperatureC : null) ?? Specimen.TemperatureC,
            TemperatureReachedC = reached.Select(point => (double?)point.TemperatureC).FirstOrDefault(),
            LowestTemperatureC = measured.Min(point => (double?)point.TemperatureC),
            HighestTemperatureC = measured.Max(point => (double?)point.TemperatureC),
            EstimatedRiseK = flowing.Max(point => (double?)point.RiseK),
            PeakForceKn = points.Max(point => (double?)point.ForceKn),
            FinalLengthMm = strain is { } made ? shape.LengthMm * shape.Stretch(shape.FormedMm(made)) : null,
            PlasticStrain = strain,
            ProofStressMpa = flowing.Count > 0 && !WasFormed ? ProofStressMpa(flowing[0]) : null,
            PeakFlowStressMpa = flowing.Max(point => (double?)point.FlowStressMpa),
            Steps = [.. steps.Select(step => step.Result)],
            Hits = hits,
            Uncertainty = Bounds(),
            Population = placement,
            TakenOnTrust = [.. OnTrust()],
            Corrections = [.. Corrections()],
            Tolerances = Specimen.Tolerances,
            Provenance = new Provenance(
                revision.ConfigPath, revision.Calibration, Specimen.Press.MachineFile, Specimen.Press.MachineDate, revision.Build,
                typeof(TestEvaluator).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion),
            FinalShape = shape.Tension ? null : known.ShapeOf(shape.LengthMm, curve.AreaMm2),
            Tensile = WasFormed ? null : TensileTest.Of(curve),
        };
    }

    // A hit passes the proof strain between two rows.
    private double? ProofStressMpa(CurvePoint first) => curve.Readings.Recipe.Steps[first.Step].Hit is null
        ? first.FlowStressMpa
        : HitCheck.EarlyStressMpa(curve, curve.Readings.Hits.First(hit => hit.Step == first.Step), StrokeCurve.ProofStrain);

    private Uncertainty? Bounds()
    {
        if (budget is null)
            return null;
        static double Part(List<(Doubt Doubt, double Size)> terms, string name) => terms.Where(term => term.Doubt.Name == name).Sum(term => term.Size);
        var sources = budget.OfStress.Concat(budget.OfStrain).Select(term => term.Doubt.Name).Distinct()
            .Select(name => new ErrorSource(name, Math.Round(Part(budget.OfStress, name), 3), Math.Round(Part(budget.OfStrain, name), 5)));
        var main = steps.MaxBy(step => step.Result.ToStrain - step.Result.FromStrain);
        return new Uncertainty(Up(budget.StressPercent), Up(budget.Strain), Up(main?.RateBoundPercent), Up(temperature.BoundK), [.. sources]);
    }

    // Written so that a bound that is no number is too wide.
    private IEnumerable<string> TooUncertain()
    {
        if (budget is null)
            yield break;
        var tolerances = Specimen.Tolerances;
        string? told = null;
        if (Up(budget.StressPercent) is { } percent && !(percent <= tolerances.StressPercent))
        {
            told = budget.OfStress.MaxBy(term => term.Size).Doubt.Finding;
            yield return Invariant($"The flow stress may be off by {percent} %, and {tolerances.StressPercent} % is allowed. {told}");
        }

        string finding = budget.OfStrain.MaxBy(term => term.Size).Doubt.Finding, cause = finding == told ? "" : $" {finding}";
        bool IsVague(StepCheck step) =>
            step.Result.RateAskedPerS > 0 && step.RateBoundPercent > tolerances.RatePercent
            && step.Result.ToStrain - step.Result.FromStrain > tolerances.Strain;
        if (!(Up(budget.Strain) <= tolerances.Strain))
            yield return Invariant($"The strain may be off by {Up(budget.Strain)}, and {tolerances.Strain} is allowed.{cause}");
        else if (steps.Find(IsVague) is { } step)
            yield return Invariant($"The rate of step {step.Result.Step} is known only to {Up(step.RateBoundPercent)} %.{cause}");
    }

    private IEnumerable<string> Mishaps()
    {
        const string Settle = "Commission the press again; or measure the final length, and give it to `stressloop evaluate`.";
        (bool Applies, string Reason)[] findings =
        [
            (End == StrokeEnd.CutOff, "The controller ended during the stroke. The curve goes as far as it was saved."),
            (End == StrokeEnd.Tripped, $"The controller tripped: {stroke.End?.Fault.Name()}. {stroke.End?.Fault.Advice()}"),
            (End == StrokeEnd.Stopped, "It was stopped before the recipe's end."),
            (curve.LastLoaded < 0, "The rams never loaded the specimen."),
            (curve.Readings.Fracture is { LoadCameBack: true }, "The load fell away and came back, so nothing broke. Check the load cell's cable."),
            (WasFormed, "The specimen had been formed before."),
            (!stroke.Revision.Certified, "Its gain was not certified."),
            (Warnings.HasFlag(Warnings.PeaksMissed), "Its cycles missed their peaks."),
            (Warnings.HasFlag(Warnings.Stiffness) && caliper is null, $"Machine and specimen were not as stiff as described. {Settle}"),
            (Warnings.HasFlag(Warnings.ZeroUnchecked) && !curve.Zero.IsRead, "The load cell's zero was never read. Begin with the rams clear of the specimen."),
            (stroke.WasEdited, "The config was edited during the stroke."),
            (stroke.LostCycles > 0, $"{stroke.LostCycles} cycles could not be saved, because the disk was full or slow."),
        ];
        return findings.Where(finding => finding.Applies).Select(finding => finding.Reason);
    }

    private IEnumerable<string> OnTrust()
    {
        (bool Applies, string What)[] items =
        [
            (true, "the load cell's scale"),
            (true, Invariant($"the cross-section of {curve.AreaMm2:G5} mm², as typed")),
            (!curve.Shape.Tension, curve.DieFriction > 0
                ? Invariant($"a die friction of {curve.DieFriction}, as stated")
                : "no friction at the dies: the flow stress is not corrected for any"),
            (true, "that the specimen keeps its volume and deforms evenly"),
            (curve.Readings.GaugeLengthMm is not null, "the extensometer's scale and gauge length"),
            (curve.Readings.HasBroken, "that the load went because the specimen broke, within its gauge length"),
            (evidence?.OffsetMm is null, Invariant($"the length of {curve.Shape.LengthMm:G5} mm, as typed")),
            (caliper is null, "the position's scale, and that the anvils keep their length, until the final length is measured"),
            (caliper is null && curve.Readings.Hits.Count > 0, "that the position did not slip slightly in a hit, until the final length is measured"),
            (Specimen.TemperatureC is not null && temperature.BoundK is null, "the temperature, which was not measured"),
            (temperature.BoundK is not null, "the thermocouple's calibration"),
        ];
        return items.Where(item => item.Applies).Select(item => item.What);
    }

    private IEnumerable<string> Corrections()
    {
        if (curve.LastLoaded >= 0 && curve.Points[curve.LastLoaded].DriftMpa is var mpa && Math.Abs(mpa) > NoticeableDrift * curve.LoadMpa.Max())
            yield return Invariant($"The load cell's zero had moved by {mpa * curve.AreaMm2 / 1e3:G2} kN at the end, which was taken out.");
        if (curve.Readings.Tool.Kg >= NoticeableKg)
            yield return Invariant($"The inertia of {curve.Readings.Tool.Kg:0.#} kg of tool, as weighed in free air, was taken out of the load.");
        if (curve.Anchors.Count > 0)
            yield return "The specimen's thermal expansion was taken out of the travel. Its size counts as typed.";
        foreach (string correction in caliper?.Corrections() ?? [])
            yield return correction;
    }
}
