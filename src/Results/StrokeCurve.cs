using Stressloop.Config;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Recording;

namespace Stressloop.Results;

/// <summary>
/// One cycle of a stroke. Loading is positive. The first five figures are as measured. The others are corrected, and NaN where they mean
/// nothing: while the rams are clear of the specimen, and for the flow stress also before yield, after necking and in steps that do not form it.
/// </summary>
/// <param name="TimeS">Since the start.</param>
/// <param name="Step">The index of the recipe's step.</param>
/// <param name="ForceKn">Tared.</param>
/// <param name="TravelMm">Of the driven rams together, since the start.</param>
/// <param name="StressMpa">Force over the initial area.</param>
/// <param name="LengthChangeMm">The specimen's own: travel since contact, less the machine's deflection, or from an extensometer.</param>
/// <param name="TrueStrain">Elastic and plastic.</param>
/// <param name="PlasticStrain">True.</param>
/// <param name="TrueStressMpa">Force over the present area, at constant volume.</param>
/// <param name="FlowStressMpa">That, less die friction.</param>
public readonly record struct CurvePoint(
    double TimeS, int Step, double ForceKn, double TravelMm, double StressMpa,
    double LengthChangeMm, double TrueStrain, double PlasticStrain, double TrueStressMpa, double FlowStressMpa)
{
    /// <summary>An estimate of what the work of forming has added to the temperature.</summary>
    public double RiseK { get; init; } = double.NaN;

    /// <summary>As measured; NaN without a thermocouple.</summary>
    public double TemperatureC { get; init; } = double.NaN;

    /// <summary>As measured; NaN without an extensometer.</summary>
    public double ExtensionMm { get; init; } = double.NaN;
}

/// <summary>Turns a stroke's readings into the specimen's strain and stress.</summary>
public sealed class StrokeCurve
{
    /// <summary>The plastic strain from which a metal counts as flowing, as for the proof stress.</summary>
    public const double ProofStrain = 0.002;

    // A tensile force that has fallen by this share has passed its peak, and not just its noise.
    private const double NeckingDrop = 0.02;
    private const int Refinements = 4;

    private readonly RecipePlan recipe;
    private readonly SpecimenFacts specimen;
    private readonly DrivenEnds driven;
    private readonly DieFriction friction;
    private readonly double? lengthPerGauge;
    private readonly IReadOnlyList<CycleRecord> cycles;
    private double? contactMm;
    private (double ChangeMm, double? ExtensionMm) before;

    private StrokeCurve(Revision revision, IReadOnlyList<CycleRecord> cycles)
    {
        this.cycles = cycles;
        (recipe, specimen, driven) = (revision.Plan.Law.Recipe!, revision.Specimen!, revision.Plan.Law.Driven);
        lengthPerGauge = revision.Plan.Law.StrainLoop?.LengthPerGauge;
        friction = new DieFriction(recipe.Specimen.Tension ? 0 : specimen.DieFriction, specimen.AreaMm2, recipe.Specimen.LengthMm);
    }

    public static CurvePoint[] Of(Stroke stroke)
    {
        var curve = new StrokeCurve(stroke.Revision, stroke.Cycles);
        if (stroke.Cycles.Any(cycle => cycle.Step >= curve.recipe.Steps.Length))
            throw new InputException("The recording has a step that its recipe lacks, so it has been altered.");
        CurvePoint[] points = [.. stroke.Cycles.Select(cycle => curve.Point(cycle, stroke.Cycles[0]))];
        if (curve.recipe.Specimen.Tension)
            EndAtNecking(points);
        curve.AddHeat(points);
        return points;
    }

    private static bool Forms(RecipeStep step) => step.Forms();

    private static void EndAtNecking(CurvePoint[] points)
    {
        var flowing = points.Where(point => double.IsFinite(point.FlowStressMpa)).DefaultIfEmpty().ToList();
        var peak = flowing.MaxBy(point => point.ForceKn);
        bool necks = flowing.Exists(point => point.PlasticStrain > peak.PlasticStrain + ProofStrain && point.ForceKn < (1 - NeckingDrop) * peak.ForceKn);
        for (int at = 0; necks && at < points.Length; at++)
        {
            if (points[at].TimeS > peak.TimeS)
                points[at] = points[at] with { FlowStressMpa = double.NaN };
        }
    }

