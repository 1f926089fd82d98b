using Stressloop.Config;

namespace Stressloop.Hal.Devices;

/// <summary>A rig put together from devices. Making one touches no hardware; <see cref="Connect"/> does, and writes nothing.</summary>
public sealed class DeviceRig : IRig
{
    // The first round is short, so that a dead device does not hold up the stop of the others for long.
    private static readonly long[] StopRoundsNs = [60_000_000, 200_000_000, 400_000_000];

    private readonly SignalPanel panel;
    private readonly RigMember[] members;
    private readonly Device[] positionSensors;
    private readonly TurnOrder readOrder, writeOrder;
    private readonly EnableWait enableWait;
    private readonly double[] countersSeen;
    private readonly Dictionary<string, PacedDevice.Lane> lanes = [];
    private readonly Lock stopping = new();
    private readonly double periodS;
    private Buses? shared;
    private IBus[] buses = [];
    private IBus[] busesToStop = [];
    private ushort sampleCounter;
    private ushort heartbeat;
    private bool outputIsCutOff;
    private int restartsSeen;
    private int inside;
    private volatile bool stopped;
    private volatile bool commanded;
    private bool disposed;
    private IRigPart? failed;
    private (Signal Signal, double Raw)? implausible;
    private Channel? notReady;

    /// <param name="wiring">The devices and signals.</param>
    /// <param name="areaMm2">The specimen's. Readings are force over it.</param>
    /// <param name="periodS">The cycle's.</param>
    /// <param name="stressAreaMm2">The area by which a device that sends a stress has divided, if that is another.</param>
    /// <exception cref="InputException">A device cannot serve its channels as they are bound.</exception>
    public DeviceRig(Wiring wiring, double areaMm2, double periodS, double? stressAreaMm2 = null)
    {
        (Wiring, this.periodS) = (wiring, periodS);
        panel = new SignalPanel(wiring, areaMm2, stressAreaMm2 ?? areaMm2, periodS);
        countersSeen = [.. panel.Counters.Select(_ => double.NaN)];
        members = [.. wiring.Devices.Select(device =>
            new RigMember(
                device.Key,
                wiring.KeepsOwnPace(device.Key) ? Paced(device.Key, device.Value) : device.Value,
                [.. panel.Channels.Where(each => each.Key.Device == device.Key).Select(each => each.Value)]))];
        SharedUnits.Join(members, endpoint => endpoint.WrittenResource);
        positionSensors = [.. wiring.Signals.Where(signal => signal.Kind.Quantity == Quantity.Position)
            .Select(signal => members.First(member => member.Name == signal.Channel.Device).Device)];
        readOrder = new TurnOrder([.. members.OrderByDescending(member => member.CarriesStopCircuit)]);
        writeOrder = new TurnOrder(members);
        enableWait = new EnableWait(wiring.EnableTimeoutS);
    }

    public Wiring Wiring { get; }

    /// <summary>Whether any device has said that it is a simulated press, so that nothing measured here is real.</summary>
    public bool HasSimulatedPart => members.Any(member => member.Device.IsSimulated);

    /// <summary>Whether every device that drives a ram has said so.</summary>
    public bool HasSimulatedRams => Wiring.Signals.Where(signal => signal.Kind.Quantity == Quantity.Velocity)
        .All(signal => members.First(member => member.Name == signal.Channel.Device).Device.IsSimulated);

    /// <summary>The least deceleration that a drive's own stop must have, where that can be set; 0 to leave it as it is.</summary>
    public double BrakingMmS2 { get; init; }

    public IReadOnlyList<string> Resources =>
        field ??= [.. members.SelectMany(member => member.Named(() => member.Device.Resources.ToList())).Distinct()];

    public IEnumerable<(string Device, BusLoad Load)> Loads =>
        members.Select(member => (member.Name, member.Device.Load)).Concat(buses.Select(bus => (bus.Name, bus.Load)));

