using System.Device.Spi;
using Iot.Device.Adc;
using Stressloop.Config;
using Stressloop.Hal.Devices;

namespace Stressloop.Hal.Drivers;

/// <summary>
/// The MCP3208, a 12-bit converter on SPI. Its channels are in volts: ch0 to ch7, and the signed differences ch0_ch1 to ch6_ch7.
/// </summary>
public sealed class Mcp3208Driver : IDriver
{
    private const int Counts = 4096, Pins = 8;

    private static readonly Key<double> Reference = Key.Required(
        "reference_v", Shape.Number(0.25, 5.5), "The voltage at VREF, which is full scale.", "3.3");

    private static readonly IReadOnlyList<Key> Place = SpiPlace.KeysUpTo(
        2_000_000, "The SPI clock: at most 2 MHz on a supply of 5 V, and 1 MHz on 2.7 V.");

    private static readonly Dictionary<string, (int Plus, int? Minus)> Inputs = new([
        .. Enumerable.Range(0, Pins).Select(pin => KeyValuePair.Create($"ch{pin}", (pin, (int?)null))),
        .. Enumerable.Range(0, Pins / 2)
        .Select(pair => KeyValuePair.Create($"ch{2 * pair}_ch{(2 * pair) + 1}", (2 * pair, (int?)(2 * pair) + 1))),
    ]);

    public string Name => "mcp3208";

    public TableShape<DeviceSettings> Keys { get; } = Shape.Table([.. Place, Reference], t =>
    {
        var (place, stepV) = (SpiPlace.Of(t), t.Get(Reference) / Counts);
        var channels = Inputs.Keys.Select(name => new ChannelInfo(name, Role.Measurement, -stepV * (Counts - 1), stepV * (Counts - 1)));
        return new DeviceSettings(place.Node, [.. channels], bound => new Converter(place, stepV, bound));
    });

    private sealed class Converter(SpiPlace place, double stepV, IReadOnlyList<Channel> bound) : ChipDevice
    {
        private readonly (Channel Channel,
            (int Plus, int? Minus) Pins)[] inputs = [.. bound.Select(channel => (channel, Inputs[channel.Info.Name]))];
        private Mcp3208? chip;

        public override IEnumerable<string> Resources => [$"spi:{place.Node}"];

        public override BusLoad Load => new(ReadS: place.TimeS(inputs.Sum(input => input.Pins.Minus is null ? 1 : 2), 3));

        protected override string Advice =>
            "A chip that does not answer reads as all ones; check `chip_select`, the supply and the wire from DOUT";

        protected override void Open(Board board) => chip = new Mcp3208(place.Open(board, SpiMode.Mode0));

        /// <summary>
        /// The chip's own differential mode clips at zero, so a pair is two readings. A pin at the rail would hide in their difference.
        /// </summary>
        protected override void Sample(long deadlineNs)
        {
            foreach (var (channel, (plusPin, minusPin)) in inputs)
            {
                var (plus, minus) = (chip!.Read(plusPin), minusPin is { } pin ? chip.Read(pin) : 0);
                channel.Value = stepV * (Math.Max(plus, minus) == Counts - 1 ? Counts - 1 : plus - minus);
            }
        }

        protected override void Close() => chip?.Dispose();
    }
}
