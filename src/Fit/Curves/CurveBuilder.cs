using MathNet.Numerics.Statistics;
using Stressloop.Fit.Reading;
using static System.FormattableString;

namespace Stressloop.Fit.Curves;

/// <summary>
/// Goes from a test's record to its flow curve as far as the file and the options allow, and lists what is missing for the rest.
/// </summary>
internal sealed class CurveBuilder(TestRecord record, ReadOptions options)
{
    private const double MaxTrueStrain = 20;

    private readonly List<string> notes = [];
    private readonly List<string> needs = [];
    private readonly double loadSign = -record.Load.Values.Min() > record.Load.Values.Max() ? -1 : 1;

    private string Name => record.Name.Length > 0 ? record.Name : Path.GetFileName(record.File);

    public Curve Build(double? givenTemperatureC, double? givenRatePerS)
    {
        double[] load = Array.ConvertAll(record.Load.Values, value => loadSign * value);
        double[]? deformation = record.Deformation is { } channel ? Advancing(channel.Values, load) : null;
        var hit = deformation is null || load.Max() <= 0 ? new Hit(0, load.Length - 1) : Hit.Find(load, deformation);
        double[]? stress = Stress(load);
        double[]? strain = Strain(deformation, hit);
        var (trueStrain, trueStress) = stress is null || strain is null ? default : AsTrue(strain, stress[hit.Rows]);
        var flow = trueStrain is null ? null : Flow(trueStrain, trueStress!, hit);
        return new Curve
        {
            File = record.File,
            Name = Name,
            FirstLine = record.FirstLine,
            Rows = load.Length,
            PeakStressMpa = stress?.Max(),
            PeakForceN = record.Load.Role == Role.Force ? load.Max() : null,
            TemperatureC = givenTemperatureC ?? Temperature(hit),
            RatePerS = givenRatePerS ?? Rate(hit, trueStrain),
            AsRead = AsRead(deformation, stress, load),
            Flow = flow,
            Notes = notes,
            Needs = needs,
        };
    }

    /// <summary>The deformation with the sign under which it grows while the specimen is loaded.</summary>
    private static double[] Advancing(double[] values, double[] load)
    {
        double peak = load.Max();
        double work = load.Select((force, row) => force >= 0.3 * peak ? values[row] - values[0] : 0).Sum();
        return work < 0 ? Array.ConvertAll(values, value => -value) : values;
    }

    private Trace AsRead(double[]? deformation, double[]? stress, double[] load)
    {
        var (label, x) = deformation is not null ? (record.Deformation!.Role == Role.Strain ? "strain" : "travel (mm)", deformation)
            : record.Channels.TryGetValue(Role.Time, out var time) ? ("time (s)", time.Values)
            : ("row", [.. Enumerable.Range(1, load.Length).Select(row => (double)row)]);
        return new Trace(label, x, stress is null ? "force (N)" : "stress (MPa)", stress ?? load);
    }

    private double[]? Stress(double[] load)
    {
        if (record.Load.Role == Role.Stress)
            return load;
        double? area = options.AreaMm2 ?? Take(record.Facts.AreaMm2, "area", "mm²");
        if (area is null)
            needs.Add("the specimen's initial cross-section, to turn force into stress: --area-mm2 or --diameter-mm");
        return area is null ? null : Array.ConvertAll(load, force => force / area.Value);
    }

    private double[]? Strain(double[]? deformation, Hit hit)
    {
        if (deformation is null)
        {
            needs.Add(record.Question ?? "a column of strain or travel: --column strain=N or --column travel=N");
            return null;
        }

        bool isTravel = record.Deformation!.Role == Role.Travel;
        double? length = isTravel ? options.LengthMm ?? Take(record.Facts.LengthMm, "length", "mm") : 1;
        if (length is null)
            needs.Add("the specimen's initial height or gauge length, to turn travel into strain: --length-mm");
        // A tabulated curve may well start at some strain; a record's zero is wherever the hit starts.
        double zero = isTravel || hit.First > 0 ? deformation[hit.First] : 0;
        return length is null ? null : Array.ConvertAll(deformation[hit.Rows], value => (value - zero) / length.Value);
    }

    /// <summary>At constant volume, and in tension only up to the largest force, where the specimen starts to neck.</summary>
    private (double[]? Strain, double[]? Stress) AsTrue(double[] strain, double[] stress)
    {
        var (strainMeasure, stressMeasure) = Measures();
        if (strainMeasure == Measure.True && stressMeasure == Measure.True)
            return (strain, stress);
        if (Test() is not { } test)
        {
            needs.Add("the kind of test, to turn engineering into true values: --test compression or --test tension");
            return default;
        }

        int sign = test == TestKind.Tension ? 1 : -1;
        if (strainMeasure == Measure.Engineering && sign * strain.Max() <= -1)
        {
            needs.Add(Invariant(
                $"a right length or unit, since it is compressed by {strain.Max():P0} of its height: --length-mm, --unit or --measure"));
            return default;
        }

        double[] trueStrain = strainMeasure == Measure.True ? strain : Array.ConvertAll(strain, e => sign * Math.Log(1 + (sign * e)));
        double[] trueStress = stressMeasure == Measure.True ? stress : [.. stress.Zip(trueStrain, (s, e) => s * Math.Exp(sign * e))];
        bool necks = test == TestKind.Tension && stressMeasure == Measure.Engineering;
        int count = necks ? Array.IndexOf(stress, stress.Max()) + 1 : stress.Length;
        notes.Add($"engineering values turned into true ones for {test.ToString().ToLowerInvariant()}"
            + (necks ? ", up to the largest force" : ""));
        return (trueStrain[..count], trueStress[..count]);
    }

