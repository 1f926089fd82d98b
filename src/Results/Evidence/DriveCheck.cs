using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using MathNet.Numerics.Statistics;
using Stressloop.Hal;

namespace Stressloop.Results.Evidence;

/// <summary>
/// Holds the measured travel against the commands. A sound drive is a sum of a few smooth habits, each near what is usual: its gain either way,
/// its null and dead band, its spring, its leak, the flow that it loses under load, and its lag. These are fitted to the stroke itself. A jump or
/// a change of scale that the travel needs on top of them, far beyond the fit's scatter, is a fault of the position or a change of the drive.
/// </summary>
internal sealed class DriveCheck
{
    private const int Stretches = 60, LeastRows = 4, MostFaults = 4, Passes = 2;
    private const double Significance = 7, WithinOneDeviation = 0.68;

    // What is usual, as standard deviations. A valve loses half of force over stall force, and a stall force is rarely below 50 kN.
    private const double GainSpread = 0.1, ReturnSpread = 0.05, CreepMmS = 0.1, LeakMmSPerKn = 0.02, LossPerKn = 0.004, DriveOverElastic = 3;

    // Commissioning has measured the gain both ways, and their ratio lies in the cylinder's build.
    private const double MeasuredReturnSpread = 0.015;

    // A screw, or a drive in a position loop, loses at most this share of that.
    private const double StiffShare = 0.03;

    // A fault that begins within a stretch comes out smaller than it is.
    private const double SizeMargin = 1.5;

    // What no habit explains from one stretch to the next: shares of the travel, of the creep and of the deflection.
    private const double RoughTravel = 0.002, RoughCreep = 0.05, RoughDeflection = 0.1;

    // A stroke may show its drive to be smoother than that, down to this factor.
    private const double LeastScale = 0.1;

    // Nor do they explain this share of a change of speed or load, which dies away over this many reaction times.
    private const double RoughJolt = 0.1, SettlingReactions = 5;

    // A change of scale is not ruled out unless it adds this many variances more than the likeliest one does.
    private const double RuledOut = 1;

    // Where a stroke cannot show a change of the first size, its commands are no evidence, and the scale is taken on trust. So it is beyond the
    // second, where nothing speaks for a slip.
    private const double FaintestSlip = 0.02, MostUnsuspected = 0.006;

    // Nor are they evidence of a slight one if the rams cover this share of the specimen in their reaction time, as in a fast hit.
    private const double UnsettledShare = 0.025;

    private readonly Readings readings;
    private readonly List<Rows> stretches;
    private readonly double[] commandedMm, leaptMm;
    private readonly Vector<double> missedMm, roughMm, unsettledMm;
    private readonly List<Vector<double>> habits;
    private readonly List<(Fault Fault, double Size)> found = [];
    private readonly List<Slip> slips = [];

