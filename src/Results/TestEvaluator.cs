using Stressloop.Controller;
using Stressloop.Controller.Plans;
using static System.FormattableString;

namespace Stressloop.Results;

/// <summary>Takes a stroke's figures from its curve, and says whether the test was the one that was asked for.</summary>
public static class TestEvaluator
{
    /// <summary>With a rate sensitivity of 0.2, this much is 2 % of the flow stress.</summary>
    public const double MostRateErrorPercent = 10;

    public const double MostStressErrorPercent = 2;

    // The rams gather speed at the start of a step.
    private const double UnsteadyShare = 0.1;

    // A specimen that is met again shows its old strain at once; a new one starts within the noise of zero.
    private const double FormedBeforeStrain = 0.01;

    public static StrokeSummary Summarise(Stroke stroke, IReadOnlyList<CurvePoint> curve, DateTimeOffset armed)
    {
        var (specimen, shape) = (stroke.Revision.Specimen!, stroke.Revision.Plan.Law.Recipe!.Specimen);
        var touching = curve.Where(point => double.IsFinite(point.PlasticStrain)).ToList();
        var flowing = curve.Where(point => double.IsFinite(point.FlowStressMpa)).ToList();
        var steps = StepsOf(stroke, curve).ToList();
        bool wasFormed = touching is [{ PlasticStrain: > FormedBeforeStrain }, ..];

        // The rams' travel tells the specimen's length only while they bear on it.
        var loaded = touching.FindAll(point => point.StressMpa >= stroke.Revision.Plan.Law.Recipe.ContactMpa);
        double? strain = loaded.Count == 0 ? null : loaded[^1].PlasticStrain;
        var warnings = (stroke.End ?? (stroke.Cycles.Count > 0 ? stroke.Cycles[^1] : default)).Warnings;
        var measured = loaded.FindAll(point => double.IsFinite(point.TemperatureC));
        var reached = measured.Where(point => double.IsFinite(point.FlowStressMpa)).Concat(measured.OrderByDescending(point => point.ForceKn));
        var reasons = ReasonsAgainst(stroke, steps, warnings, touched: loaded.Count > 0, wasFormed).ToList();
        return new StrokeSummary
        {
            Format = StrokeSummary.CurrentFormat,
            Id = specimen.Id,
            Batch = specimen.Batch,
            Started = armed.AddSeconds(stroke.Cycles.Count > 0 ? stroke.Cycles[0].TimeS : stroke.End?.TimeS ?? 0),
            Simulated = stroke.Revision.Simulated,
            Valid = reasons.Count == 0,
            Reasons = reasons,
            Warnings = [.. warnings.Broken().Select(assumption => $"{assumption.WarningName}: {assumption.Advice}")],
            End = EndOf(stroke),
            Fault = stroke.End is { State: ControlState.Tripped } trip ? trip.Fault : null,
            Tension = shape.Tension,
            LengthMm = shape.LengthMm,
            AreaMm2 = specimen.AreaMm2,
            DieFriction = shape.Tension ? 0 : specimen.DieFriction,
            MachineMmPerKn = 1e3 * shape.FrameMmPerMpa / specimen.AreaMm2,
            TemperatureAskedC = specimen.TemperatureC,
            TemperatureReachedC = reached.Select(point => (double?)point.TemperatureC).FirstOrDefault(),
            LowestTemperatureC = measured.Min(point => (double?)point.TemperatureC),
            HighestTemperatureC = measured.Max(point => (double?)point.TemperatureC),
            EstimatedRiseK = flowing.Max(point => (double?)point.RiseK),
            PeakForceKn = curve.Max(point => (double?)point.ForceKn),
            FinalLengthMm = strain is { } made ? shape.LengthMm * shape.Stretch(shape.FormedMm(made)) : null,
            PlasticStrain = strain,
            ProofStressMpa = flowing.Count > 0 && !wasFormed ? flowing[0].FlowStressMpa : null,
            PeakFlowStressMpa = flowing.Max(point => (double?)point.FlowStressMpa),
            Steps = steps,
        };
    }