    private (Measure Strain, Measure Stress) Measures()
    {
        var (deformation, load) = (record.Deformation!, record.Load);
        Measure? Stated(Channel channel) =>
            channel.Role is Role.Force or Role.Travel ? null : options.Measure ?? Vocabulary.MeasureOf(channel.Heading);
        bool isRaw = deformation.Role == Role.Travel || load.Role == Role.Force;
        var stated = Stated(deformation) ?? Stated(load);
        // Flow curves give strain as a plain ratio, tensile reports in per cent.
        var usual = stated ?? (isRaw || deformation.Unit.Name == "%" ? Measure.Engineering : Measure.True);
        if (stated is null && (deformation.Role == Role.Strain || load.Role == Role.Stress))
            notes.Add($"the headings do not say true or engineering: assumed {usual.ToString().ToLowerInvariant()} (--measure)");
        Measure Of(Channel channel) => channel.Role is Role.Force or Role.Travel ? Measure.Engineering : Stated(channel) ?? usual;
        return (Of(deformation), Of(load));
    }

    private TestKind? Test() => options.Test
        ?? Vocabulary.TestKindIn($"{record.Load.Heading.Words} {record.Deformation?.Heading.Words}")
        ?? (loadSign < 0 ? TestKind.Compression : record.Facts.Test ?? Vocabulary.TestKindIn(Vocabulary.Fold(Name)));

    private FlowCurve? Flow(double[] strain, double[] stress, Hit hit)
    {
        bool startsUnloaded = hit.First > 0 || record.Deformation!.Role == Role.Travel || stress[0] < 0.1 * stress.Max();
        double compliance =
            startsUnloaded && !Vocabulary.IsPlastic(record.Deformation!.Heading) ? PlasticPart.Compliance(strain, stress) : 0;
        if (compliance > 0)
            notes.Add("took the hit alone, without its elastic strain (by the initial slope)");
        var flow = PlasticPart.Of(strain, stress, compliance);
        if (flow is { MaxStrain: <= MaxTrueStrain })
            return flow;
        needs.Add("a stretch of plastic flow at a plausible strain: check --column, --unit and --length-mm");
        return null;
    }

    private double? Temperature(Hit hit)
    {
        // At the start of the hit, before the work of forming has heated the specimen.
        double? found = record.Channels.GetValueOrDefault(Role.Temperature)?.Values[hit.First]
            ?? Take(record.Facts.TemperatureC, "temperature", "°C")
            ?? Take(FromName(Conditions.TemperatureC), "temperature", "°C");
        if (found is >= -200 and <= 3000)
            return found;
        needs.Add(Invariant(
            $"the test's temperature{(found is null ? "" : Invariant($", since {found:G5} °C cannot be right"))}: --tested-at-c"));
        return null;
    }

    private double? Rate(Hit hit, double[]? trueStrain)
    {
        double? found = record.Channels.GetValueOrDefault(Role.Rate)?.Values[hit.Rows].Select(Math.Abs).Median()
            ?? Take(record.Facts.RatePerS, "strain rate", "1/s")
            ?? MeasuredRate(hit, trueStrain)
            ?? Take(FromName(Conditions.RatePerS), "strain rate", "1/s");
        if (found is >= 1e-9 and <= 1e6)
            return found;
        if (trueStrain is not null || !record.Channels.ContainsKey(Role.Time))
            needs.Add("the test's strain rate, or a column of time: --tested-rate-per-s");
        return null;
    }

    private double? MeasuredRate(Hit hit, double[]? strain)
    {
        if (strain is null || record.Channels.GetValueOrDefault(Role.Time)?.Values[hit.Rows] is not { } time)
            return null;
        double furthest = strain.Max();
        int from = Array.FindIndex(strain, value => value >= 0.1 * furthest);
        int to = Array.FindIndex(strain, value => value >= 0.9 * furthest);
        if (from < 0 || to <= from || time[to] <= time[from])
            return null;
        notes.Add("strain rate from strain over time, as the mean of the hit");
        return (strain[to] - strain[from]) / (time[to] - time[from]);
    }

    private Fact? FromName(Func<string, double?> find) =>
        (find(record.Name) ?? find(Path.GetFileNameWithoutExtension(record.File))) is { } value ? new Fact(value, "the name") : null;

    private double? Take(Fact? fact, string what, string unit)
    {
        if (fact is not null)
            notes.Add(Invariant($"{what} {fact.Value:G6} {unit} from {fact.Source}"));
        return fact?.Value;
    }
}
