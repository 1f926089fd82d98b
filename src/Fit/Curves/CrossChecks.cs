using MathNet.Numerics.Statistics;
using Stressloop.Fit.Reading;

namespace Stressloop.Fit.Curves;

/// <summary>
/// The net beneath the reader: it holds the chosen columns against the others and against physics, and so catches faults of kinds that the
/// reader does not know. A column that the user has named is not questioned.
/// </summary>
internal sealed class CrossChecks(TestRecord record, Hit hit, ReadOptions options, Findings findings)
{
    // No metal's flow curve peaks outside this span, in MPa.
    private const double LowestPeak = 1, HighestPeak = 6000;

    // Well above tungsten's, in MPa.
    private const double HighestModulus = 700_000;

    private const double LeastCorrelation = 0.8;

    private readonly double[] load = record.Load.Values[hit.Rows];

    private Column Deformation => record.Deformation!;

    /// <param name="trueStrain">For each row of the hit, up to where the specimen necks.</param>
    /// <param name="flow">The result.</param>
    /// <param name="elasticStrain">What was taken out at the peak.</param>
    public void Run(double[] trueStrain, FlowCurve flow, double elasticStrain)
    {
        TheHitHoldsThePeak();
        TheLoadIsOneSmoothCurve(trueStrain.Length);
        if (flow.StressMpa.Max() is var peak and (< LowestPeak or > HighestPeak))
            findings.Doubt($"no metal peaks at {peak:G3} MPa", $"--unit {record.Load.Role.Word()}=UNIT, --area-mm2");
        if (Deformation is { Role: Role.Strain, UnitAssumed: true } && elasticStrain > 0.15 && flow.MaxStrain > 1.2)
            findings.Doubt($"{Deformation.Heading} has no unit, and an elastic strain of {elasticStrain:0.##} looks like per cent", "--unit strain=UNIT");
        if (Deformation.Unit.Name == "%" && flow.MaxStrain < 0.03 && elasticStrain > 0 && flow.StressMpa.Max() / elasticStrain > HighestModulus)
            findings.Doubt($"in per cent, {Deformation.Heading} makes the specimen stiffer than any metal", "--unit strain=mm/mm");
        if (load[0] > 0.1 * load.Max() && elasticStrain > Math.Max(0.03, flow.MaxStrain))
            findings.Doubt($"the hit starts under load, and most of its strain would be elastic", "--column strain=N, --column travel=N");
        if (record.Load.Role == Role.Stress && !options.NamesColumnOf(Role.Stress))
            ForceOverStressIsAnArea(trueStrain);
        if (options.NamesColumnOf(Deformation.Role))
            return;
        TheDeformationHasNoLeap(trueStrain);
        if (Deformation.Role == Role.Strain)
        {
            StrainFollowsTravel(trueStrain.Length);
            StrainIsTheExtensometers(trueStrain.Length);
        }
        else
        {
            NoOtherColumnLooksLikeAGauge(trueStrain.Length);
        }
    }

    /// <summary>What force over stress shows of a stress whose heading does not say: null if nothing.</summary>
    public Measure? StressMeasure(TestKind? test)
    {
        double[] strain = Deformation.Values[hit.Rows];
        if (Deformation.Role != Role.Strain || Areas(load.Length) is not { } areas)
            return null;
        double strained = strain[areas[^1].Row] - strain[areas[0].Row];
        double spread = Math.Abs(Math.Log(Ends(areas).Last / Ends(areas).First));
        if (strained < 0.05)
            return null;
        if (spread > 0.5 * strained)
            return Measure.True;

        // In plane strain the area under the dies stays the same, and the stress is true all the same. Its strain is not linear in the travel.
        bool IsLinear(Column travel) => strained > 0.3 && Correlation.Pearson(strain, travel.Values[hit.Rows]) > 0.9999;
        return spread < 0.1 * strained && (test == TestKind.Tension || record.Travels.Any(IsLinear)) ? Measure.Engineering : null;
    }

