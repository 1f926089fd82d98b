using System.Device.Spi;
using Iot.Device.DAC;
using Stressloop.Config;
using Stressloop.Hal.Devices;
using UnitsNet;

namespace Stressloop.Hal.Drivers;

/// <summary>
/// The AD5328, eight 12-bit outputs on SPI, named a to h. They are in volts at the drive's terminals, behind the amplifier that makes ±10 V
/// of them. Code 0 is therefore full speed backwards, and rest is the signal's own zero.
/// </summary>
public sealed class Ad5328Driver : IDriver
{
    private const int Counts = 4096;

    private static readonly Key<double> Low = Key.WithDefault(
        "code_0_v", Shape.Number(-100, 100), -10, "The voltage at the drive for code 0.");
    private static readonly Key<double> High = Key.WithDefault(
        "full_scale_v", Shape.Number(-100, 100), 10, "The voltage at the drive for the whole reference.");
    private static readonly Key<bool> Supply = Key.WithDefault(
        "supply_is_reference", Shape.Flag, false, "Whether VDD serves as the reference, not the VREF pins.");

    public string Name => "ad5328";

    public TableShape<DeviceSettings> Keys { get; } = Shape.Table([.. SpiPlace.Keys, Low, High, Supply], Build, SpansSomething);

    private static DeviceSettings Build(Table t)
    {
        var (place, supply) = (SpiPlace.Of(t), t.Get(Supply));
        var volts = new Scaling((t.Get(High) - t.Get(Low)) / Counts, -t.Get(Low) * Counts / (t.Get(High) - t.Get(Low)));
        var (minV, maxV) = (Math.Min(t.Get(Low), t.Get(High)), Math.Max(t.Get(Low), t.Get(High)));
        var channels = "abcdefgh".Select(name => new ChannelInfo($"{name}", Role.Velocity | Role.OnOff, minV, maxV) { Step = Math.Abs(volts.Scale) });
        return new DeviceSettings(place.Node, [.. channels], bound => new Converter(place, volts, supply, [.. bound]));
    }

    private static void SpansSomething(Table t)
    {
        if (t.Get(Low) == t.Get(High))
            t.Refuse(High, $"equals `{Low.Name}`; write the two ends of the output's range");
    }

    private sealed class Converter(SpiPlace place, Scaling volts, bool supplyIsReference, Channel[] outputs) : ChipDevice
    {
        // The binding takes a voltage, and makes the top code of the reference. With this reference a volt is a code.
        private static readonly ElectricPotential TopCode = ElectricPotential.FromVolts(Counts - 1);

        private SpiDevice? bus;
        private AD5328? chip;

        public override IEnumerable<string> Resources => [$"spi:{place.Node}"];

        public override BusLoad Load => new(WriteS: place.TimeS(outputs.Length, 2));

        protected override string Advice => "Check the SPI interface";

        protected override ReadOnlySpan<Channel> Outputs => outputs;

        /// <summary>The chip wakes at code 0, so it is put to rest at once.</summary>
        protected override void Open(Board board)
        {
            bus = place.Open(board, SpiMode.Mode1);
            chip = new AD5328(bus, TopCode, TopCode);
            foreach (var output in outputs)
                Drive(output, output.Rest);
        }

        protected override void Drive(Channel output, double value)
        {
            double code = Math.Clamp(Math.Round(volts.ToRaw(value)), 0, Counts - 1);
            chip!.SetVoltage((ushort)(output.Info.Name[0] - 'a'), ElectricPotential.FromVolts(code));
            if (output == outputs[^1] && value == output.Rest)
                SetUp();
        }

        /// <summary>
        /// Gain 1 and the choice of reference; then outputs follow each write, without the LDAC pin. A chip that has lost its supply has
        /// forgotten both and cannot say so, so they follow every command to rest.
        /// </summary>
        private void SetUp()
        {
            bus!.Write([0x80, (byte)(supplyIsReference ? 0b11 : 0)]);
            bus.Write([0xA0, 0x00]);
        }

        protected override void Close() => chip?.Dispose();
    }
}
