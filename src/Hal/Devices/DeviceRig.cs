using Stressloop.Config;

namespace Stressloop.Hal.Devices;

/// <summary>A rig put together from devices. Making one touches no hardware; <see cref="Connect"/> does, and writes nothing.</summary>
public sealed class DeviceRig : IRig
{
    // The first round is short, so that a dead device does not hold up the stop of the others for long.
    private static readonly long[] StopRoundsNs = [60_000_000, 200_000_000, 400_000_000];

    private readonly SignalPanel panel;
    private readonly RigMember[] members;
    private readonly double[] countersSeen;
    private readonly Lock stopping = new();
    private Buses? buses;
    private ushort sampleCounter;
    private ushort heartbeat;
    private bool outputIsCutOff;
    private int inside;
    private volatile bool stopped;
    private volatile bool commanded;
    private bool disposed;
    private RigMember? failed;
    private (Signal Signal, double Raw)? implausible;

    /// <exception cref="InputException">A device cannot serve its channels as they are bound.</exception>
    public DeviceRig(Wiring wiring, double areaMm2, double periodS)
    {
        Wiring = wiring;
        panel = new SignalPanel(wiring, areaMm2, periodS);
        countersSeen = [.. panel.Counters.Select(_ => double.NaN)];
        members = [.. wiring.Devices.Select(device =>
            new RigMember(
                device.Key, device.Value, [.. panel.Channels.Where(each => each.Key.Device == device.Key).Select(each => each.Value)]))];
    }

    public Wiring Wiring { get; }

    public IReadOnlyList<string> Resources =>
        field ??= [.. members.SelectMany(member => member.Named(() => member.Device.Resources.ToList())).Distinct()];

    public IEnumerable<(string Device, BusLoad Load)> Loads => members.Select(member => (member.Name, member.Device.Load));

    /// <summary>Opens every device and waits for its first reading. If that fails, the rig is disposed.</summary>
    /// <exception cref="InputException">A device cannot be opened or read; the message names it and the likely cause.</exception>
    public DeviceRig Connect(Board board)
    {
        buses = new Buses(board);
        try
        {
            foreach (var member in members)
                member.Connect(buses);
            foreach (var member in members)
                member.AwaitFirstReading();
            return this;
        }
        catch (InputException)
        {
            Dispose();
            throw;
        }
    }

    /// <summary>A bound channel's last value in the device's own units, and what else the driver can say of it.</summary>
    public (double Raw, string Detail) Inspect(ChannelName name) =>
        (panel.Channels[name].Value, members.First(member => member.Name == name.Device).Device.Explain(panel.Channels[name]));

    public RigStatus Read(long deadlineNs, out RigReading reading)
    {
        reading = default;
        var status = Enter() ? ReadDevices(deadlineNs) : RigStatus.LinkLost;
        if (status == RigStatus.Ok)
            reading = panel.Compose(CountSample());
        Volatile.Write(ref inside, 0);
        return status;
    }

    public RigStatus Write(long deadlineNs, in RigCommand command)
    {
        commanded = true;
        var status = RigStatus.LinkLost;
        if (Enter())
        {
            // The heartbeat vouches for every output. A drive that cannot be reached keeps its velocity, and only a watchdog can stop it.
            heartbeat = outputIsCutOff ? heartbeat : command.Heartbeat;
            panel.Apply(command with { Heartbeat = heartbeat });
            status = WriteDevices(deadlineNs, command.ResetFaults);
            outputIsCutOff = status != RigStatus.Ok;
            // A chip's output cannot be taken from a hanging thread as a Modbus line can, so a write that a stop overtook is undone here.
            Interlocked.MemoryBarrier();
            if (stopped)
            {
                panel.Apply(default);
                WriteDevices(deadlineNs, resetFaults: false);
            }
        }

        Volatile.Write(ref inside, 0);
        return status;
    }

    /// <summary>The drives keep their velocity while the loop misses cycles, which counts for a ram without a position sensor.</summary>
    public void CatchUp(int missedCycles) => panel.Reckon(missedCycles);

