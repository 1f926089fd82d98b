using Stressloop.Config;
using Stressloop.Hal.Devices;

namespace Stressloop.Hal.Tests;

/// <summary>A rig of one device named <c>dut</c>, with only the signals that a test needs.</summary>
internal static class Wirings
{
    public static DeviceSettings Device(string keys) =>
        ConfigFile.Parse($"[dut]\n{keys}", "rig.toml", Shape.Table([DeviceKey], t => t.Get(DeviceKey)));

    public static DeviceRig Of(string keys, Signal[] signals, params (Role Role, string Channel)[] discretes)
    {
        var devices = new Dictionary<string, DeviceSettings> { ["dut"] = Device(keys) };
        var wiring = new Wiring(devices, signals, [.. discretes.Select(each => new Discrete(each.Role, new ChannelName("dut", each.Channel)))]);
        return new DeviceRig(wiring, areaMm2: 1, periodS: 0.001);
    }

    public static Signal Left(Quantity quantity, string channel, double scale = 1, double zero = 0) =>
        new(new SignalKind(quantity, 0), new ChannelName("dut", channel), new Scaling(scale, zero));

    public static Signal Of(Accessory accessory, string channel, double scale = 1) =>
        Left(Quantity.Accessory, channel, scale: scale) with { Kind = SignalKind.Of(accessory) };

    private static Key<DeviceSettings> DeviceKey { get; } = Key.Required("dut", DriverCatalog.Device, "The device.");
}
