namespace Stressloop.Hal.Devices;

public enum Quantity
{
    Stress,
    Force,
    Position,
    Velocity,
    Accessory,
}

/// <summary>One of the rig's analogue signals, at end 0 (left) or 1 (right). For an accessory, <c>End</c> is its number.</summary>
public readonly record struct SignalKind(Quantity Quantity, int End)
{
    /// <summary>The signals of the two ends.</summary>
    public static IReadOnlyList<SignalKind> All { get; } =
    [
        .. Enum.GetValues<Quantity>().Where(quantity => quantity <= Quantity.Velocity)
            .SelectMany(quantity => new SignalKind[] { new(quantity, 0), new(quantity, 1) }),
    ];

    /// <summary>Null for a signal of a ram or a load cell.</summary>
    public AccessoryInfo? Accessory => Quantity == Quantity.Accessory ? ((Accessory)End).Info() : null;

    public string Side => End == 0 ? "left" : "right";

    public string Name => Accessory?.Name ?? $"{Quantity.ToString().ToLowerInvariant()}_{Side}";

    public string Unit => Quantity switch
    {
        Quantity.Stress => "MPa",
        Quantity.Force => "kN",
        Quantity.Position => "mm",
        Quantity.Velocity => "mm/s",
        Quantity.Accessory => Accessory!.Unit,
    };

    /// <summary>Its key in the config, which ends in the unit.</summary>
    public string Key => Accessory?.Key.Value ?? $"{Name}_{Unit.ToLowerInvariant().Replace('/', '_')}";

    /// <summary>Any output that can carry a velocity can carry a setpoint.</summary>
    public Role Role => Accessory?.Use switch
    {
        AccessoryUse.Switched => Role.OnOff,
        AccessoryUse.Setpoint => Role.Velocity,
        _ => Quantity == Quantity.Velocity ? Role.Velocity : Role.Measurement,
    };

    /// <summary>The place that it fills in a reading or a command: a force stands for a stress.</summary>
    public SignalKind Place => Quantity == Quantity.Force ? this with { Quantity = Quantity.Stress } : this;

    public static SignalKind Of(Accessory accessory) => new(Quantity.Accessory, (int)accessory);
}

/// <summary>signal = <c>Scale</c> · (raw − <c>Zero</c>), for inputs and outputs alike.</summary>
public readonly record struct Scaling(double Scale, double Zero)
{
    public static Scaling None => new(1, 0);

    public double ToSignal(double raw) => Scale * (raw - Zero);

    public double ToRaw(double signal) => Zero + (signal / Scale);
}

/// <summary>An analogue signal bound to a channel. A raw value outside <c>Valid</c> is a fault.</summary>
public sealed record Signal(SignalKind Kind, ChannelName Channel, Scaling Scaling, (double Min, double Max)? Valid = null);

/// <summary>
/// A contact, counter, enable or heartbeat bound to a channel, by the config or, if <c>IsImplied</c>, by the channel itself.
/// </summary>
public sealed record Discrete(Role Role, ChannelName Channel, bool IsImplied = false);

/// <summary>A rig's devices and what their channels are bound to. The channels that bind themselves are added to those given.</summary>
public sealed class Wiring
{
    public const double DefaultEnableTimeoutS = 5;

    public Wiring(IReadOnlyDictionary<string, DeviceSettings> devices, IReadOnlyList<Signal> signals, IReadOnlyList<Discrete> discretes)
    {
        var offered = devices.SelectMany(
            device => device.Value.Channels.Select(info => (Name: new ChannelName(device.Key, info.Name), Info: info))).ToList();
        var carried = offered.Where(each => each.Info.Carries is not null)
            .Select(each => new Signal(each.Info.Carries!.Value, each.Name, Scaling.None));
        Devices = devices;
        Signals = [.. signals.Concat(carried).DistinctBy(signal => signal.Kind.Place)];
        var implied = offered.Where(each => each.Info.BindsItself)
            .Select(each => new Discrete(each.Info.Roles, each.Name, IsImplied: true));
        Discretes = [.. discretes.Concat(implied).DistinctBy(discrete => (discrete.Role, discrete.Channel))];
    }

    public IReadOnlyDictionary<string, DeviceSettings> Devices { get; }

    public IReadOnlyList<Signal> Signals { get; }

    public IReadOnlyList<Discrete> Discretes { get; }

    /// <summary>How long the drives may take from the enable until all report it.</summary>
    public double EnableTimeoutS { get; init; } = DefaultEnableTimeoutS;

    /// <summary>Where the signals' scales and zeros come from, in words.</summary>
    public string Calibration { get; init; } = "none; the readings are as the devices and the config scale them";

    public Signal? Find(Quantity quantity, int end) =>
        Signals.FirstOrDefault(signal => signal.Kind.Place == new SignalKind(quantity, end).Place);

    public Signal? Find(Accessory accessory) => Find(Quantity.Accessory, (int)accessory);

    public ChannelInfo? InfoOf(ChannelName name) =>
        Devices.GetValueOrDefault(name.Device)?.Channels.FirstOrDefault(info => info.Name == name.Channel);

    /// <summary>Whether the device is served beside the cycle: it has only to do with the temperature, and so has all else at its address.</summary>
    public bool KeepsOwnPace(string device) => Devices.TryGetValue(device, out var settings)
        && Devices.Where(other => other.Value.Address == settings.Address).All(other => other.Value.CanKeepOwnPace && IsThermal(other.Key));

    private bool IsThermal(string device)
    {
        bool heats = Find(Accessory.Furnace)?.Channel.Device == device;
        return Signals.All(signal => signal.Channel.Device != device || signal.Kind.Unit == Accessory.Temperature.Info().Unit)
            && Discretes.All(discrete => discrete.Channel.Device != device || (heats && discrete.Role == Role.Heartbeat));
    }
}