    public bool Stop()
    {
        lock (stopping)
        {
            stopped = true;
            Interlocked.MemoryBarrier();
            foreach (long patienceNs in disposed ? [] : StopRoundsNs)
            {
                // Pins and chips first: they take microseconds.
                foreach (var member in members.Where(each => each.NeedsStop).OrderBy(each => each.Device.Load.WriteRequests))
                    member.NeedsStop = !member.Device.Stop(MonotonicClock.NowNs + patienceNs);
            }

            if (Array.Find(members, member => member.NeedsStop) is not { } unstopped)
                return true;
            (failed, implausible) = (unstopped, null);
            return false;
        }
    }

    public string DescribeFailure() => PlainText.OneLine((failed, implausible) switch
    {
        (_, var (signal, raw)) =>
            FormattableString.Invariant($"{signal.Kind.Key}: {signal.Channel} reads {raw:G7}, which is out of range. ")
            + "Check for a broken wire, an overload, or a wrong type or word order",
        ({ } member, _) => member.Blame(member.Device.DescribeFailure()),
        _ => stopped ? "the rig has been stopped" : "no device has failed",
    });

    /// <summary>Stops, unless nothing was ever commanded: merely looking at a rig must not disable it under its controller.</summary>
    public void Dispose()
    {
        if (commanded)
            Stop();
        lock (stopping)
        {
            stopped = true;
            Interlocked.MemoryBarrier();
            // A loop that still hangs inside keeps its descriptors, lest it wake up and write to whatever has their numbers by then.
            if (disposed || Volatile.Read(ref inside) != 0)
                return;
            disposed = true;
            foreach (var member in members)
                member.Device.Dispose();
            buses?.Dispose();
        }
    }

    /// <summary>The loop rides out a late or damaged frame, so that must not hide another device's failure that trips at once.</summary>
    private static int Urgency(RigStatus status) => status switch
    {
        RigStatus.Ok => 0,
        RigStatus.LinkLost or RigStatus.SensorFault => 2,
        _ => 1,
    };

    private bool Enter()
    {
        Interlocked.Exchange(ref inside, 1);
        return !stopped;
    }

    private RigStatus ReadDevices(long deadlineNs)
    {
        var worst = RigStatus.Ok;
        foreach (var member in members)
        {
            var status = member.Device.Read(deadlineNs);
            member.HasNews |= status == RigStatus.Ok && member.Device.IsFresh;
            worst = Note(worst, status, member);
        }

        if (worst != RigStatus.Ok || panel.FindImplausible() is not { } signal)
            return worst;
        implausible = (signal, panel.Channels[signal.Channel].Value);
        return RigStatus.SensorFault;
    }

    private RigStatus WriteDevices(long deadlineNs, bool resetFaults)
    {
        var worst = RigStatus.Ok;
        foreach (var member in members)
            worst = Note(worst, member.Device.Write(deadlineNs, resetFaults), member);
        return worst;
    }

    private RigStatus Note(RigStatus worst, RigStatus status, RigMember member)
    {
        if (Urgency(status) <= Urgency(worst))
            return worst;
        (failed, implausible) = (member, null);
        return status;
    }

    /// <summary>Moves the counter only once every device, and every counter that a device keeps, has something new.</summary>
    private ushort CountSample()
    {
        bool allNew = true;
        foreach (var member in members)
            allNew &= member.HasNews;
        for (int i = 0; i < countersSeen.Length; i++)
            allNew &= !panel.Counters[i].Value.Equals(countersSeen[i]);
        if (!allNew)
            return sampleCounter;

        foreach (var member in members)
            member.HasNews = false;
        for (int i = 0; i < countersSeen.Length; i++)
            countersSeen[i] = panel.Counters[i].Value;
        return sampleCounter = (ushort)(countersSeen.Length > 0 ? (long)countersSeen[0] : sampleCounter + 1);
    }
}
