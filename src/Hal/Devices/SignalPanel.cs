namespace Stressloop.Hal.Devices;

/// <summary>Turns the bound channels' raw values into a reading, and a command into raw values. It touches no device.</summary>
internal sealed class SignalPanel
{
    private readonly Measurement?[] stress, position;
    private readonly Measurement[] ends, measured;
    private readonly SteppedOutput?[] velocity;
    private readonly (Accessory Kind, Measurement Sensor)[] sensors;
    private readonly (Accessory Kind, Channel Channel, Scaling Scaling)[] outputs;
    private readonly Channel[] stopCircuit, drivesReady, drivesEnabled, enables, heartbeats;
    private readonly double areaMm2, perStress, periodS;
    private Ends estimatedMm;
    private Ends moving;
    private ushort lastHeartbeat;
    private long beats;

    public SignalPanel(Wiring wiring, double areaMm2, double stressAreaMm2, double periodS)
    {
        (this.areaMm2, perStress, this.periodS) = (areaMm2, stressAreaMm2 / areaMm2, periodS);
        foreach (var signal in wiring.Signals)
        {
            Channels.TryAdd(signal.Channel, new Channel(wiring.InfoOf(signal.Channel)!, signal.Kind.Role, signal.Scaling.Zero)
            {
                Scale = signal.Scaling.Scale,
                Accessory = signal.Kind.Accessory,
            });
        }

        foreach (var discrete in wiring.Discretes)
            Channels.TryAdd(discrete.Channel, new Channel(wiring.InfoOf(discrete.Channel)!, discrete.Role));

        T?[] Bound<T>(Quantity quantity, Func<Signal, Channel, T> create)
            where T : class =>
            [.. Enumerable.Range(0, 2).Select(end => wiring.Find(quantity, end) is { } signal ? create(signal, Channels[signal.Channel]) : null)];
        Channel[] All(Role role) => [.. wiring.Discretes.Where(each => each.Role == role).Select(each => Channels[each.Channel])];
        stress = Bound(Quantity.Stress, (signal, channel) => new Measurement(signal, channel));
        position = Bound(Quantity.Position, (signal, channel) => new Measurement(signal, channel));
        velocity = Bound(Quantity.Velocity, (signal, channel) => new SteppedOutput(signal, channel));
        var accessories = wiring.Signals.Where(signal => signal.Kind.Accessory is not null)
            .Select(signal => (Kind: (Accessory)signal.Kind.End, Signal: signal, Channel: Channels[signal.Channel])).ToList();
        sensors = [.. accessories.Where(each => !each.Channel.IsOutput).Select(each => (each.Kind, new Measurement(each.Signal, each.Channel)))];
        outputs = [.. accessories.Where(each => each.Channel.IsOutput).Select(each => (each.Kind, each.Channel, each.Signal.Scaling))];
        (stopCircuit, drivesReady, drivesEnabled) = (All(Role.StopCircuit), All(Role.DrivesReady), All(Role.DrivesEnabled));
        (enables, heartbeats, Counters) = (All(Role.Enable), All(Role.Heartbeat), All(Role.SampleCounter));
        ends = stress is [{ } force, null] ? [.. force.Channel.Info.MeanOf.Select((name, end) => EndOf(wiring, force.Signal, name, end))] : [];
        measured = [.. stress.Concat(position).OfType<Measurement>(), .. ends];
    }

    public OrderedDictionary<ChannelName, Channel> Channels { get; } = [];

    public Channel[] Counters { get; }

    public Channel? DriveNotReady => FirstFalse(drivesReady);

    public Channel? DriveNotEnabled => FirstFalse(drivesEnabled);

    /// <summary>Takes the measurements that have arrived, and returns the first that is implausible.</summary>
    public Measurement? AcceptMeasurements()
    {
        Measurement? implausible = null;
        foreach (var measurement in measured)
        {
            if (measurement.Channel.HasArrived && !measurement.Accept())
                implausible ??= measurement;
        }

        return implausible;
    }

