using Stressloop.Controller;
using Stressloop.Controller.Plans;
using Stressloop.Results.Evidence;

namespace Stressloop.Results;

/// <summary>Turns a stroke's readings into the specimen's strain and stress.</summary>
public sealed class StrokeCurve
{
    /// <summary>The plastic strain from which a metal counts as flowing, as for the proof stress.</summary>
    public const double ProofStrain = 0.002;

    private const int Refinements = 4;

    // The rate is taken over this much strain either way, or this share of a step that makes little.
    private const double RateStrain = 0.0025, RateShareOfStep = 0.02;

    // More than a specimen grows by while the rams are off it.
    private const double ClearMm = 0.3;

    private readonly DieFriction friction;
    private readonly Func<int, double> excessMm;
    private double? contactMm;
    private double freshStrain;
    private bool hasLetGo;
    private (double FormedMm, double? TemperatureC)? worked;
    private (double ChangeMm, double? ExtensionMm) before;

    /// <param name="readings">The stroke.</param>
    /// <param name="zero">The load cell's.</param>
    /// <param name="known">Corrections of the size and the friction.</param>
    /// <param name="excessMm">By row, the travel that did not go into the specimen.</param>
    internal StrokeCurve(Readings readings, ZeroLine zero, Afterwards known, Func<int, double>? excessMm = null)
    {
        var (specimen, typed) = (readings.Revision.Specimen!, readings.Recipe.Specimen);
        (Readings, Zero, this.excessMm) = (readings, zero, excessMm ?? (_ => 0));
        (AreaMm2, DieFriction) = (known.AreaMm2 ?? specimen.AreaMm2, typed.Tension ? 0 : known.DieFriction ?? specimen.DieFriction);
        StressPerReading = specimen.AreaMm2 / AreaMm2;
        double lengthMm = known.LengthMm ?? typed.LengthMm;
        Shape = typed with { LengthMm = lengthMm, ElasticMmPerMpa = typed.ElasticMmPerMpa * StressPerReading * lengthMm / typed.LengthMm };
        friction = new DieFriction(DieFriction, AreaMm2, lengthMm);
        LoadMpa = [.. Enumerable.Range(0, readings.Count).Select(at => readings.PromptLoadMpa(at) - zero.Mpa[at])];
        Points = [.. Enumerable.Range(0, readings.Count).Select(Point)];
        LastLoaded = Enumerable.Range(0, readings.Count).LastOrDefault(IsLoaded, -1);
        Peak = Shape.Tension ? ForcePeak.Of(this) : null;
        EndAtNecking();
        AddHeat(Points);
        AddRates();
    }

    internal CurvePoint[] Points { get; }

    internal Readings Readings { get; }

    internal ZeroLine Zero { get; }

    /// <summary>As the controller reads it, but from the true zero and without the sensor's lag.</summary>
    internal double[] LoadMpa { get; }

    /// <summary>Its compliance is for such a load.</summary>
    internal Workpiece Shape { get; }

    internal double AreaMm2 { get; }

    /// <summary>1, unless the cross-section has been corrected.</summary>
    internal double StressPerReading { get; }

    internal double DieFriction { get; }

    /// <summary>Null unless a tensile specimen has passed its largest force.</summary>
    internal ForcePeak? Peak { get; }

    /// <summary>Null if the rams never bore on the specimen.</summary>
    internal ContactPoint? Contact { get; private set; }

    /// <summary>The rams' travel tells the specimen's length only while they bear on it. This is the last such row, or −1.</summary>
    internal int LastLoaded { get; }

    /// <summary>The rows from which the face counts anew, because the temperature has changed.</summary>
    internal List<int> Anchors { get; } = [];

    /// <summary>The plastic strain that the specimen had when it was last under load before a row.</summary>
    internal double StrainBefore(int at)
    {
        while (--at >= 0 && !IsLoaded(at))
            continue;
        return at < 0 ? 0 : Points[at].PlasticStrain;
    }

