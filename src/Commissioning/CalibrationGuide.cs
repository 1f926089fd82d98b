using MathNet.Numerics.Statistics;
using Stressloop.Hal;
using Stressloop.Hal.Devices;
using Stressloop.Rigs;
using Stressloop.Setup;
using Stressloop.Setup.Tables;

namespace Stressloop.Commissioning;

/// <summary>
/// Leads the operator through each calibration, and saves each as soon as it is complete. Each step opens the rig as calibrated so far.
/// </summary>
public sealed class CalibrationGuide(RigConfig config, Wiring wiring, string? file, Dialogue dialogue)
{
    private const double AverageS = 0.5;
    private const int LeastSamples = 5, MostPoints = 50;

    private readonly List<CalibratedSignal> measured = [];
    private Calibration calibration =
        (file is null ? Calibration.None : Calibration.Load(file)).Over(wiring == config.Hal?.Wiring ? config.Machine : null);

    public IReadOnlyList<CalibratedSignal> Measured => measured;

    public void CalibrateSensor(Signal signal, bool tareOnly)
    {
        using var rig = Open();
        var kind = signal.Kind;
        bool isLoad = kind.Place.Quantity == Quantity.Stress;
        string answer = dialogue.Ask(
            $"{kind.Key}: {(isLoad ? "take all load off the cell" : "bring the ram to position zero")} and press Enter, or type skip:");
        if (answer.Length > 0)
        {
            dialogue.Say($"{kind.Key} stays as it is.");
            return;
        }

        List<CalibrationPoint> points = [Average(rig, signal, 0)];
        while (!tareOnly && points.Count < MostPoints && AskReference(kind, isLoad) is { } reference)
            points.Add(Average(rig, signal, reference));
        try
        {
            var fit = ScaleFit.Through(points, rig.Wiring.Find(kind.Quantity, kind.End)!.Scaling.Scale);
            if (points.Count > 2)
                dialogue.Say($"The points lie within {fit.WorstError:G2} {kind.Unit} of a straight line.");
            Keep(signal, fit.Scaling, [.. points.Select(point => (point.Raw, point.Value))]);
        }
        catch (FormatException e)
        {
            throw new CommissioningException(Failure.Refused, $"{kind.Key} is not calibrated: {e.Message}.");
        }
    }

    /// <summary>Measures a drive's scale and its true zero against its ram's position.</summary>
    public void CalibrateDrive(Signal signal, double travelMm)
    {
        using var rig = Open();
        dialogue.ConfirmMotion(
            $"The {signal.Kind.Side} ram will go {travelMm} mm forward and back. It must be clear of the specimen all the way.");
        var jog = Jog(rig, [signal.Kind.End], travelMm, isClear: true)[0];
        if (jog.PositionSign is not (1 or -1) || jog.CommandedMm < travelMm / 2)
        {
            throw new CommissioningException(
                Failure.Refused, $"{signal.Kind.Key} is not calibrated: "
                    + $"{(jog.CommandedMm < travelMm / 2 ? "the ram met the specimen or a limit" : "the ram did not move")}.");
        }

        dialogue.Say($"It went {jog.MovedMm:G4} mm for {jog.CommandedMm:G4} mm, and crept at {jog.CreepMmS:G2} mm/s.");
        Keep(signal, jog.Correct(rig.Wiring.Find(Quantity.Velocity, signal.Kind.End)!.Scaling), []);
    }

    public IReadOnlyList<JogResult> CheckDirections(double travelMm)
    {
        using var rig = Open();
        dialogue.ConfirmMotion(
            $"Direction check, best under a light load: each ram will go up to {travelMm} mm the loading way, "
            + "less if the stress changes by 5 % of the target, and back.");
        return Jog(rig, [.. Enumerable.Range(0, 2).Where(end => config.Driven.HasRam(end))], travelMm, isClear: false);
    }

    private DeviceRig Open() => RigFactory.Assemble(config, wiring, calibration, file ?? "").Connect(Board.OfThisMachine);

    private JogResult[] Jog(DeviceRig rig, int[] ends, double travelMm, bool isClear)
    {
        // A reversed ram is what this looks for, and it goes no further than it is told to; one that runs away still trips.
        var plan = JogSession.PlanFor(config, allowanceMm: 2 * travelMm);
        DirectionJog[] jogs = [.. ends.Select(end => new DirectionJog(config, plan, end, travelMm, isClear))];
        new JogSession(config, plan, rig) { HasNewZero = measured.Exists(each => each.Kind.Quantity == Quantity.Position) }.Run(jogs);
        return [.. jogs.Zip(ends, (jog, end) => jog.Judge(hasPositionSensor: wiring.Find(Quantity.Position, end) is not null))];
    }

    private double? AskReference(SignalKind kind, bool isLoad)
    {
        string how = isLoad
            ? $"Apply a known load and type it ({kind.Unit}, or with its unit: MPa, kN, N, kg)"
            : "Move the ram the loading way and type how far it is from zero (mm)";
        while (dialogue.Ask($"{how}, or press Enter to finish:") is { Length: > 0 } typed)
        {
            try
            {
                return ScaleFit.ParseReference(typed, kind, kind.Quantity == Quantity.Stress ? config.StressAreaMm2 : config.Specimen.AreaMm2);
            }
            catch (FormatException e)
            {
                dialogue.Say($"{e.Message}.");
            }
        }

        return null;
    }

    private CalibrationPoint Average(DeviceRig rig, Signal signal, double value)
    {
        const long patienceNs = 1_000_000_000;
        var raws = new List<double>();
        // The first reading may be from before the operator answered.
        rig.Read(MonotonicClock.NowNs + patienceNs, out var last);
        for (long startNs = MonotonicClock.NowNs; MonotonicClock.NowNs - startNs < AverageS * 1e9
            || raws.Count < LeastSamples; Thread.Sleep(1))
        {
            var status = rig.Read(MonotonicClock.NowNs + patienceNs, out var reading);
            if (status is RigStatus.SensorFault or RigStatus.DeviceError || MonotonicClock.NowNs - startNs > 8 * patienceNs)
            {
                throw new CommissioningException(
                    Failure.Refused, $"{signal.Kind.Key} is not calibrated: "
                        + $"{(status == RigStatus.Ok ? "the sample counter stands still" : rig.DescribeFailure())}.");
            }

            if (status == RigStatus.Ok && reading.SampleCounter != last.SampleCounter)
                raws.Add(rig.Inspect(signal.Channel).Raw);
            last = status == RigStatus.Ok ? reading : last;
        }

        dialogue.Say($"  {value:G6} {signal.Kind.Unit} reads {raws.Mean():G7} ± {raws.StandardDeviation():G2} ({raws.Count} samples)");
        return new CalibrationPoint(value, raws.Mean(), raws.StandardDeviation());
    }

    private void Keep(Signal signal, Scaling scaling, (double, double)[] points)
    {
        var result = new CalibratedSignal(signal.Kind, signal.Channel, scaling, DateTime.UtcNow, points);
        var updated = calibration.With(result);
        // What `run` would refuse is not saved.
        RigFactory.Assemble(config, wiring, updated, file ?? "").Dispose();
        if (file is not null)
            updated.Save(file);
        calibration = updated;
        measured.Add(result);
    }
}