    /// <summary>Opens every device and waits for its first reading. If that fails, the rig is disposed.</summary>
    /// <exception cref="InputException">A device cannot be opened or read; the message names it and the likely cause.</exception>
    public DeviceRig Connect(Board board)
    {
        shared = new Buses(board, periodS) { BrakingMmS2 = BrakingMmS2 };
        try
        {
            foreach (var member in members)
                member.Connect(shared);
            // Only now are host names resolved.
            SharedUnits.Join(members, endpoint => endpoint.Resource);
            buses = busesToStop = [.. shared.Joined];
            foreach (var bus in buses)
                bus.Start();
            return Array.Find(members, member => !member.Answers(deadlineNs => ReadBuses(deadlineNs))) is { } silent
                ? throw new InputException(silent.DescribeFailure())
                : this;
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

    /// <summary>The clock of the first bus that keeps one.</summary>
    public ICycleClock ClockFor(ICycleClock pc) => buses.Select(bus => bus.ClockFor(pc)).FirstOrDefault(clock => clock != pc, pc);

    public RigStatus Read(long deadlineNs, out RigReading reading)
    {
        reading = default;
        var status = RigStatus.LinkLost;
        if (Enter())
        {
            status = ReadDevices(deadlineNs);
            reading = status == RigStatus.Ok ? Compose() : panel.ComposePart();
        }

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
            bool enable = panel.Apply(command with { Heartbeat = heartbeat });
            enableWait.Command(enable, MonotonicClock.NowNs);
            status = WriteDevices(deadlineNs, command.ResetFaults, isStop: !enable);
            outputIsCutOff = status != RigStatus.Ok;
            // A chip's output cannot be taken from a hanging thread as a Modbus line can, so a write that a stop overtook is undone here.
            Interlocked.MemoryBarrier();
            if (stopped)
            {
                panel.Apply(default);
                WriteDevices(deadlineNs, resetFaults: false, isStop: true);
            }
        }

        Volatile.Write(ref inside, 0);
        return status;
    }

    /// <summary>The drives keep their velocity while the loop misses cycles, which counts for a ram without a position sensor.</summary>
    public void CatchUp(int missedCycles) => panel.Estimate(missedCycles);

    public bool Stop()
    {
        lock (stopping)
        {
            stopped = true;
            Interlocked.MemoryBarrier();
            foreach (long patienceNs in disposed ? [] : StopRoundsNs)
            {
                // Buses, pins and chips first: they take microseconds. No ram waits for a furnace.
                busesToStop = Array.FindAll(busesToStop, bus => !bus.StopAll(MonotonicClock.NowNs + patienceNs));
                foreach (var member in members.Where(each => each.NeedsStop).OrderBy(each => (each.Device is PacedDevice, each.Device.Load.WriteRequests)))
                    member.Stop(MonotonicClock.NowNs + patienceNs);
            }

            if ((busesToStop.FirstOrDefault() ?? (IRigPart?)Array.Find(members, member => member.NeedsStop)) is not { } unstopped)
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
        ({ } part, _) => part.DescribeFailure(),
        _ => stopped ? "the rig has been stopped" : "no device has failed",
    });

    public string DescribeDriveFault()
    {
        if (notReady is not { } channel)
            return "";
        var name = panel.Channels.First(each => each.Value == channel).Key;
        string what = channel.Role == Role.DrivesReady ? "reports a drive that is not ready"
            : enableWait.TimedOut ? FormattableString.Invariant(
                $"did not report the enable within {Wiring.EnableTimeoutS} s. If the drive needs longer, raise `hal.enable_timeout_s`")
            : "reports a drive that has dropped out";
        return PlainText.OneLine($"`{name}` {what}{(Inspect(name).Detail is { Length: > 0 } detail ? $" ({detail})" : "")}.");
    }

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
            shared?.Dispose();
            foreach (var lane in lanes.Values)
                lane.Buses?.Dispose();
        }
    }

    /// <summary>The loop rides out a late or damaged frame, so that must not hide another device's failure that trips at once.</summary>
    private static int Urgency(RigStatus status) => status switch
    {
        RigStatus.Ok => 0,
        RigStatus.LinkLost or RigStatus.SensorFault => 2,
        _ => 1,
    };

    /// <summary>The device's watchdog is then its thread's business.</summary>
    private DeviceSettings Paced(string name, DeviceSettings settings)
    {
        lanes.TryAdd(settings.Address, new PacedDevice.Lane());
        return settings with { HasWatchdog = false, Create = bound => new PacedDevice(name, settings, bound, lanes[settings.Address]) };
    }

    private bool Enter()
    {
        Interlocked.Exchange(ref inside, 1);
        return !stopped;
    }

    private RigStatus ReadBuses(long deadlineNs)
    {
        var worst = RigStatus.Ok;
        foreach (var bus in buses)
            worst = Note(worst, bus.Read(deadlineNs), bus);
        return worst;
    }

    private RigStatus ReadDevices(long deadlineNs)
    {
        var worst = ReadBuses(deadlineNs);
        RigMember? firstToFail = null;
        foreach (var member in readOrder.Members)
        {
            var status = member.Read(deadlineNs);
            worst = Note(worst, status, member);
            firstToFail ??= status == RigStatus.Ok ? null : member;
        }

        readOrder.EndRound(firstToFail);
        if (panel.AcceptMeasurements() is not { } measurement || Urgency(worst) >= Urgency(RigStatus.SensorFault))
            return worst;
        implausible = (measurement.Signal, measurement.Channel.Value);
        return RigStatus.SensorFault;
    }

    private RigStatus WriteDevices(long deadlineNs, bool resetFaults, bool isStop)
    {
        var worst = RigStatus.Ok;
        RigMember? firstToFail = null;
        foreach (var member in writeOrder.Members)
        {
            worst = Note(worst, member.Write(deadlineNs, resetFaults, isStop), member);
            firstToFail ??= worst == RigStatus.Ok ? null : member;
        }

        writeOrder.EndRound(firstToFail);
        foreach (var bus in buses)
            worst = Note(worst, bus.Write(deadlineNs, enable: !isStop), bus);
        return worst;
    }

    private RigReading Compose()
    {
        long nowNs = MonotonicClock.NowNs, sampledAtNs = nowNs;
        foreach (var member in members)
            sampledAtNs = Math.Min(sampledAtNs, member.Device.SampledAtNs ?? nowNs);
        var reading = panel.Compose(CountSample()) with { AgeNs = nowNs - sampledAtNs, CountRestarted = TakeRestarts() };
        foreach (var bus in buses)
            reading = reading with { AwaitsEnable = reading.AwaitsEnable || bus.AwaitsEnable };
        enableWait.Observe(allEnabled: !reading.AwaitsEnable, nowNs);
        if (reading.DrivesReady && !enableWait.HasFailed)
            return reading;
        notReady = panel.DriveNotReady ?? panel.DriveNotEnabled ?? notReady;
        return reading with { DrivesReady = false };
    }

    private bool TakeRestarts()
    {
        int before = restartsSeen;
        restartsSeen = 0;
        foreach (var sensor in positionSensors)
            restartsSeen += sensor.Restarts;
        return restartsSeen != before;
    }

    private RigStatus Note(RigStatus worst, RigStatus status, IRigPart part)
    {
        if (Urgency(status) <= Urgency(worst))
            return worst;
        (failed, implausible) = (part, null);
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