    /// <param name="readings">The stroke.</param>
    /// <param name="loadMpa">Its loads, from their zero.</param>
    public DriveCheck(Readings readings, double[] loadMpa)
    {
        this.readings = readings;
        var (plan, seconds) = (readings.Plan, readings.Seconds);
        double[] velocity = Due(), knPerRow = [.. loadMpa.Select(mpa => mpa * readings.Revision.Specimen!.AreaMm2 / 1e3)];
        double[] pathMm = Integral(at => Math.Abs(velocity[at]));
        commandedMm = Integral(at => velocity[at]);
        double Progress(int at) => (pathMm[at] / Math.Max(pathMm[^1], 1e-9)) + (seconds[at] / Math.Max(seconds[^1], 1e-9));
        stretches = new Rows(0, readings.Count).Split(Progress, 1.0 / Stretches, LeastRows);

        double springMmPerMpa = DriveOverElastic * readings.Recipe.Specimen.Compliance(1), creepMmS = Math.Max(CreepMmS, plan.Monitors.CreepMmS);
        double valve = plan.Monitors.CreepMmS > CreepMmS * StiffShare ? 1 : StiffShare;
        habits =
        [
            GainSpread * Changes(commandedMm),
            (plan.Machine is null ? ReturnSpread : MeasuredReturnSpread) * Changes(Integral(at => Math.Min(0, velocity[at]))),
            creepMmS * Changes(seconds),
            creepMmS * Changes(Integral(at => Math.Tanh(velocity[at] / (CreepMmS / 10)))),
            Math.Max(springMmPerMpa, plan.Monitors.DriveMmPerMpa) * Changes(loadMpa),
            valve * LeakMmSPerKn * Changes(Integral(at => knPerRow[at])),
            valve * LossPerKn * Changes(Integral(at => Math.Abs(velocity[at]) * knPerRow[at])),
            plan.ReactionS * Changes(velocity),
        ];
        leaptMm = Leaps.OfPosition(readings);
        missedMm = Changes(readings.Mm) - Changes(leaptMm) - Changes(commandedMm);

        // Where a recording is thinned, one command stands for many.
        var unseenMm = Changes(Integral(at => readings.Cycles[at].Index > readings.Cycles[at - 1].Index + 1 ? Math.Abs(velocity[at] - velocity[at - 1]) : 0));

        // Nobody knows for how much of a stall the drive kept going, so that travel is no jump of the position.
        double StalledShare(int at) => readings.Cycles[at].MissedCycles * plan.PeriodS / Math.Max(seconds[at] - seconds[at - 1], plan.PeriodS);
        unseenMm += Changes(Integral(at => StalledShare(at) * Math.Abs(velocity[at])));
        roughMm = (RoughTravel * Changes(pathMm)) + (RoughCreep * plan.Monitors.CreepMmS * Changes(seconds)) + readings.ResolutionMm
            + (RoughDeflection * springMmPerMpa * Changes(loadMpa).PointwiseAbs());
        var share = (SettlingReactions * plan.ReactionS / Changes(seconds).PointwiseMaximum(1e-9)).PointwiseMinimum(1);
        var jolt = (plan.ReactionS * Ranges(velocity)) + (springMmPerMpa * Changes(loadMpa).PointwiseAbs().PointwiseMultiply(share));
        unsettledMm = unseenMm + (RoughJolt * Lingering(jolt));
        if (stretches.Count > 2 * (habits.Count + MostFaults))
            Search();
        if (velocity.Max() * plan.ReactionS > UnsettledShare * readings.Recipe.Specimen.LengthMm)
            slips.Clear();
        SlipInHits = SizeMargin * BackingScale.Change(readings, commandedMm);
    }

    /// <summary>Measured over commanded travel in free air.</summary>
    public double Gain { get; private set; } = 1;

    /// <summary>The share of the hits' travel by which the position may have slipped, if the free air after them says that it has.</summary>
    public double SlipInHits { get; }

    /// <summary>Whether the position is only the sum of the commands, as it is on a rig without a sensor for it.</summary>
    public bool IsEcho => readings.Plan.Monitors.UnseenCreepMmS > 0
        || (!readings.Revision.Simulated && readings.Count > 1 && Enumerable.Range(1, readings.Count - 1).All(at => readings.Cycles[at] is var now
            && (now.MissedCycles > 0 || now.Index != readings.Cycles[at - 1].Index + 1
                || Math.Abs(readings.Mm[at] - readings.Mm[at - 1] - (readings.Plan.PeriodS * readings.Sum(readings.Cycles[at - 1].VelocityMmS))) < 1e-9)));

    /// <summary>How far the faults may have taken the position from one row to a later one.</summary>
    public double UnexplainedMm(int from, int at) => Math.Abs(leaptMm[at] - leaptMm[from])
        + (SizeMargin * Math.Abs(found.Sum(each => each.Size * (Course(each.Fault, at) - Course(each.Fault, from)))));

    /// <summary>By row, the most that a slip which began under load can have moved the position, and still pass for the drive's habits.</summary>
    public double[] HiddenMm(int contact)
    {
        double[] hiddenMm = new double[readings.Count];
        var possible = slips.FindAll(slip => stretches[slip.Fault.Stretch].To > contact);
        double best = possible.Max(slip => (double?)slip.Variances) ?? 0;
        foreach (var (fault, size, variances, displaced) in possible.Where(slip => slip.Variances > 0 && slip.Variances + RuledOut > best))
        {
            double deviation = Math.Abs(size) / Math.Sqrt(variances);
            double weight = 1 / (1 + Math.Pow(deviation / FaintestSlip, 2));

            // Scatter alone gives a slip of one variance.
            double suspected = weight * Math.Abs(size) * Math.Max(0, 1 - (1 / variances));
            double most = suspected + Math.Min(MostUnsuspected, weight * deviation * Math.Sqrt(variances + RuledOut - best));
            double Net(int at) => Course(fault, at) - displaced.Sum(each => each.Size * Course(each.Fault, at));
            double contactMm = Net(contact);
            foreach (int at in new Rows(contact, readings.Count).Each)
                hiddenMm[at] = Math.Max(hiddenMm[at], most * Math.Abs(Net(at) - contactMm));
        }

        return hiddenMm;
    }

