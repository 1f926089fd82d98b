using System.Device.I2c;
using Iot.Device.Ads1115;
using Stressloop.Config;
using Stressloop.Hal.Devices;

namespace Stressloop.Hal.Drivers;

/// <summary>The ADS1115, a 16-bit converter on I²C. Its channels are in volts: ain0 to ain3, and the pairs ain0_ain1 and so on.</summary>
public sealed class Ads1115Driver : IDriver
{
    private const double Counts = 32768;

    // Both lists are in the order of the chip's own codes.
    private static readonly double[] RangesV = [6.144, 4.096, 2.048, 1.024, 0.512, 0.256];
    private static readonly double[] RatesHz = [8, 16, 32, 64, 128, 250, 475, 860];

    private static readonly Key<int> Bus = Key.WithDefault("i2c_bus", Shape.Whole(0, 255), 1, "The N of /dev/i2c-N.");
    private static readonly Key<int> Address = Key.WithDefault(
        "address", Shape.Whole(0x48, 0x4B), 0x48, "0x48 to 0x4B, as the ADDR pin is wired.");
    private static readonly Key<double> Range = Key.WithDefault(
        "range_v", OneOf(RangesV), 4.096, $"Full scale, either way: {string.Join(", ", RangesV)}.");
    private static readonly Key<double> Rate = Key.WithDefault(
        "rate_hz", OneOf(RatesHz[4..]), 860, "128, 250, 475 or 860. Each bound channel takes one conversion a cycle.");

    public string Name => "ads1115";

    public TableShape<DeviceSettings> Keys { get; } = Shape.Table([Bus, Address, Range, Rate], t =>
    {
        var (place, rangeV, rateHz) = (new I2cConnectionSettings(t.Get(Bus), t.Get(Address)), t.Get(Range), t.Get(Rate));
        var channels = Enum.GetNames<InputMultiplexer>()
            .Select(name => new ChannelInfo(name.ToLowerInvariant(), Role.Measurement, -rangeV, rangeV * (Counts - 1) / Counts));
        return new DeviceSettings($"/dev/i2c-{place.BusId}, address 0x{place.DeviceAddress:X2}", [.. channels],
            bound => new Converter(place, rangeV, rateHz, bound));
    });

    private static Shape<double> OneOf(double[] choices) =>
        Shape.Number(0, 1e4).Select(value =>
            choices.Contains(value) ? value : throw new FormatException($"is not on offer; write one of {string.Join(", ", choices)}"));

    private sealed class Converter(I2cConnectionSettings place, double rangeV, double rateHz, IReadOnlyList<Channel> bound) : ChipDevice
    {
        private const byte ConfigRegister = 1;

        // The chip's clock may be a tenth slow, and a conversion takes about 14 bytes on a 400 kHz bus.
        private const double SlowClock = 1.1, TransfersS = 0.32e-3;

        private readonly (Channel Channel, InputMultiplexer Input)[] inputs =
            [.. bound.Select(channel => (channel, Enum.Parse<InputMultiplexer>(channel.Info.Name, ignoreCase: true)))];

        private BusWithDeadline? bus;
        private Ads1115? chip;

        public override IEnumerable<string> Resources => [$"i2c:{place.BusId}:{place.DeviceAddress}"];

        public override BusLoad Load => new(ReadS: inputs.Length * ((SlowClock / rateHz) + TransfersS));

        protected override string Advice =>
            "Check `address` against the ADDR pin (`i2cdetect` lists what answers), the supply, and wires SDA and SCL";

        protected override void Open(Board board)
        {
            bus = new BusWithDeadline(board.OpenI2c(place)) { DeadlineNs = MonotonicClock.NowNs + 1_000_000_000 };
            // In single shots the binding waits for each conversion; a free-running chip would return the channel before.
            chip = new Ads1115(bus, InputMultiplexer.AIN0, (MeasuringRange)Array.IndexOf(RangesV, rangeV),
                (DataRate)Array.IndexOf(RatesHz, rateHz), DeviceMode.PowerDown);
        }

        protected override void Sample(long deadlineNs)
        {
            bus!.DeadlineNs = deadlineNs;
            bus.AwaitIdle();
            foreach (var (channel, input) in inputs)
            {
                short counts = chip!.ReadRaw(input);
                // All ones is a fair reading of −1 count, but no setting that was written.
                if (counts == -1 && bus.ReadConfig() == ushort.MaxValue)
                    throw new InvalidOperationException("the bus reads all ones");
                channel.Value = rangeV * counts / Counts;
            }

            bus.MayBeConverting = false;
        }

        protected override void Close() => bus?.Dispose();

        /// <summary>The binding would poll a silent chip 5000 times, however long that takes.</summary>
        private sealed class BusWithDeadline(I2cDevice inner) : I2cDevice
        {
            private const ushort Idle = 0x8000;

            public long DeadlineNs { get; set; }

            public bool MayBeConverting { get; set; }

            public override I2cConnectionSettings ConnectionSettings => inner.ConnectionSettings;

            /// <summary>
            /// A chip still busy with an abandoned conversion ignores the start of the next, and then delivers the old channel.
            /// </summary>
            public void AwaitIdle()
            {
                while (MayBeConverting && (ReadConfig() & Idle) == 0)
                    Thread.Yield();
                MayBeConverting = true;
            }

            public ushort ReadConfig()
            {
                Span<byte> word = stackalloc byte[2];
                WriteRead([ConfigRegister], word);
                return System.Buffers.Binary.BinaryPrimitives.ReadUInt16BigEndian(word);
            }

            public override void Read(Span<byte> buffer) => inner.Read(buffer);

            public override void Write(ReadOnlySpan<byte> buffer) => inner.Write(buffer);

            /// <summary>Only the polling for the end of a conversion comes this way.</summary>
            public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
            {
                bool isLate = MonotonicClock.NowNs > DeadlineNs;
                inner.WriteRead(writeBuffer, readBuffer);
                if (isLate && (readBuffer[0] & (Idle >> 8)) == 0)
                    throw new TimeoutException("the conversion does not end in time");
            }

            protected override void Dispose(bool disposing)
            {
                inner.Dispose();
                base.Dispose(disposing);
            }
        }
    }
}
