using Stressloop.Fit.Reading;
using Stressloop.Results;
using static System.FormattableString;

namespace Stressloop.Fit.Curves;

/// <summary>
/// Goes from a test's record to its flow curve as far as the file and the options allow, and lists what is missing for the rest.
/// </summary>
internal sealed class CurveBuilder
{
    private const double MaxTrueStrain = 20;

    private readonly ReadOptions options;
    private readonly Findings findings;
    private readonly CleanRecord clean;
    private readonly string name;
    private readonly bool insisted;
    private readonly TestRecord record;

    public CurveBuilder(TestRecord asRead, ReadOptions options)
    {
        this.options = options;
        name = asRead.Name.Length > 0 ? asRead.Name : Path.GetFileName(asRead.File);
        insisted = options.Keep.Any(kept => ReadOptions.Names(kept, asRead.File, name));
        findings = new Findings(insisted);
        clean = Cleaning.Clean(asRead, findings);

        // Going on with the travel asks what the columns hold, so the record must be there first.
        record = clean.Record;
        record = WithGaugeContinued();
    }

    public Curve Build(int number, double? givenTemperatureC, double? givenRatePerS)
    {
        double[] load = record.Load.Values;
        var hit = record.Deformation is null || load.Max() <= 0
            ? new Hit(0, load.Length - 1, load.Length - 1)
            : Hit.Find(load, record.Deformation.Values);
        var checks = new CrossChecks(record, hit, options, findings);
        double[]? stress = Stress(), strain = Strain(hit);
        (Measure Strain, Measure Stress)? measures = stress is null || strain is null ? null : Measures(checks);
        var (trueStrain, trueStress) = measures is { } known ? AsTrue(strain!, stress![hit.Rows], known) : default;
        var stressMeasure = measures?.Stress ?? (record.Load.Role == Role.Force ? Measure.Engineering : Stated(record.Load));
        var flow = trueStrain is null ? null : Flow(trueStrain, trueStress!, hit, checks);
        var conditions = new TestConditions(record, hit, findings);
        double? temperature = givenTemperatureC ?? conditions.Temperature(flow), rate = givenRatePerS ?? conditions.Rate(trueStrain);
        foreach (var channel in new[] { record.Load, record.Deformation }.Where(channel => channel is { UnitAssumed: true }))
            findings.Assumptions.Add($"{channel!.Heading} has no unit: assumed {channel.Unit.Name} (--unit)");
        return new Curve
        {
            Number = number,
            File = record.File,
            Name = name,
            FirstLine = record.FirstLine,
            Rows = record.Rows,
            PeakStressMpa = stress?.Max(),
            StressMeasure = stressMeasure,
            PeakForceN = record.Load.Role == Role.Force ? load.Max() : null,
            TemperatureC = temperature,
            RatePerS = rate,
            AsRead = AsRead(stress, stressMeasure, flow is null ? 0..0 : hit.First..(hit.First + trueStrain!.Length)),
            Flow = flow,
            Notes = [.. findings.Notes.Distinct()],
            Assumptions = [.. findings.Assumptions.Distinct()],
            Needs = [.. findings.Needs.Concat(findings.Doubts).Distinct()],
            IsInDoubt = findings.Doubts.Count > 0 && findings.Needs.Count == 0,
            IsKept = insisted,
        };
    }

    private double? Area() => options.AreaMm2 ?? findings.Take(record.Facts.AreaMm2, "area", "mm²");

    private double? Length() => options.LengthMm ?? findings.Take(record.Facts.LengthMm, "length", "mm");

    private TestKind? Test() => options.Test
        ?? Vocabulary.TestKindIn($"{record.Load.Heading.Words} {record.Deformation?.Heading.Words}")
        ?? (clean.LoadSign < 0 ? TestKind.Compression : record.Facts.Test ?? Vocabulary.TestKindIn(Vocabulary.Fold(name)));

    private Measure? Stated(Column channel) =>
        channel.Role is Role.Force or Role.Travel ? null : options.Measure ?? Vocabulary.MeasureOf(channel.Heading);