    private double Course(Fault fault, int at)
    {
        int from = stretches[fault.Stretch].From;
        return at < from ? 0 : fault.IsJump ? 1 : commandedMm[at] - commandedMm[from];
    }

    /// <summary>The velocity that a sound drive had on its way to each row.</summary>
    private double[] Due()
    {
        var (plan, seconds) = (readings.Plan, readings.Seconds);
        double[] velocity = new double[readings.Count];
        double lagS = readings.Recipe.Stopping.LagS > 0 ? readings.Recipe.Stopping.LagS : Math.Max(0, plan.ReactionS - plan.PeriodS);
        for (int at = 1; at < velocity.Length; at++)
        {
            var command = readings.Cycles[at - 1].VelocityMmS;
            double wantedMmS = readings.Sum(command == Ends.Zero ? command : plan.Compensation?.Velocity(command) ?? command);
            double elapsedS = seconds[at] - seconds[at - 1];
            velocity[at] = double.Lerp(velocity[at - 1], double.IsFinite(wantedMmS) ? wantedMmS : 0, elapsedS > 0 ? elapsedS / (lagS + elapsedS) : 0);
        }

        return velocity;
    }

    private double[] Integral(Func<int, double> rate)
    {
        double[] sum = new double[readings.Count];
        for (int at = 1; at < sum.Length; at++)
            sum[at] = sum[at - 1] + (rate(at) * (readings.Seconds[at] - readings.Seconds[at - 1]));
        return sum;
    }

    /// <summary>From each stretch's mean to the next one's. Means, because a PLC's samples are not all equally old.</summary>
    private Vector<double> Changes(double[] values)
    {
        double[] means = [.. stretches.Select(stretch => stretch.Mean(at => values[at]))];
        return Vector<double>.Build.Dense(Math.Max(1, means.Length - 1), at => means.Length > 1 ? means[at + 1] - means[at] : 0);
    }

    private Vector<double> Ranges(double[] values) => Vector<double>.Build.Dense(missedMm.Count, at =>
        values[stretches[at].From..stretches[Math.Min(at + 1, stretches.Count - 1)].To] is var both ? both.Max() - both.Min() : 0);

    private Vector<double> Lingering(Vector<double> jolts)
    {
        var seconds = Changes(readings.Seconds);
        for (int at = 1; at < jolts.Count; at++)
            jolts[at] = Math.Max(jolts[at], jolts[at - 1] * Math.Exp(-seconds[at] / (SettlingReactions * readings.Plan.ReactionS)));
        return jolts;
    }