    /// <summary>An end without a load cell reads as the other; a ram without a position sensor is where its commands would have taken it.</summary>
    public RigReading Compose(ushort sampleCounter) => new(
        new Ends(StressOf(stress[0] ?? stress[1]) + HalfDifference(), StressOf(stress[1] ?? stress[0]) - HalfDifference()),
        new Ends(position[0]?.Value ?? estimatedMm.Left, position[1]?.Value ?? estimatedMm.Right),
        StopCircuitClosed: stopCircuit.Length > 0 && FirstFalse(stopCircuit) is null,
        DrivesReady: DriveNotReady is null,
        sampleCounter)
    {
        AwaitsEnable = DriveNotEnabled is not null,
        Accessories = ReadAccessories(),
    };

    /// <summary>What can be said when some of the channels have not arrived.</summary>
    public RigReading ComposePart() => new() { SawStopCircuitOpen = AnyArrivedFalse(stopCircuit), SawDriveFault = AnyArrivedFalse(drivesReady) };

    /// <returns>Whether the drives are enabled.</returns>
    public bool Apply(in RigCommand command)
    {
        bool enable = command.Enable && command.VelocityMmS.IsFinite();
        // One ram must not set off while the other's drive is still coming in.
        bool go = enable && DriveNotEnabled is null;
        moving = go ? command.VelocityMmS : Ends.Zero;
        Estimate(cycles: 1);
        for (int end = 0; end < 2; end++)
        {
            if (go)
                velocity[end]?.Set(moving.At(end));
            else
                velocity[end]?.Rest();
        }

        SetAccessories(enable ? command.Accessories : default);
        foreach (var channel in enables)
            channel.Value = enable ? 1 : 0;
        (beats, lastHeartbeat) = (beats + (command.Heartbeat == lastHeartbeat ? 0 : 1), command.Heartbeat);
        // A channel too narrow for the heartbeat counts its changes, so that a single pin toggles.
        foreach (var channel in heartbeats)
            channel.Value = channel.Info.Max >= ushort.MaxValue ? command.Heartbeat : beats % (channel.Info.Max + 1);
        return enable;
    }

    /// <summary>Adds the travel of the last command over this many cycles.</summary>
    public void Estimate(int cycles) => estimatedMm += cycles * periodS * moving;

    private static bool IsTrue(Channel contact) => Math.Abs(contact.Value) >= 0.5;

    private static Channel? FirstFalse(Channel[] contacts)
    {
        foreach (var contact in contacts)
        {
            if (!IsTrue(contact))
                return contact;
        }

        return null;
    }

    private static bool AnyArrivedFalse(Channel[] contacts)
    {
        foreach (var contact in contacts)
        {
            if (contact.HasArrived && !IsTrue(contact))
                return true;
        }

        return false;
    }

    private AccessoryValues ReadAccessories()
    {
        AccessoryValues values = default;
        foreach (var (kind, sensor) in sensors)
            values[kind] = sensor.Accept() ? sensor.Value : double.NaN;
        return values;
    }

    private void SetAccessories(in AccessoryValues values)
    {
        foreach (var (kind, channel, scaling) in outputs)
        {
            channel.Value = values[kind] is { } value && double.IsFinite(value)
                ? Math.Clamp(scaling.ToRaw(value), channel.Info.Min, channel.Info.Max)
                : channel.Rest;
        }
    }

    private double StressOf(Measurement? cell) =>
        cell is null ? double.NaN : cell.Value * (cell.Signal.Kind.Quantity == Quantity.Force ? 1e3 / areaMm2 : perStress);

    private double HalfDifference() => ends is [var left, var right] ? (StressOf(left) - StressOf(right)) / 2 : 0;

    private Measurement EndOf(Wiring wiring, Signal force, string channel, int end)
    {
        var name = force.Channel with { Channel = channel };
        Channels.TryAdd(name, new Channel(wiring.InfoOf(name)!, Role.Measurement));
        return new Measurement(new Signal(new SignalKind(Quantity.Stress, end), name, new Scaling(Math.Sign(force.Scaling.Scale), 0)), Channels[name]);
    }
}