    private TestRecord WithGaugeContinued()
    {
        if (GaugeRemoval.Find(record) is not { } removal)
            return record;
        var gauge = record.Deformation!;

        // Only an engineering strain is linear in the travel. A gauge that is taken off is an extensometer, in tension.
        int sign = (Stated(gauge) == Measure.True && gauge.Role == Role.Strain, Test()) switch { (false, _) => 0, (_, TestKind.Compression) => -1, _ => 1 };
        double[] linear = sign == 0 ? gauge.Values : Array.ConvertAll(gauge.Values, strain => sign * (Math.Exp(sign * strain) - 1));
        double? measured = removal.Ratio(linear, record.Load.Values);
        if ((measured ?? (gauge.Role == Role.Travel ? 1 : 1 / Length())) is not { } ratio)
        {
            findings.Needs.Add($"the specimen's length, to go on with {removal.Travel.Heading} where {gauge.Heading} stops: --length-mm");
            return record;
        }

        findings.Assume($"{gauge.Heading} stops while the test runs on: went on with {removal.Travel.Heading}, "
            + (measured is null ? "taking all of it for the gauge length's" : "scaled as the two moved just before"));
        linear = removal.Continue(linear, ratio);
        double[] values = sign == 0 ? linear : Array.ConvertAll(linear, strain => sign * Math.Log(Math.Max(1e-9, 1 + (sign * strain))));
        return record.Map(channel => ReferenceEquals(channel, gauge) ? values : channel.Values);
    }

    private RawCurve AsRead(double[]? stress, Measure? measure, Range taken)
    {
        var (label, x) = record.Deformation is { } deformation ? (deformation.Role == Role.Strain ? "strain" : "travel (mm)", deformation.Values)
            : record.Channels.TryGetValue(Role.Time, out var time) ? ("time (s)", time.Values)
            : ("row", [.. Enumerable.Range(1, record.Load.Values.Length).Select(row => (double)row)]);
        string load = stress is null ? "force (N)" : measure is null ? "stress as read (MPa)" : $"{measure.ToString()!.ToLowerInvariant()} stress (MPa)";
        return new RawCurve(label, x, load, stress ?? record.Load.Values, taken);
    }

    private double[]? Stress()
    {
        if (record.Load.Role == Role.Stress)
            return record.Load.Values;
        if (Area() is { } area)
            return Array.ConvertAll(record.Load.Values, force => force / area);
        findings.Needs.Add("the specimen's initial cross-section, to turn force into stress: --area-mm2 or --diameter-mm");
        return null;
    }

    private double[]? Strain(Hit hit)
    {
        if (record.Deformation is not { } deformation)
        {
            findings.Needs.Add(record.Question ?? "a column of strain or travel: --column strain=N or --column travel=N");
            return null;
        }

        bool isTravel = deformation.Role == Role.Travel;
        if ((isTravel ? Length() : 1) is not { } length)
        {
            findings.Needs.Add("the specimen's initial height or gauge length, to turn travel into strain: --length-mm");
            return null;
        }

        if (isTravel && clean.Unsettled > 0 && hit.First == 0 && record.Load.Values[0] > 0.25 * record.Load.Values.Max())
            findings.Doubt($"the specimen was under load before {deformation.Heading} had settled, so its zero is not known", "--column strain=N");

        // A tabulated curve may well start at some strain; a record's zero is wherever the hit starts.
        double zero = isTravel || StartsFromRest(hit) ? deformation.Values[hit.First] : 0;
        return Array.ConvertAll(deformation.Values[hit.Rows], value => (value - zero) / length);
    }

    private bool StartsFromRest(Hit hit)
    {
        double share = record.Load.Values[hit.First] / record.Load.Values[hit.Rows].Max();

        // A preload hides the start of the elastic line. A tabulated curve starts at yield.
        double highest = hit.First > 0 ? 0.7 : record.Deformation!.Role == Role.Travel ? 0.5 : 0.1;
        return share < highest;
    }

