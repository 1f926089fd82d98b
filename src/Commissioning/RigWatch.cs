using MathNet.Numerics.Statistics;
using Stressloop.Config;
using Stressloop.Hal;
using Stressloop.Hal.Devices;
using Stressloop.Rigs;
using Stressloop.Runtime.Timing;
using Stressloop.Setup;
using Stressloop.Setup.Plans;
using Stressloop.Setup.Tables;

namespace Stressloop.Commissioning;

public sealed record ProbedSignal(string Name, string Channel, double Raw, double Value, string Unit, string Detail);

public sealed record RoundTrip(double P50, double P99, double Max);

/// <summary>What <c>probe</c> has seen so far.</summary>
public sealed record ProbeReport(
    IReadOnlyList<ProbedSignal> Signals, long Reads, long FailedReads, RoundTrip RoundTripUs, double BusyUs, double LatencyUs,
    int? LeastDelayCycles, IReadOnlyList<string> Problems)
{
    public IReadOnlyList<string> Ports { get; init; } = [];

    public string Calibration { get; init; } = "";

    /// <summary>The median number of reads from one new sample to the next; null until three such gaps have been seen.</summary>
    public double? CyclesPerSample { get; init; }

    public string Table()
    {
        int width = Signals.Max(signal => signal.Channel.Length) + 2;
        var rows = Signals.Select(signal =>
            $"{signal.Name,-18}{signal.Channel.PadRight(width)}{signal.Raw,14:G7}"
            + (signal.Unit.Length > 0 ? $"{signal.Value,14:G6} {(signal.Unit == "MPa" ? "MPa engineering" : signal.Unit)}" : "")
            + (signal.Detail.Length > 0 ? $"\n    {signal.Detail}" : ""));
        return $"{"signal",-18}{"channel".PadRight(width)}{"raw",14}{"scaled",14}\n{string.Join('\n', rows)}\n\n"
            + $"Round trip of reading all devices: median {RoundTripUs.P50:0} µs, p99 {RoundTripUs.P99:0} µs, "
            + $"longest {RoundTripUs.Max:0} µs; {FailedReads} of {Reads} failed."
            + (CyclesPerSample is { } cycles ? $"\nA new sample comes with {(cycles == 1 ? "every read" : $"one read in {cycles}")}." : "");
    }

    public string Findings() =>
        $"Calibration: {PlainText.OneLine(Calibration)}.\n"
        + $"With the writes, which are estimated and not tried, a cycle takes {BusyUs:0} µs and a sample reaches the drives after "
        + $"{LatencyUs:0} µs.\n"
        + (Problems.Count > 0 ? string.Join('\n', Problems.Select(problem => $"REFUSED: {problem}."))
            : LeastDelayCycles is { } delay ? $"That fits the period, and a delay_cycles of {delay} or more."
            : "Give a config to have that judged against its period.");
}

/// <summary>Reads a rig at the pace of its cycle, and keeps count. It never writes.</summary>
public sealed class RigWatch(DeviceRig rig, RigConfig? config, double periodS)
{
    private const int TimesKept = 20_000, LeastGaps = 3;
    private const long PatienceNs = 200_000_000, StaleNs = 500_000_000;

    private readonly Queue<double> timesUs = [];
    private readonly Queue<double> gaps = [];
    private long reads, failedReads;
    private int? gap;
    private string? failure;
    private RigStatus status;
    private RigReading reading;
    private long newAtNs = MonotonicClock.NowNs;

    public void ReadFor(double seconds)
    {
        var timer = new CycleTimer(new CycleClock(), (long)(periodS * 1e9));
        long endNs = MonotonicClock.NowNs + (long)(seconds * 1e9);
        do
        {
            long startNs = timer.Wait().NowNs;
            status = rig.Read(startNs + Math.Max(PatienceNs, (long)(periodS * 1e9)), out var next);
            long nowNs = MonotonicClock.NowNs;
            reads++;
            if (status is RigStatus.Ok or RigStatus.SensorFault)
                timesUs.Enqueue((nowNs - startNs) * 1e-3);
            if (timesUs.Count > TimesKept)
                timesUs.Dequeue();
            if (status == RigStatus.Ok && reads > failedReads + 1)
                CountGap(isNew: next.SampleCounter != reading.SampleCounter);
            if (status == RigStatus.Ok)
                (newAtNs, reading) = (next.SampleCounter == reading.SampleCounter ? newAtNs : nowNs, next);
            else
                (failedReads, failure) = (failedReads + 1, rig.DescribeFailure());
        }
        while (MonotonicClock.NowNs < endNs);
    }

    public ProbeReport Report()
    {
        double[] times = timesUs.Count > 0 ? [.. timesUs] : [0];
        var roundTrip = new RoundTrip(times.Median(), times.Percentile(99), times.Max());
        var budget = BusBudget.Of(rig, periodS, roundTrip.P50 * 1e-6);
        double? cyclesPerSample = gaps.Count >= LeastGaps ? gaps.Median() : null;
        string?[] problems =
        [
            failure is null ? null : $"{failedReads} of {reads} reads failed; {failure}",
            status == RigStatus.Ok && MonotonicClock.NowNs - newAtNs > StaleNs + (5e9 * periodS)
                ? "the sample counter stands still, so the readings are stale"
                : null,
            config is not null && cyclesPerSample > MonitorPlans.SampleCycles(config)
                ? $"a new sample comes only every {cyclesPerSample} cycles, which the certificate does not cover. Speed up the sensors, raise "
                    + "`control.period_us`, or count the sample's age in `rig.delay_cycles` and say so with `safety.sample_period_ms`"
                : null,
            config is null ? null : RigFactory.Judge(config, budget),
        ];
        return new ProbeReport(
            [.. Analogue(), .. Discretes()], reads, failedReads, roundTrip, budget.BusyS * 1e6, budget.LatencyS * 1e6,
            config is null ? null : budget.DelayCycles(periodS), [.. problems.OfType<string>()])
        {
            Calibration = rig.Wiring.Calibration,
            CyclesPerSample = cyclesPerSample,
        };
    }

    private void CountGap(bool isNew)
    {
        gap++;
        if (isNew && gap is { } whole)
            gaps.Enqueue(whole);
        if (gaps.Count > TimesKept)
            gaps.Dequeue();
        gap = isNew ? 0 : gap;
    }

    private IEnumerable<ProbedSignal> Analogue() =>
        from signal in rig.Wiring.Signals
        where signal.Kind.Role == Role.Measurement
        let seen = rig.Inspect(signal.Channel)
        let value = signal.Scaling.ToSignal(seen.Raw)
        let asStress = signal.Kind.Quantity == Quantity.Force ? $"= {value * 1e3 / config!.Specimen.AreaMm2:G6} MPa engineering  " : ""
        select new ProbedSignal(
            signal.Kind.Name, PlainText.OneLine($"{signal.Channel}"), seen.Raw, value, signal.Kind.Unit, (asStress + seen.Detail).Trim());

    private IEnumerable<ProbedSignal> Discretes() =>
        from discrete in rig.Wiring.Discretes
        where (discrete.Role & Role.Output) == 0
        let seen = rig.Inspect(discrete.Channel)
        let warning = seen.Raw != 0
            ? ""
            : discrete.Role switch { Role.StopCircuit => "OPEN: nothing can move  ", Role.DrivesReady => "NOT READY  ", _ => "" }
        select new ProbedSignal(HalTable.NameOf(discrete.Role), PlainText.OneLine($"{discrete.Channel}"), seen.Raw, seen.Raw, "",
            (warning + seen.Detail).Trim());
}