    internal bool IsLoaded(int at) => double.IsFinite(Points[at].PlasticStrain) && LoadMpa[at] >= Readings.Recipe.ContactMpa;

    /// <summary>The rows of each step that ran with the rams on the specimen.</summary>
    internal IEnumerable<Rows> Steps() => Readings.Runs(at => Readings.IsRunning[at] && double.IsFinite(Points[at].TrueStrain) ? Readings.StepIndex[at] : -1)
        .Where(rows => Readings.IsRunning[rows.From] && double.IsFinite(Points[rows.From].TrueStrain));

    /// <summary>The travel since contact that is not elastic, also in the rows in which the controller was still searching.</summary>
    internal double FormedMm(int at) => double.IsFinite(Points[at].PlasticStrain)
        ? Shape.FormedMm(Points[at].PlasticStrain)
        : Readings.Mm[at] - Readings.MachineMm(LoadMpa[at]) - ElasticMm(LoadMpa[at], 0) - Contact!.Value.Mm;

    internal double ElasticMm(double loadMpa, double formedMm) => loadMpa * Shape.ElasticMmPerMpa * Math.Pow(Shape.Stretch(formedMm), 2);

    /// <summary>Whether a row's length comes from the extensometer.</summary>
    internal bool IsGauged(int at) => Readings.Plan.Law.StrainLoop?.LengthPerGauge is not null && Readings.Step(at).Controls() == ControlMode.Strain;

    /// <summary>The rows in which the rams work the specimen further than they have before.</summary>
    internal int[] Pulled()
    {
        double furthestMm = double.NegativeInfinity;
        return [.. Steps().Where(rows => Readings.Step(rows.From).Forms()).SelectMany(rows => rows.Each)
            .Where(at => Readings.Mm[at] >= (furthestMm = Math.Max(furthestMm, Readings.Mm[at])) - (2 * Readings.ResolutionMm))];
    }

