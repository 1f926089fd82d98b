namespace Stressloop.Hal.Devices;

/// <summary>What a channel is used for.</summary>
[Flags]
public enum Role
{
    None = 0,
    Measurement = 1,
    StopCircuit = 2,
    DrivesReady = 4,
    SampleCounter = 8,
    Velocity = 16,
    Enable = 32,
    Heartbeat = 64,
    DrivesEnabled = 128,
    OnOff = 256,
    Contact = StopCircuit | DrivesReady,
    Switch = Enable | Heartbeat | OnOff,
    Input = Measurement | Contact | SampleCounter,
    Output = Velocity | Switch,
}

/// <summary>A channel that a device offers.</summary>
/// <param name="Name">Its name within the device.</param>
/// <param name="Roles">What it can be used for.</param>
/// <param name="Min">The end of its range. A measurement at either end is a fault: converters go there when a wire breaks.</param>
/// <param name="Max">The other end.</param>
public sealed record ChannelInfo(string Name, Role Roles, double Min = double.NegativeInfinity, double Max = double.PositiveInfinity)
{
    /// <summary>Whether it is bound in its one role without being asked for, so that it cannot be forgotten.</summary>
    public bool BindsItself { get; init; }

    /// <summary>The analogue signal that it carries unless the config binds that elsewhere.</summary>
    public SignalKind? Carries { get; init; }

    /// <summary>For a force that serves both ends: the channels with the stress at the left and at the right, which tell the ends apart.</summary>
    public IReadOnlyList<string> MeanOf { get; init; } = [];

    /// <summary>The distance between the values that an output can take, counted from <see cref="Min"/>; 0 if it takes any.</summary>
    public double Step { get; init; }

    /// <summary>After how many counts a position on this channel repeats itself; 0 if it is no counter.</summary>
    public double CountsPerWrap { get; init; }
}

/// <summary>A bound channel, in the device's own units: where a driver leaves an input and finds an output. A flag is 0 or 1.</summary>
/// <param name="info">The channel.</param>
/// <param name="role">Its one use.</param>
/// <param name="rest">The value of an output when nothing is to move.</param>
public sealed class Channel(ChannelInfo info, Role role, double rest = 0)
{
    public ChannelInfo Info => info;

    public Role Role => role;

    public bool IsOutput => (role & Role.Output) != 0;

    public double Rest { get; } = rest;

    /// <summary>How much of its signal's unit one unit of the channel is.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>Null for a channel of a ram, a load cell or a contact.</summary>
    public AccessoryInfo? Accessory { get; init; }

    /// <summary>The cycle does not wait for an accessory's channel, and its fault is a value of NaN.</summary>
    public bool IsAccessory => Accessory is not null;

    public double Value { get; set; } = rest;

    /// <summary>Whether this cycle's read brought the value. A driver sets it for a contact that it has read before it failed.</summary>
    internal bool HasArrived { get; set; }
}

/// <summary>A channel as the config names it: <c>device.channel</c>.</summary>
public sealed record ChannelName(string Device, string Channel)
{
    /// <exception cref="FormatException">The text has not two parts.</exception>
    public static ChannelName Parse(string text) => text.Split('.') is [{ Length: > 0 } device, { Length: > 0 } channel]
        ? new ChannelName(device, channel)
        : throw new FormatException("needs a device and one of its channels; write \"device.channel\"");

    public override string ToString() => $"{Device}.{Channel}";
}
