using System.Device.Gpio;
using System.Runtime.CompilerServices;
using Stressloop.Config;
using Stressloop.Hal.Devices;
using Stressloop.Hal.Gpio;

namespace Stressloop.Hal.Drivers;

/// <summary>
/// A board's own pins, for the stop circuit, ready contacts, enable and heartbeat. Every line needs a resistor to its false level: Linux
/// reports success for a pull that the chip does not have, and an output floats once its program has ended.
/// </summary>
public sealed class GpioPinsDriver : IDriver
{
    private static readonly Key<int> Chip = Key.WithDefault("chip", Shape.Whole(0, 255), 0, "The N of /dev/gpiochipN.");
    private static readonly Key<int> Line = Key.Required(
        "line", Shape.Whole(0, LibgpiodChip.MostLines - 1), "The line's number on the chip, as `gpioinfo` lists it.", "17");
    private static readonly Key<bool> ActiveLow = Key.WithDefault("active_low", Shape.Flag, false, "Whether the low level means true.");
    private static readonly Key<IReadOnlyDictionary<string, Pin>> Channels = Key.Required(
        "channels",
        Shape.Map(Shape.Table([Line, ActiveLow], t => new Pin(t.Get(Line), t.Get(ActiveLow)))),
        "The pins, by your own names. A pin's signal makes it an input or an output.",
        "{ stop = { line = 17 } }");

    private static readonly Key<bool> Resistors = Key.WithDefault(
        "resistors_fitted", Shape.Flag, false, "Whether each line has a resistor to its false level. Without them, the pins are not opened.");

    public string Name => "gpio";

    public TableShape<DeviceSettings> Keys { get; } = Shape.Table([Chip, Channels, Resistors], Build, EachLineOnce);

    private static DeviceSettings Build(Table t)
    {
        var (chip, pins, resistors) = (t.Get(Chip), t.Get(Channels), t.Get(Resistors));
        return new DeviceSettings(
            $"/dev/gpiochip{chip}",
            [.. pins.Keys.Select(name => new ChannelInfo(name, Role.Contact | Role.DrivesEnabled | Role.Switch, 0, 1))],
            bound => new Pins(chip, resistors, bound.ToDictionary(channel => channel, channel => pins[channel.Info.Name])));
    }

    private static void EachLineOnce(Table t)
    {
        foreach (var same in t.Get(Channels).GroupBy(pin => pin.Value.Line).Where(group => group.Count() > 1))
            t.Refuse(
                $"{Channels.Name}.{same.Last().Key}", $"is on the same line as `{same.First().Key}`; give each channel a line of its own");
    }

    private sealed record Pin(int Line, bool ActiveLow)
    {
        public PinValue LevelOf(double value) => value != 0 != ActiveLow;
    }

    private sealed class Pins(int chip, bool resistors, Dictionary<Channel, Pin> bound) : ChipDevice
    {
        private readonly Channel[] outputs = [.. bound.Keys.Where(channel => channel.IsOutput)];
        private GpioDriver? driver;
        private GpioController? controller;

        public override IEnumerable<string> Resources => bound.Values.Select(pin => $"gpio:{chip}:{pin.Line}");

        public override BusLoad Load => default;

        protected override string Advice => "Check the line numbers with `gpioinfo`, and that no other program holds them";

        protected override ReadOnlySpan<Channel> Outputs => outputs;

        protected override void Open(Board board)
        {
            if (!resistors)
            {
                throw new InputException(
                    "a broken stop circuit could read as closed, and the enable could float once this program has ended. Fit a resistor from each line "
                    + $"to its false level (ground, or the supply for `active_low`), then write `{Resistors.Name} = true`");
            }

            controller = new GpioController(driver = board.OpenGpio(chip));
            foreach (var (channel, pin) in bound)
            {
                if (channel.IsOutput)
                    controller.OpenPin(pin.Line, PinMode.Output, pin.LevelOf(channel.Rest));
                else
                    controller.OpenPin(pin.Line, pin.ActiveLow ? PinMode.InputPullUp : PinMode.InputPullDown);
            }
        }

        protected override void Sample(long deadlineNs)
        {
            foreach (var (channel, pin) in bound)
            {
                if (!channel.IsOutput)
                    channel.Value = controller!.Read(pin.Line) == pin.LevelOf(1) ? 1 : 0;
            }
        }

        protected override void Drive(Channel output, double value)
        {
            var pin = bound[output];
            WriteLine(driver!, pin.Line, pin.LevelOf(value));
        }

        protected override void Close() => controller?.Dispose();

        /// <summary>
        /// The driver's own Write. The controller's allocates 40 bytes a call, which at a heartbeat a cycle would bring the collector back.
        /// </summary>
        [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "Write")]
        private static extern void WriteLine(GpioDriver driver, int line, PinValue level);
    }
}
