using Stressloop.Hal;

namespace Stressloop.Plant;

/// <summary>A PLC's scan, on a clock that knows nothing of the controller's.</summary>
/// <param name="PeriodS">From one scan to the next.</param>
public sealed record PlcScan(double PeriodS)
{
    /// <summary>The share by which a scan may be longer or shorter.</summary>
    public double Jitter { get; init; }

    /// <summary>Whether it works on a process image, so that samples come out and commands act at the end of their scan.</summary>
    public bool HasImage { get; init; }

    /// <summary>The share of a scan that passes before the first.</summary>
    public double Phase { get; init; } = 0.5;
}

/// <summary>
/// A simulated rig behind a PLC, which takes a sample and applies the newest command once a scan. Each <see cref="Write"/> advances it by
/// one of the controller's periods, of which the command spends the first step on the wire.
/// </summary>
public sealed class ScannedRig : IRig
{
    private readonly SimulatedRig rig;
    private readonly PlcScan scan;
    private readonly int steps;
    private readonly Random random = new(1);
    private RigCommand received, latched, applied;
    private RigReading taken, published;
    private double untilScanS;
    private ushort scans;

    /// <param name="rig">Behind the PLC. Its period is the step in which time passes, a whole fraction of the controller's.</param>
    /// <param name="periodS">The controller's.</param>
    /// <param name="scan">The PLC's.</param>
    public ScannedRig(SimulatedRig rig, double periodS, PlcScan scan)
    {
        (this.rig, this.scan, steps, untilScanS) = (rig, scan, (int)Math.Round(periodS / rig.Press.PeriodS), scan.Phase * scan.PeriodS);
        rig.Read(0, out taken);
        published = taken;
    }

    public IReadOnlyList<string> Resources => [];

    public RigStatus Read(long deadlineNs, out RigReading reading)
    {
        reading = published with { SampleCounter = scans };
        return RigStatus.Ok;
    }

    public RigStatus Write(long deadlineNs, in RigCommand command)
    {
        for (int step = 0; step < steps; step++)
        {
            if (untilScanS <= 0)
                Scan();
            rig.Write(deadlineNs, applied);
            (received, untilScanS) = (command, untilScanS - rig.Press.PeriodS);
        }

        return RigStatus.Ok;
    }

    public bool Stop() => rig.Stop();

    public string DescribeFailure() => rig.DescribeFailure();

    public void Dispose() => rig.Dispose();

    private void Scan()
    {
        rig.Read(0, out var sample);
        (published, applied) = scan.HasImage ? (taken, latched) : (sample, received);
        (taken, latched) = (sample, received);
        untilScanS += scan.PeriodS * (1 + (scan.Jitter * ((2 * random.NextDouble()) - 1)));
        scans++;
    }
}