    private static StrokeEnd EndOf(Stroke stroke) => stroke.End switch
    {
        null => StrokeEnd.CutOff,
        { State: ControlState.Tripped } => StrokeEnd.Tripped,
        { } end => end.Buttons.HasFlag(Buttons.Stop) ? StrokeEnd.Stopped : StrokeEnd.Finished,
    };

    private static IEnumerable<StepResult> StepsOf(Stroke stroke, IReadOnlyList<CurvePoint> curve)
    {
        var recipe = stroke.Revision.Plan.Law.Recipe!;
        var rows = curve.Zip(stroke.Cycles, (point, cycle) => (Point: point, Cycle: cycle))
            .Where(row => row.Cycle.State == ControlState.Running && double.IsFinite(row.Point.TrueStrain));
        foreach (var inStep in rows.GroupBy(row => row.Point.Step).Select(group => group.ToList()))
        {
            var step = recipe.Steps[inStep[0].Point.Step];
            int skipped = (int)(UnsteadyShare * inStep.Count);
            var (from, to) = (inStep[skipped].Point, inStep[^(skipped + 1)].Point);
            if (step.Unloads() || to.TimeS == from.TimeS)
                continue;
            double squares = inStep.Average(
                row => Math.Pow((row.Point.StressMpa - row.Cycle.TargetMpa) / Math.Max(row.Cycle.TargetMpa, recipe.ContactMpa), 2));
            yield return new StepResult(
                from.Step + 1,
                inStep[0].Point.PlasticStrain,
                inStep[^1].Point.PlasticStrain,
                step.Kind == StepKind.StrainRate ? step.StrainRatePerS : null,
                (to.TrueStrain - from.TrueStrain) / (to.TimeS - from.TimeS),
                step.Kind.Traits().KeepsAStress ? 100 * Math.Sqrt(squares) : null);
        }
    }

    private static IEnumerable<string> ReasonsAgainst(Stroke stroke, List<StepResult> steps, Warnings warnings, bool touched, bool wasFormed)
    {
        (bool Applies, string Reason)[] findings =
        [
            (EndOf(stroke) == StrokeEnd.CutOff, "The controller ended during the stroke. The curve goes as far as it was saved."),
            (EndOf(stroke) == StrokeEnd.Tripped, $"The controller tripped: {stroke.End?.Fault.Name()}. {stroke.End?.Fault.Advice()}"),
            (EndOf(stroke) == StrokeEnd.Stopped, "It was stopped before the recipe's end."),
            (!touched, "The rams never loaded the specimen."),
            (wasFormed, "The specimen had been formed before."),
            (!stroke.Revision.Certified, "Its gain was not certified."),
            (warnings.HasFlag(Warnings.Temperature), "The specimen left its band of temperature."),
            (warnings.HasFlag(Warnings.PeaksMissed), "Its cycles missed their peaks."),
            (stroke.WasEdited, "The config was edited during the stroke."),
            (stroke.LostCycles > 0, $"{stroke.LostCycles} cycles could not be saved, because the disk was full or slow."),
        ];
        foreach (var finding in findings.Where(finding => finding.Applies))
            yield return finding.Reason;

        foreach (var step in steps)
        {
            if (step.RateAskedPerS is > 0 and double asked && 100 * Math.Abs((step.RateReachedPerS / asked) - 1) > MostRateErrorPercent)
                yield return Invariant($"Step {step.Step} reached a strain rate of {step.RateReachedPerS:G3}/s, where {asked}/s was asked for.");
            if (step.StressErrorPercent > MostStressErrorPercent)
                yield return Invariant($"Step {step.Step} missed its stress by {step.StressErrorPercent:0.0} % RMS.");
        }
    }
}
