using System.Device.Gpio;
using System.Device.I2c;
using System.Device.Spi;
using Stressloop.Config;
using Stressloop.Hal.Gpio;
using Stressloop.Hal.Links;
using Stressloop.Hal.Modbus;

namespace Stressloop.Hal.Devices;

/// <summary>The ways to a board's chips. Tests and emulators put their own in place of the machine's.</summary>
public sealed record Board(
    Func<I2cConnectionSettings, I2cDevice> OpenI2c, Func<SpiConnectionSettings, SpiDevice> OpenSpi, Func<int, GpioDriver> OpenGpio)
{
    public static Board OfThisMachine { get; } = new(
        settings => I2cDevice.Create(Present(settings, $"/dev/i2c-{settings.BusId}", "i2c")),
        settings => SpiDevice.Create(Present(settings, $"/dev/spidev{settings.BusId}.{settings.ChipSelectLine}", "spi")),
        chip => LibgpiodChip.Open(Present($"/dev/gpiochip{chip}", $"/dev/gpiochip{chip}", "gpio")));

    /// <summary>Opens a network interface for one sender.</summary>
    public Func<string, byte, IFramePort> OpenEthernet { get; init; } = (name, sender) => new FramePort(name, sender);

    /// <summary>The machine's I²C buses, SPI devices and GPIO chips.</summary>
    public static IEnumerable<string> ListNodes() =>
        Directory.Exists("/dev")
            ? ((string[])["i2c-*", "spidev*", "gpiochip*"]).SelectMany(pattern => Directory.GetFiles("/dev", pattern).Order())
            : [];

    /// <summary>Whether an exception is one of those with which the bindings report a chip that is absent or does not answer.</summary>
    public static bool IsBusFailure(Exception e) =>
        e is IOException or UnauthorizedAccessException or InvalidOperationException or TimeoutException
            or NotSupportedException or ArgumentException;

    private static T Present<T>(T settings, string node, string group)
    {
        try
        {
            File.OpenHandle(node, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite).Dispose();
            return settings;
        }
        catch (UnauthorizedAccessException e)
        {
            throw new InputException($"no permission to open {node}. Add this user to its group (usually `{group}`), then log in again", e);
        }
        catch (IOException e)
        {
            throw new InputException(
                $"there is no {node}. Check the number, and that the interface is switched on in the board's configuration", e);
        }
    }
}

/// <summary>What the devices of one rig share.</summary>
public sealed class Buses(Board board, double periodS) : IDisposable
{
    private readonly Dictionary<string, ModbusBus> modbus = [];
    private readonly OrderedDictionary<string, IBus> joined = [];

    public Board Board => board;

    public double PeriodS => periodS;

    /// <inheritdoc cref="DeviceRig.BrakingMmS2"/>
    public double BrakingMmS2 { get; init; }

    internal IEnumerable<IBus> Joined => joined.Values;

    /// <summary>The bus at this resource, which the first device that asks for it makes.</summary>
    public T Join<T>(string resource, Func<T> create)
        where T : IBus
    {
        if (!joined.TryGetValue(resource, out var bus))
            joined[resource] = bus = create();
        return (T)bus;
    }

    /// <summary>The one client for all units at this endpoint.</summary>
    public ModbusBus Modbus(ModbusEndpoint endpoint)
    {
        if (!modbus.TryGetValue(endpoint.Resource, out var bus))
            modbus[endpoint.Resource] = bus = new ModbusBus(endpoint);
        return endpoint is RtuEndpoint given && bus.Endpoint is RtuEndpoint first
            && first with { Line = first.Line with { Port = given.Line.Port } } != given
            ? throw new InputException($"shares its port with a device at {first}. All units on one bus need the same URL")
            : bus;
    }

    public void Dispose()
    {
        foreach (var bus in modbus.Values)
            bus.Dispose();
        foreach (var bus in joined.Values)
            bus.Dispose();
    }
}
