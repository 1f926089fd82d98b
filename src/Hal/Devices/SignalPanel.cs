namespace Stressloop.Hal.Devices;

/// <summary>Turns the bound channels' raw values into a reading, and a command into raw values. It touches no device.</summary>
internal sealed class SignalPanel
{
    private readonly (Signal Signal, Channel Channel)?[] stress, position, velocity;
    private readonly (Signal Signal, Channel Channel)[] measured;
    private readonly Channel[] stopCircuit, drivesReady, enables, heartbeats;
    private readonly double areaMm2, periodS;
    private Ends reckonedMm;
    private Ends moving;
    private ushort lastHeartbeat;
    private long beats;

    public SignalPanel(Wiring wiring, double areaMm2, double periodS)
    {
        (this.areaMm2, this.periodS) = (areaMm2, periodS);
        foreach (var signal in wiring.Signals)
            Channels.TryAdd(signal.Channel, new Channel(wiring.InfoOf(signal.Channel)!, signal.Kind.Role, signal.Scaling.Zero));
        foreach (var discrete in wiring.Discretes)
            Channels.TryAdd(discrete.Channel, new Channel(wiring.InfoOf(discrete.Channel)!, discrete.Role));

        (Signal, Channel)?[] Pair(Quantity quantity) =>
            [.. Enumerable.Range(0, 2)
                .Select(end => wiring.Find(quantity, end) is { } signal ? (signal, Channels[signal.Channel]) : ((Signal, Channel)?)null)];
        Channel[] All(Role role) => [.. wiring.Discretes.Where(each => each.Role == role).Select(each => Channels[each.Channel])];
        (stress, position, velocity) = (Pair(Quantity.Stress), Pair(Quantity.Position), Pair(Quantity.Velocity));
        (stopCircuit, drivesReady, enables, heartbeats) = (All(Role.StopCircuit), All(Role.DrivesReady), All(Role.Enable),
            All(Role.Heartbeat));
        Counters = All(Role.SampleCounter);
        measured = [.. stress.Concat(position).Where(each => each.HasValue).Select(each => each!.Value)];
    }

    public OrderedDictionary<ChannelName, Channel> Channels { get; } = [];

    public Channel[] Counters { get; }

    /// <summary>The first measurement that is not a number, or lies at the end of its range.</summary>
    public Signal? FindImplausible()
    {
        foreach (var (signal, channel) in measured)
        {
            // An unsigned channel reads 0 in good health. Written so that NaN fails.
            bool inRange = (channel.Value > channel.Info.Min || channel.Value == 0) && channel.Value < channel.Info.Max;
            if (!inRange || channel.Value < signal.Valid?.Min || channel.Value > signal.Valid?.Max)
                return signal;
        }

        return null;
    }

    /// <summary>
    /// An end without a load cell reads as the other; a ram without a position sensor is where its commands would have taken it.
    /// </summary>
    public RigReading Compose(ushort sampleCounter) => new(
        new Ends(Measure(stress[0] ?? stress[1]) ?? double.NaN, Measure(stress[1] ?? stress[0]) ?? double.NaN),
        new Ends(Measure(position[0]) ?? reckonedMm.Left, Measure(position[1]) ?? reckonedMm.Right),
        StopCircuitClosed: stopCircuit.Length > 0 && AllSet(stopCircuit),
        DrivesReady: AllSet(drivesReady),
        sampleCounter);

    public void Apply(in RigCommand command)
    {
        bool enable = command.Enable && command.VelocityMmS.IsFinite();
        moving = enable ? command.VelocityMmS : Ends.Zero;
        Reckon(cycles: 1);
        for (int end = 0; end < 2; end++)
        {
            if (velocity[end] is var (signal, channel))
                channel.Value = signal.Scaling.ToRaw(moving.At(end));
        }

        foreach (var channel in enables)
            channel.Value = enable ? 1 : 0;
        (beats, lastHeartbeat) = (beats + (command.Heartbeat == lastHeartbeat ? 0 : 1), command.Heartbeat);
        // A channel too narrow for the heartbeat counts its changes, so that a single pin toggles.
        foreach (var channel in heartbeats)
            channel.Value = channel.Info.Max >= ushort.MaxValue ? command.Heartbeat : beats % (channel.Info.Max + 1);
    }

    /// <summary>Adds the travel of the last command over this many cycles.</summary>
    public void Reckon(int cycles) => reckonedMm += cycles * periodS * moving;

    private static bool AllSet(Channel[] contacts)
    {
        foreach (var contact in contacts)
        {
            if (!(Math.Abs(contact.Value) >= 0.5))
                return false;
        }

        return true;
    }

    private double? Measure((Signal Signal, Channel Channel)? bound) =>
        bound is var (signal, channel)
            ? signal.Scaling.ToSignal(channel.Value) * (signal.Kind.Quantity == Quantity.Force ? 1e3 / areaMm2 : 1)
            : null;
}