    private static (double First, double Last) Ends(List<(int Row, double Mm2)> areas)
    {
        int few = Math.Max(1, areas.Count / 10);
        return (areas.Take(few).Select(area => area.Mm2).Median(), areas.TakeLast(few).Select(area => area.Mm2).Median());
    }

    private double[] InHit(Column channel, int rows) => channel.Values[hit.First..(hit.First + rows)];

    /// <summary>Force over stress in the rows that are well loaded. Of several forces, the one that follows the stress best.</summary>
    private List<(int Row, double Mm2)>? Areas(int rows)
    {
        var force = record.Witnesses.Where(witness => witness.Role == Role.Force).MaxBy(each => Correlation.Pearson(each.Values, record.Load.Values));
        if (force is null || record.Load.Role != Role.Stress)
            return null;
        double peak = load.Max();
        var areas = Enumerable.Range(0, rows).Where(row => load[row] > 0.5 * peak).Select(row => (row, force.Values[hit.First + row] / load[row])).ToList();
        return areas.Count >= Block.MinRows ? areas : null;
    }

    private void TheHitHoldsThePeak()
    {
        double inHit = record.Load.Values[hit.First..(hit.Furthest + 1)].Max(), overAll = record.Load.Values.Max();
        if (overAll > 1.15 * inHit)
        {
            findings.Doubt(
                $"the load peaks {overAll / inHit - 1:P0} higher outside the rows in which {Deformation.Heading} advances",
                "--column strain=N, --column travel=N");
        }
    }

    private void TheLoadIsOneSmoothCurve(int rows)
    {
        double peak = load.Max(), highest = 0;
        int unloadings = 0;
        foreach (double value in load.Take(rows))
        {
            bool unloaded = highest > 0.5 * peak && value < 0.3 * highest;
            (unloadings, highest) = unloaded ? (unloadings + 1, 0) : (unloadings, Math.Max(highest, value));
        }

        if (unloadings > 3 || (rows >= 20 && Signal.Noise(load) > 0.1 * peak))
            findings.Doubt($"the load in {record.Load.Heading} goes up and down, as in a cyclic test or in several curves mixed", "--column");
        else if (unloadings > 0)
            findings.Assume($"the specimen is unloaded {unloadings} time(s) on the way: took the hits as one curve");
    }

    private void TheDeformationHasNoLeap(double[] strain)
    {
        double[] steps = [.. strain.Zip(strain.Skip(1), (one, next) => Math.Abs(next - one)).OrderDescending()];
        if (steps.Length >= 20 && steps[0] > 0.2 * (strain.Max() - strain.Min()) && steps[0] > 10 * steps[5])
            findings.Doubt($"{Deformation.Heading} leaps by a strain of {steps[0]:G2} from one row to the next", "--column strain=N, --column travel=N");
    }

    private void ForceOverStressIsAnArea(double[] trueStrain)
    {
        if (Areas(trueStrain.Length) is not { } areas)
            return;
        const string Remedy = "--column stress=N, --column force=N, --unit";
        var (first, last) = Ends(areas);
        double strained = trueStrain[areas[^1].Row] - trueStrain[areas[0].Row];
        double middle = areas.Select(area => area.Mm2).Median();
        double widest = Math.Max(Math.Abs(Math.Log(last / first)), Math.Abs(Math.Log(middle / first)));

        // At constant volume an area changes by no more than the strain.
        double Allowed(double strain) => 0.15 + (1.3 * strain);
        double? given = options.AreaMm2 ?? record.Facts.AreaMm2?.Value;
        if (!(widest <= Allowed(strained)))
            findings.Doubt($"force over stress should be an area, but goes from {first:G3} to {last:G3} mm²", Remedy);
        else if (given is { } area && Math.Abs(Math.Log(first / area)) > Allowed(trueStrain[areas[areas.Count / 10].Row]))
            findings.Doubt($"force over stress is {first:G3} mm², but the specimen has {area:G3} mm²", Remedy);
        else if (first is < 0.005 or > 50_000)
            findings.Doubt($"force over stress is {first:G3} mm², which is no specimen's area", Remedy);
    }