    // Each step has a rate of its own, and so keeps its own share of the heat.
    private void AddHeat(CurvePoint[] points)
    {
        double riseK = 0;
        foreach (var step in points.Index().Where(each => double.IsFinite(each.Item.FlowStressMpa)).GroupBy(each => each.Item.Step).ToList())
        {
            var (first, last) = (step.First().Item, step.Last().Item);
            double rate = last.TimeS > first.TimeS ? (last.PlasticStrain - first.PlasticStrain) / (last.TimeS - first.TimeS) : 0;
            double[] rise = FormingHeat.RiseK(
                [.. step.Select(each => each.Item.PlasticStrain - first.PlasticStrain)], [.. step.Select(each => each.Item.FlowStressMpa)],
                rate, specimen.HeatCapacityJCm3K);
            foreach (var ((at, point), added) in step.Zip(rise))
                points[at] = point with { RiseK = riseK + added };
            riseK += rise[^1];
        }
    }

    private CurvePoint Point(in CycleRecord cycle, in CycleRecord first)
    {
        double stressMpa = Sum(cycle.StressMpa) / driven.Rams(), positionMm = Sum(cycle.PositionMm);
        var point = new CurvePoint(
            (cycle.TimeNs - first.TimeNs) / 1e9, cycle.Step, stressMpa * specimen.AreaMm2 / 1e3, positionMm - Sum(first.PositionMm), stressMpa,
            double.NaN, double.NaN, double.NaN, double.NaN, double.NaN)
        {
            TemperatureC = cycle.TemperatureC ?? double.NaN,
            ExtensionMm = cycle.ExtensionMm ?? double.NaN,
        };
        var (step, shape) = (recipe.Steps[cycle.Step], recipe.Specimen);
        bool mayHaveLetGo = step.Controls() == ControlMode.Position && stressMpa < recipe.ContactMpa;
        if (step.IsFreeTravel() || mayHaveLetGo)
        {
            before.ExtensionMm = null;
            return point;
        }

        // Without a loading curve that begins in free air, the controller's strain says where the unloaded specimen's face was.
        double faceMm = positionMm - MachineMm(stressMpa);
        contactMm ??= RecordedContactMm(cycle) ?? faceMm - shape.FormedMm(cycle.Strain) - ElasticMm(stressMpa, shape.FormedMm(cycle.Strain));

        // Only while a loop is closed on the extensometer is it checked against the rams. The travel goes on from where it leaves off.
        if (step.Controls() == ControlMode.Strain && lengthPerGauge * (cycle.ExtensionMm - before.ExtensionMm) is { } moreMm && double.IsFinite(moreMm))
            contactMm = faceMm - before.ChangeMm - moreMm;
        double changeMm = faceMm - contactMm.Value, formedMm = changeMm;
        before = (changeMm, cycle.ExtensionMm);
        for (int round = 0; round < Refinements; round++)
            formedMm = changeMm - ElasticMm(stressMpa, formedMm);

        double plastic = shape.Strain(formedMm), trueMpa = stressMpa * shape.Stretch(formedMm);
        bool flows = plastic >= ProofStrain && Forms(step) && cycle.State == Controller.ControlState.Running;
        return point with
        {
            LengthChangeMm = changeMm,
            TrueStrain = shape.Strain(changeMm),
            PlasticStrain = plastic,
            TrueStressMpa = trueMpa,
            FlowStressMpa = flows ? trueMpa / friction.Factor(plastic) : double.NaN,
        };
    }

    private double? RecordedContactMm(CycleRecord bearing)
    {
        double formedMm = recipe.Specimen.FormedMm(cycles[0].Strain);
        var search = cycles.TakeWhile(cycle => cycle.Index < bearing.Index);
        return ContactPoint.Of(search, bearing, recipe, driven, mpa => MachineMm(mpa) + ElasticMm(mpa, formedMm)) - formedMm;
    }

    private double MachineMm(double stressMpa) => (recipe.Specimen.FrameMmPerMpa * stressMpa) + (recipe.SeatingMm?.At(stressMpa) ?? 0);

    private double ElasticMm(double stressMpa, double formedMm) =>
        stressMpa * recipe.Specimen.ElasticMmPerMpa * Math.Pow(recipe.Specimen.Stretch(formedMm), 2);

    private double Sum(Ends values) => values.Only(driven).Left + values.Only(driven).Right;
}