    private void EndAtNecking()
    {
        for (int at = Peak?.Row + 1 ?? Points.Length; at < Points.Length; at++)
            Points[at] = Points[at] with { FlowStressMpa = double.NaN };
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
                rate, Readings.Revision.Specimen!.HeatCapacityJCm3K);
            foreach (var ((at, point), added) in step.Zip(rise))
                points[at] = point with { RiseK = riseK + added };
            riseK += rise[^1];
        }
    }

    private void AddRates()
    {
        foreach (var rows in Steps().ToList())
        {
            double strain = Math.Abs(Points[rows.Last].TrueStrain - Points[rows.From].TrueStrain);
            int reach = Math.Max(1, (int)(rows.Count * Math.Min(RateShareOfStep, RateStrain / strain)));
            foreach (int at in rows.Each)
            {
                int from = Math.Max(rows.From, at - reach), to = Math.Min(rows.Last, at + reach);
                Points[at] = Points[at] with { RatePerS = (Points[to].TrueStrain - Points[from].TrueStrain) / (Readings.Seconds[to] - Readings.Seconds[from]) };
            }
        }
    }

    private CurvePoint Point(int at)
    {
        var (cycle, step, loadMpa) = (Readings.Cycles[at], Readings.Step(at), LoadMpa[at]);
        double stressMpa = StressPerReading * (Readings.LoadMpa[at] - Readings.TareMpa[at]);
        var point = new CurvePoint(
            (cycle.TimeNs - Readings.Cycles[0].TimeNs) / 1e9, Readings.StepIndex[at], stressMpa * AreaMm2 / 1e3, Readings.Mm[at] - Readings.Mm[0], stressMpa,
            double.NaN, double.NaN, double.NaN, double.NaN, double.NaN)
        {
            TemperatureC = cycle.SetAside.HasFlag(SetAside.Temperature) ? double.NaN : cycle.TemperatureC ?? double.NaN,
            ExtensionMm = cycle.ExtensionMm ?? double.NaN,
            DriftMpa = StressPerReading * (Zero.Mpa[at] - Readings.TareMpa[at]),
        };
        double faceMm = Readings.Mm[at] - Readings.MachineMm(loadMpa);

        // What rams read after they have let go, and while they are clear of the face, is noise or the tool's inertia.
        bool isClear = loadMpa < Readings.Recipe.ContactMpa || (hasLetGo && faceMm < contactMm + worked?.FormedMm - ClearMm);
        hasLetGo = Readings.IsFree(at) || Readings.IsOffAHit(at) || (step.Controls() == ControlMode.Position && isClear);
        if (hasLetGo)
        {
            before.ExtensionMm = null;
            return point;
        }

        contactMm ??= (Contact = FindContact(at, faceMm)).Value.Mm;

        // A specimen expands and shrinks without being formed. A small force follows that, and a touch finds it.
        if (worked is var (wasMm, wasC) && (step.FollowsExpansion() || (step.TemperatureC != wasC && Readings.Step(at - 1).Kind == StepKind.Touch)))
        {
            contactMm = faceMm - excessMm(at) - wasMm - ElasticMm(loadMpa, wasMm);
            Anchors.AddRange(Anchors is [.., var last] && Readings.StepIndex[last] == Readings.StepIndex[at] ? [] : [at]);
        }

        // Only while a loop is closed on the extensometer is it checked against the rams. The travel goes on from where it leaves off.
        double? extensionMm = cycle.SetAside.HasFlag(SetAside.Extension) ? null : cycle.ExtensionMm;
        if (IsGauged(at) && Readings.Plan.Law.StrainLoop!.LengthPerGauge * (extensionMm - before.ExtensionMm) is { } moreMm && double.IsFinite(moreMm))
            contactMm = faceMm - before.ChangeMm - moreMm;
        before = (faceMm - contactMm.Value, extensionMm);
        double changeMm = before.ChangeMm - excessMm(at), formedMm = changeMm;
        for (int round = 0; round < Refinements; round++)
            formedMm = changeMm - ElasticMm(loadMpa, formedMm);

        // In the first row of a hit the load's reading has not caught up.
        bool isImpact = step.Hit is not null && Readings.Hits.Any(hit => hit.Loaded.From == at);
        freshStrain = isImpact ? Shape.Strain(worked?.FormedMm ?? 0) : freshStrain;
        worked = loadMpa >= Readings.Recipe.ContactMpa ? (formedMm, step.TemperatureC) : worked;
        double plastic = Shape.Strain(formedMm), trueMpa = StressPerReading * loadMpa * Shape.Stretch(formedMm);
        bool flows = plastic - freshStrain >= ProofStrain && !isImpact && step.Forms() && Readings.IsRunning[at];
        return point with
        {
            LengthChangeMm = changeMm,
            TrueStrain = Shape.Strain(changeMm),
            PlasticStrain = plastic,
            TrueStressMpa = trueMpa,
            FlowStressMpa = flows ? trueMpa / friction.Factor(plastic) : double.NaN,
        };
    }

    private ContactPoint FindContact(int bearing, double faceMm)
    {
        double oldMm = Readings.Recipe.Specimen.FormedMm(Readings.Cycles[0].Strain), loadMpa = LoadMpa[bearing];
        if (ContactPoint.Of(Readings, LoadMpa, bearing, mpa => Readings.MachineMm(mpa) + ElasticMm(mpa, oldMm)) is { } found)
            return found with { Mm = found.Mm - oldMm };

        // Without a loading curve that begins in free air, the controller's strain says where the unloaded specimen's face was.
        double formedMm = Readings.Recipe.Specimen.FormedMm(Readings.Cycles[bearing].Strain);
        return new ContactPoint(faceMm - formedMm - ElasticMm(loadMpa, formedMm), Math.Abs(ElasticMm(loadMpa, formedMm)), bearing);
    }
}