    private void StrainFollowsTravel(int rows)
    {
        // The start holds the slack of the machine, and the travel's own unsettled rows.
        double[] Later(Column channel) => InHit(channel, rows)[(rows / 8)..];
        double[] strain = Later(Deformation);
        if (record.Travels.MaxBy(each => Correlation.Pearson(strain, Later(each))) is not { } travel)
            return;
        const string Remedy = "--column strain=N, --column travel=N, --unit";
        double[] moved = Later(travel);
        double lengthMm = (moved[^1] - moved[0]) / (strain[^1] - strain[0]);
        double? given = options.LengthMm ?? record.Facts.LengthMm?.Value;

        // A crosshead also travels for the machine's stretch and the specimen's shoulders, and true strain outruns travel in compression.
        bool fits = given is { } length ? lengthMm / length is > 0.2 and < 30 : lengthMm is > 1 and < 5000 || !Deformation.UnitAssumed;
        if (!(Correlation.Pearson(strain, moved) >= LeastCorrelation))
            findings.Doubt($"the strain in {Deformation.Heading} does not follow the travel in {travel.Heading}", Remedy);
        else if (!fits)
            findings.Doubt($"the travel in {travel.Heading} over the strain makes the specimen {lengthMm:G3} mm long", Remedy);
    }

    /// <summary>A strain from the crosshead holds the machine's stretch, and so runs ahead of an extensometer while the load rises.</summary>
    private void StrainIsTheExtensometers(int rows)
    {
        double peak = load.Max();
        int halfLoaded = Array.FindIndex(load, value => value >= peak / 2);
        if (halfLoaded < Block.MinRows || halfLoaded >= rows)
            return;
        double[] strain = InHit(Deformation, rows);
        foreach (var gauge in record.Travels.Where(travel => travel.Heading.Meaning!.Value.Rank == Vocabulary.OfAGauge))
        {
            double[] moved = InHit(gauge, rows);
            double LengthAt(int row) => (moved[row] - moved[0]) / (strain[row] - strain[0]);
            if (LengthAt(halfLoaded) / LengthAt(rows - 1) is > 0 and < 0.5)
            {
                findings.Doubt(
                    $"{Deformation.Heading} runs ahead of {gauge.Heading} while the load rises, and may come from the crosshead",
                    $"--column travel={gauge.Heading.Index + 1} if it does, --column strain={Deformation.Heading.Index + 1} if not");
            }
        }
    }

    /// <summary>An extensometer moves less than the crosshead, and is the better measurement. That counts for more than what either is called.</summary>
    private void NoOtherColumnLooksLikeAGauge(int rows)
    {
        double[] travel = InHit(Deformation, rows);
        double lengthMm = options.LengthMm ?? record.Facts.LengthMm?.Value ?? 1;
        foreach (var other in record.Witnesses.Where(
            each => each.Role is Role.Travel or Role.Strain && each.Heading.Meaning?.Rank is not Vocabulary.OfTheMachine))
        {
            double[] values = InHit(other, rows);
            double ratio = (values.Max() - values[0]) * (other.Role == Role.Strain ? lengthMm : 1) / (travel.Max() - travel[0]);

            // It may have been taken off early, so the start counts as much as the whole.
            int start = Math.Min(rows, Math.Max(5, rows / 5));
            bool follows = Correlation.Pearson(values, travel) > LeastCorrelation || Correlation.Pearson(values[..start], travel[..start]) > 0.9;
            if (follows && ratio is > 0.02 and < 0.97)
            {
                findings.Doubt(
                    $"{other.Heading} moves {ratio:P0} as far as {Deformation.Heading}, and may be an extensometer",
                    $"--column {other.Role.Word()}={other.Heading.Index + 1} if it is, --column travel={Deformation.Heading.Index + 1} if not");
            }
        }
    }
}