    /// <summary>At constant volume, and in tension only up to the largest force, where the specimen starts to neck.</summary>
    private (double[]? Strain, double[]? Stress) AsTrue(double[] strain, double[] stress, (Measure Strain, Measure Stress) measures)
    {
        var (strainMeasure, stressMeasure) = measures;
        if (strainMeasure == Measure.True && stressMeasure == Measure.True)
            return (strain, stress);
        if (Test() is not { } test)
        {
            findings.Needs.Add("the kind of test, to turn engineering into true values: --test compression or --test tension");
            return default;
        }

        int sign = test == TestKind.Tension ? 1 : -1;
        if (strainMeasure == Measure.Engineering && sign * strain.Max() <= -1)
        {
            findings.Needs.Add(Invariant(
                $"a right length or unit, since it is compressed by {strain.Max():P0} of its height: --length-mm, --unit or --measure"));
            return default;
        }

        double[] trueStrain = strainMeasure == Measure.True ? strain : Array.ConvertAll(strain, e => sign * Math.Log(1 + (sign * e)));
        double[] trueStress = stressMeasure == Measure.True ? stress : [.. stress.Zip(trueStrain, (s, e) => s * Math.Exp(sign * e))];
        bool necks = test == TestKind.Tension && stressMeasure == Measure.Engineering;
        int count = necks ? Array.IndexOf(stress, stress.Max()) + 1 : stress.Length;
        string kind = test.ToString().ToLowerInvariant();
        findings.Notes.Add($"engineering values turned into true ones for {kind}{(necks ? ", up to the largest force" : "")}");
        if (options.Test is null)
            findings.Assumptions.Add($"taken for {kind}, by the file's words or the sign of its load (--test)");
        return (trueStrain[..count], trueStress[..count]);
    }

    private (Measure Strain, Measure Stress) Measures(CrossChecks checks)
    {
        var (deformation, load) = (record.Deformation!, record.Load);
        bool isRaw = deformation.Role == Role.Travel || load.Role == Role.Force;
        var stated = Stated(deformation) ?? Stated(load);
        var shown = stated is null ? checks.StressMeasure(Test()) : null;

        // Flow curves give strain as a plain ratio, tensile reports in per cent.
        var usual = stated ?? shown ?? (isRaw || deformation.Unit.Name == "%" ? Measure.Engineering : Measure.True);
        if (stated is null && (deformation.Role == Role.Strain || load.Role == Role.Stress))
        {
            findings.Assume($"the headings do not say true or engineering: assumed {usual.ToString().ToLowerInvariant()}"
                + $"{(shown is null ? "" : ", as force over stress suggests")} (--measure)");
        }

        Measure Of(Column channel) => channel.Role is Role.Force or Role.Travel ? Measure.Engineering : Stated(channel) ?? usual;
        return (Of(deformation), Of(load));
    }

    private FlowCurve? Flow(double[] strain, double[] stress, Hit hit, CrossChecks checks)
    {
        bool holdsElastic = StartsFromRest(hit) && !Vocabulary.IsPlastic(record.Deformation!.Heading);
        double compliance = holdsElastic ? PlasticPart.Compliance(strain, stress) : 0;
        if (compliance > 0)
            findings.Notes.Add("took the hit alone, without its elastic strain (by the initial slope)");
        else if (clean.Unsettled > 0)
            findings.Assume("the start of the curve is lost in the unsettled rows: took all its strain for plastic");
        if (PlasticPart.Of(strain, stress, compliance) is not { MaxStrain: <= MaxTrueStrain } flow)
        {
            findings.Needs.Add("a stretch of plastic flow at a plausible strain: check --column, --unit and --length-mm");
            return null;
        }

        checks.Run(strain, flow, compliance * stress.Max());
        return options.DieFriction is > 0 and double mu ? WithoutFriction(flow, mu) : flow;
    }

    private FlowCurve? WithoutFriction(FlowCurve flow, double mu)
    {
        if (Test() == TestKind.Tension)
        {
            findings.Notes.Add("not corrected for die friction, since it is a tensile test");
            return flow;
        }

        if ((Area(), Length()) is not ({ } area, { } height))
        {
            findings.Needs.Add("the specimen's initial size, to correct for die friction: --diameter-mm and --length-mm");
            return null;
        }

        findings.Assume(Invariant($"corrected for a die friction of {mu}, as a cylinder of {area:G4} mm² by {height:G4} mm"));
        return flow.With(new DieFriction(mu, area, height).FlowStress(flow.Strain, flow.StressMpa));
    }
}