    // Faults are added one by one, since one may hide another in the scatter. Then those that are not needed are taken out again.
    private void Search()
    {
        var travelMm = Changes(commandedMm);
        double[] middlesMm = [.. stretches.Select(stretch => stretch.Mean(at => commandedMm[at]))];
        Vector<double> Shape(Fault fault) => Vector<double>.Build.Dense(travelMm.Count, at =>
            at + 1 < fault.Stretch ? 0
            : at + 1 == fault.Stretch ? (fault.IsJump ? 1 : middlesMm[at + 1] - commandedMm[stretches[at + 1].From])
            : fault.IsJump ? 0 : travelMm[at]);
        var candidates = Enumerable.Range(1, stretches.Count - 1).SelectMany(at => new[] { new Fault(at, true), new Fault(at, false) })
            .ToDictionary(fault => fault, Shape);

        List<Fault> faults = [];
        double scale = 1;
        Solution Solve(IEnumerable<Fault> some) => new(missedMm, (scale * roughMm) + unsettledMm, habits, [.. some.Select(fault => candidates[fault])]);
        for (int pass = 0; pass < Passes; pass++)
        {
            for (faults.Clear(); faults.Count < MostFaults;)
            {
                var solution = Solve(faults);
                faults.Add(candidates.Keys.Except(faults).MaxBy(fault => solution.Gain(candidates[fault])));
            }

            var residuals = Solve(faults).Residuals;
            var shares = roughMm.Select((mm, at) => Math.Abs(residuals[at]) * ((scale * mm) + unsettledMm[at]) / mm);
            scale = Math.Max(LeastScale, shares.Quantile(WithinOneDeviation));
        }

        while (faults.Count > 0)
        {
            var (weakest, gain) = faults.Select(fault => (fault, Gain: Solve(faults.Except([fault])).Gain(candidates[fault]))).MinBy(each => each.Gain);
            if (gain > Significance * Significance)
                break;
            faults.Remove(weakest);
        }

        var final = Solve(faults);
        slips.AddRange(candidates.Where(each => !each.Key.IsJump && !faults.Contains(each.Key)).Select(each => new Slip(
            each.Key, final.SizeOf(each.Value), final.Gain(each.Value), [.. faults.Zip(final.Resembling(each.Value).Skip(habits.Count))])));
        var sizes = final.Sizes;
        found.AddRange(faults.Select((fault, at) => (fault, sizes[habits.Count + at])).Where(each => double.IsFinite(each.Item2)));
        Gain = double.IsFinite(sizes[0]) ? 1 + (GainSpread * sizes[0]) : 1;
    }

    /// <summary>A jump of the position, or a change of its scale, at the start of a stretch.</summary>
    private readonly record struct Fault(int Stretch, bool IsJump);

    /// <summary>One more change of scale that the stroke may hold.</summary>
    /// <param name="Fault">Where it begins.</param>
    /// <param name="Size">The likeliest.</param>
    /// <param name="Variances">By how many that would lower the sum of squares.</param>
    /// <param name="Displaced">How much of each fault that was found it would stand in for, at a size of 1.</param>
    private sealed record Slip(Fault Fault, double Size, double Variances, List<(Fault Fault, double Size)> Displaced);

    /// <summary>Weighted least squares, with a row for each habit that draws it to what is usual.</summary>
    private sealed class Solution
    {
        // Keeps a fault's size defined where the rams stand still.
        private const double FaultPull = 1e-3;

        private readonly Vector<double> roughMm;
        private readonly QR<double> factors;

        public Solution(Vector<double> missedMm, Vector<double> roughMm, List<Vector<double>> habits, List<Vector<double>> faults)
        {
            this.roughMm = roughMm;
            List<Vector<double>> columns = [.. habits, .. faults];
            int rows = missedMm.Count;
            var matrix = Matrix<double>.Build.Dense(rows + columns.Count, columns.Count, (row, column) =>
                row < rows ? columns[column][row] / roughMm[row] : row - rows != column ? 0 : column < habits.Count ? 1 : FaultPull);
            factors = matrix.QR();
            var wanted = Weighted(missedMm);
            Sizes = factors.Solve(wanted);
            Residuals = wanted - (matrix * Sizes);
        }

        public Vector<double> Sizes { get; }

        public Vector<double> Residuals { get; }

        /// <summary>By how much one more fault would lower the sum of squares.</summary>
        public double Gain(Vector<double> fault) => SizeOf(fault) * Weighted(fault).DotProduct(Residuals);

        /// <summary>The size that it would have.</summary>
        public double SizeOf(Vector<double> fault)
        {
            var column = Weighted(fault);
            double fresh = column.DotProduct(column) - Math.Pow(factors.Q.TransposeThisAndMultiply(column).L2Norm(), 2);
            return column.DotProduct(Residuals) / (Math.Max(0, fresh) + (FaultPull * FaultPull));
        }

        /// <summary>The sizes of the habits and faults that together come nearest to another fault.</summary>
        public Vector<double> Resembling(Vector<double> fault) => factors.Solve(Weighted(fault));

        private Vector<double> Weighted(Vector<double> values) =>
            Vector<double>.Build.Dense(factors.Q.RowCount, row => row < values.Count ? values[row] / roughMm[row] : 0);
    }
}
