using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Commissioning.Measuring;

/// <summary>
/// Runs the rams to and fro in free air at several steady commands. The velocities lie on two lines, one each way: their slopes are the
/// drive's scales, the middle between them its null, and half the gap its dead band.
/// </summary>
internal sealed class Staircase(Servo servo, BackOff room) : ServoMove(servo)
{
    private const int Steps = 16;
    private const double TravelShare = 0.4, ReachShare = 0.6, SettledShare = 0.55, MovingShare = 0.08, NegligibleShare = 0.003, StraightShare = 0.05;

    // Each step begins from a command of zero, so that a valve's hysteresis takes the same from all and does not bend the line.
    private const double PauseShare = 0.1;

    // Scales that differ by less than this, as the ram's weight alone makes them, are taken as one.
    private const double AlikeShare = 0.03;

    private static readonly double[] Levels = [1, 0.55, 0.8, 0.35];

    private readonly Plateau[,] plateaus = new Plateau[2, Steps];
    private readonly int[,] taken = new int[2, 2];
    private int step = -1;
    private double stepS, stepTicks;

    private double PlateauS => Math.Max(0.4, 60 * Stand.PeriodS);

    private double TopMmS => Math.Min(Stand.FastestMmS, TravelShare * room.ClearanceMm / PlateauS);

    /// <returns>The compensation, and the largest standard error of a scale, as a share.</returns>
    /// <exception cref="MeasurementException">The velocities are not those of a drive.</exception>
    public (DriveCompensation Trim, double ScaleError) Trim()
    {
        var (left, right) = (TrimOf(0), TrimOf(1));
        var (scale, back) = (new Ends(left.Scale, right.Scale), new Ends(left.ReturnScale, right.ReturnScale));
        var trim = new DriveCompensation(scale, new Ends(left.Null, right.Null), new Ends(left.DeadBand, right.DeadBand));
        return (trim with { ReturnScale = back == scale ? null : back }, Math.Max(left.Error, right.Error));
    }

    protected override Ends? Step()
    {
        var offset = (Servo.Reading.PositionMm - room.CentreMm).Only(Stand.Driven);
        (stepS, stepTicks) = (stepS + Servo.ElapsedS, stepTicks + Servo.Ticks);
        if (step < 0 || stepS >= PlateauS || Overruns(0, offset.Left) || Overruns(1, offset.Right))
        {
            if (++step == Steps)
            {
                Servo.Release();
                return null;
            }

            stepS = stepTicks = 0;
            for (int end = 0; end < 2; end++)
            {
                int way = offset.At(end) > 0 ? 0 : 1;
                plateaus[end, step].CommandMmS = ((2 * way) - 1) * TopMmS * Levels[taken[end, way]++ % Levels.Length];
            }
        }

        if (Math.Max(offset.Left, offset.Right) > (1 + ReachShare) / 2 * room.ClearanceMm)
            return Servo.GiveUp("the ram ran on toward the dummy against its command, so the drive's null is too far out. Trim the valve");
        for (int end = 0; end < 2 && stepS > SettledShare * PlateauS; end++)
            plateaus[end, step].Add(stepTicks, offset.At(end));
        return stepS < PauseShare * PlateauS ? Ends.Zero : new Ends(plateaus[0, step].CommandMmS, plateaus[1, step].CommandMmS);
    }

    private bool Overruns(int end, double offsetMm) => offsetMm * Math.Sign(plateaus[end, step].CommandMmS) > ReachShare * room.ClearanceMm;

    private (double Scale, double ReturnScale, double Null, double DeadBand, double Error) TrimOf(int end)
    {
        if (!Stand.Driven.HasRam(end))
            return (1, 1, 0, 0, 0);
        var points = Enumerable.Range(0, Steps)
            .Select(i => (Command: plateaus[end, i].CommandMmS, Velocity: plateaus[end, i].MmPerTick / Servo.TickS)).ToList();

        (double Scale, double Edge, double Error) Line(int way)
        {
            var moving = points.FindAll(point => way * point.Velocity > MovingShare * TopMmS);
            if (moving.DistinctBy(point => point.Command).Count() >= 2)
            {
                var (atZero, scale) = Fit.Line([.. moving.Select(point => point.Command)], [.. moving.Select(point => point.Velocity)]);
                double[] misses = [.. moving.Select(point => atZero + (scale * point.Command) - point.Velocity)];
                double spread = moving.Select(point => point.Command).PopulationStandardDeviation() * Math.Sqrt(Math.Max(1, moving.Count - 2));
                if (scale > 0 && misses.MaximumAbsolute() < StraightShare * scale * TopMmS)
                    return (scale, -atZero / scale, misses.RootMeanSquare() / (spread * scale));
            }

            string seen = string.Join(", ", points.DistinctBy(point => point.Command).OrderBy(point => point.Command)
                .Select(point => $"{point.Command:0.##} gave {point.Velocity:0.##}"));
            throw new MeasurementException(
                $"the {(end == 0 ? "left" : "right")} ram's velocity is not in proportion to its command (in mm/s: {seen}). "
                + "Check the scales of velocity and position with `stressloop calibrate`");
        }

        var (forth, back) = (Line(1), Line(-1));
        double Noticed(double mmS) => Math.Abs(mmS) > NegligibleShare * TopMmS ? mmS : 0;
        double mean = (forth.Scale + back.Scale) / 2, error = Math.Max(forth.Error, back.Error);
        var (loading, returning) = Math.Abs(forth.Scale - back.Scale) < Math.Max(AlikeShare, 3 * error) * mean ? (mean, mean) : (forth.Scale, back.Scale);
        return (loading, returning, Noticed((forth.Edge + back.Edge) / 2), Noticed(Math.Max(0, forth.Edge - back.Edge) / 2), error);
    }

    /// <summary>The sums for a straight line through the positions.</summary>
    private struct Plateau
    {
        public double CommandMmS;
        private double count, time, position, timeSquared, product;

        /// <summary>NaN for a plateau that was cut short.</summary>
        public readonly double MmPerTick =>
            count < 10 ? double.NaN : ((count * product) - (time * position)) / ((count * timeSquared) - (time * time));

        public void Add(double ticks, double positionMm)
        {
            (count, time, position) = (count + 1, time + ticks, position + positionMm);
            (timeSquared, product) = (timeSquared + (ticks * ticks), product + (ticks * positionMm));
        }
    }
}
