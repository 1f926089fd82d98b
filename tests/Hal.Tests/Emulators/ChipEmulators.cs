using System.Buffers.Binary;
using System.Device.Gpio;
using System.Device.I2c;
using System.Device.Spi;

namespace Stressloop.Hal.Tests.Emulators;

/// <summary>A chip on a fake bus. Its side of a transfer allocates nothing, so that what the driver allocates can be counted.</summary>
internal abstract class EmulatedChip : Emulator
{
    private volatile bool plugged = true;

    public override void SetPlugged(bool plugged) => this.plugged = plugged;

    public override void Dispose() => plugged = false;

    protected void RequirePlugged()
    {
        if (!plugged)
            throw new IOException("Error 121 performing data transfer.");
    }
}

internal abstract class EmulatedSpiChip : EmulatedChip
{
    public abstract int ChipSelect { get; }

    public SpiDevice Open(SpiConnectionSettings settings) => new Bus(this, settings);

    protected abstract void Transfer(SpiMode mode, ReadOnlySpan<byte> toChip, Span<byte> fromChip);

    private sealed class Bus(EmulatedSpiChip chip, SpiConnectionSettings settings) : SpiDevice
    {
        public override SpiConnectionSettings ConnectionSettings => settings;

        public override void Read(Span<byte> buffer) => TransferFullDuplex(stackalloc byte[buffer.Length], buffer);

        public override void Write(ReadOnlySpan<byte> buffer) => TransferFullDuplex(buffer, stackalloc byte[buffer.Length]);

        public override void TransferFullDuplex(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
        {
            chip.RequirePlugged();
            chip.Transfer(settings.Mode, writeBuffer, readBuffer);
        }
    }
}

/// <summary>Bit by bit: a start bit, single-ended or not, three bits of channel, one clock to sample, a null bit, twelve bits.</summary>
internal sealed class EmulatedMcp3208 : EmulatedSpiChip
{
    public double[] PinsV { get; } = new double[8];

    public bool OutputFloats { get; set; }

    public override int ChipSelect => 0;

    public override string Keys => "driver = \"mcp3208\"\nchip_select = 0\nreference_v = 3.3";

    public override string Signals => """force_left_kn = { channel = "dut.ch2_ch3", scale = 5 }""";

    public override void Show(RigReading sample) =>
        (PinsV[0], PinsV[2], PinsV[3]) = (1.65 + (sample.PositionMm.Left / 4), 1 + (ForceKn(sample) / 5), 1);

    protected override void Transfer(SpiMode mode, ReadOnlySpan<byte> toChip, Span<byte> fromChip)
    {
        int request = (toChip[0] << 16) | (toChip[1] << 8) | toChip[2];
        int start = int.Log2(request), pin = (request >> (start - 4)) & 7;
        double volts = ((request >> (start - 1)) & 1) == 1 ? PinsV[pin] : PinsV[pin] - PinsV[pin ^ 1];
        int code = Math.Clamp((int)(volts / 3.3 * 4096), 0, 4095);
        int reply = OutputFloats || mode is not (SpiMode.Mode0 or SpiMode.Mode3) ? -1 : ((-1 << 13) | code) << (start - 18);
        (fromChip[0], fromChip[1], fromChip[2]) = ((byte)(reply >> 16), (byte)(reply >> 8), (byte)reply);
    }
}

/// <summary>Wakes at code 0 with its outputs latched. Behind it are a ±10 V stage and a drive that stands still at 35 mV.</summary>
internal sealed class EmulatedAd5328 : EmulatedSpiChip
{
    private readonly int[] inputCodes = new int[8];
    private bool follows;

    /// <summary>Runs before each transfer takes effect.</summary>
    public Action? BeforeTransfer { get; set; }

    public int Code => follows ? inputCodes[0] : 0;

    public override int ChipSelect => 1;

    public override string Keys => "driver = \"ad5328\"\nchip_select = 1";

    public override string Signals => """
        velocity_left_mm_s = { channel = "dut.a", scale = 0.2, zero = 0.035 }
        enable = ["plc.enable"]
        heartbeat = ["plc.heartbeat"]
        """;

    public override RigCommand Amend(RigCommand command) =>
        command with { VelocityMmS = new Ends(0.2 * ((20.0 * Code / 4096) - 10 - 0.035), 0) };

    public void SwitchOffAndOn() => (inputCodes[0], follows) = (0, false);

    protected override void Transfer(SpiMode mode, ReadOnlySpan<byte> toChip, Span<byte> fromChip)
    {
        BeforeTransfer?.Invoke();
        int word = mode is SpiMode.Mode1 or SpiMode.Mode2 ? BinaryPrimitives.ReadUInt16BigEndian(toChip) : 0;
        if (word < 0x8000)
            inputCodes[word >> 12] = word & 0xFFF;
        else if (word >> 13 == 0b101)
            follows = (word & 3) == 0;
    }
}

/// <summary>A conversion lasts a number of transfers. Until it ends the result is the one before, and a new start is ignored.</summary>
internal sealed class EmulatedAds1115 : EmulatedChip
{
    private static readonly double[] RangesV = [6.144, 4.096, 2.048, 1.024, 0.512, 0.256];
    private static readonly (int Plus, int Minus)[] Inputs = [(0, 1), (0, 3), (1, 3), (2, 3), (0, 4), (1, 4), (2, 4), (3, 4)];

    private int pointer, config = 0x0583, converting, busyFor;
    private short result;

    /// <summary>AIN0 to AIN3, and ground.</summary>
    public double[] PinsV { get; } = new double[5];

    /// <summary>The multiplexer code whose conversion does not end.</summary>
    public int? StuckOn { get; set; }

    public int Conversions { get; private set; }

    public bool ReadsAllOnes { get; set; }

    public override string Keys => "driver = \"ads1115\"\nrange_v = 2.048";

    public override string Signals => """
        force_left_kn = { channel = "dut.ain0_ain1", scale = 5 }
        position_left_mm = { channel = "dut.ain2", scale = 4, zero = 1 }
        """;

    public override void Show(RigReading sample) =>
        (PinsV[0], PinsV[1], PinsV[2]) = (1 + (ForceKn(sample) / 5), 1, 1 + (sample.PositionMm.Left / 4));

    public I2cDevice Open(I2cConnectionSettings settings) => new Bus(this, settings);

    private void Take(ReadOnlySpan<byte> bytes)
    {
        RequirePlugged();
        pointer = bytes[0];
        if (pointer != 1 || bytes.Length < 3)
            return;
        config = BinaryPrimitives.ReadUInt16BigEndian(bytes[1..]) & 0x7FFF;
        if (bytes[1] >= 0x80 && busyFor == 0)
            (converting, busyFor, Conversions) = (config, 3, Conversions + 1);
    }

    private void Give(Span<byte> bytes)
    {
        RequirePlugged();
        if (busyFor > 0 && converting >> 12 != StuckOn && --busyFor == 0)
        {
            var (plus, minus) = Inputs[converting >> 12];
            result = (short)Math.Clamp(
                Math.Round((PinsV[plus] - PinsV[minus]) / RangesV[(converting >> 9) & 7] * 32768), short.MinValue, short.MaxValue);
        }

        BinaryPrimitives.WriteInt16BigEndian(
            bytes, (short)(ReadsAllOnes ? -1 : pointer == 0 ? result : config | (busyFor == 0 ? 0x8000 : 0)));
    }

    private sealed class Bus(EmulatedAds1115 chip, I2cConnectionSettings settings) : I2cDevice
    {
        public override I2cConnectionSettings ConnectionSettings => settings;

        public override void Read(Span<byte> buffer) => chip.Give(buffer);

        public override void Write(ReadOnlySpan<byte> buffer) =>
            chip.Take(settings.DeviceAddress == 0x48 ? buffer : throw new IOException("Error 121 performing I2C data transfer."));

        public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
        {
            Write(writeBuffer);
            Read(readBuffer);
        }
    }
}

/// <summary>A GPIO chip under the real controller. A line that nothing drives reads as it is pulled.</summary>
internal sealed class EmulatedPins : EmulatedChip
{
    public const int Stop = 17, Healthy = 27, Enable = 22, Pulse = 23;

    private readonly bool?[] levels = new bool?[32];
    private readonly PinMode[] modes = new PinMode[32];

    public override string Keys => """
        driver = "gpio"
        resistors_fitted = true
        channels = { stop = { line = 17 }, healthy = { line = 27, active_low = true }, enable = { line = 22 }, pulse = { line = 23 } }
        """;

    public override string Signals => """
        stop_circuit = ["dut.stop"]
        drives_ready = ["dut.healthy"]
        enable = ["dut.enable"]
        heartbeat = ["dut.pulse"]
        """;

    /// <summary>A line that cannot be written while the others can.</summary>
    public int? BrokenLine { get; set; }

    public bool? LevelOf(int line) => levels[line];

    /// <summary>An open contact drives nothing.</summary>
    public override void Show(RigReading sample) =>
        (levels[Stop], levels[Healthy]) = (sample.StopCircuitClosed ? true : null, sample.DrivesReady ? false : null);

    public override RigCommand Amend(RigCommand command) =>
        command with { Enable = levels[Enable] == true, Heartbeat = (ushort)(levels[Pulse] == true ? 1 : 0) };

    public GpioDriver Open() => new Lines(this);

    private sealed class Lines(EmulatedPins chip) : GpioDriver
    {
        protected override int PinCount => chip.levels.Length;

        protected override void OpenPin(int pinNumber)
        {
        }

        protected override void ClosePin(int pinNumber)
        {
        }

        protected override void SetPinMode(int pinNumber, PinMode mode) => chip.modes[pinNumber] = mode;

        protected override PinMode GetPinMode(int pinNumber) => chip.modes[pinNumber];

        protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => true;

        protected override PinValue Read(int pinNumber)
        {
            chip.RequirePlugged();
            // With no pull, a loose wire is as likely to read as healthy.
            return chip.levels[pinNumber]
                ?? (chip.modes[pinNumber] == PinMode.Input ? pinNumber == Stop : chip.modes[pinNumber] == PinMode.InputPullUp);
        }

        protected override void Write(int pinNumber, PinValue value)
        {
            chip.RequirePlugged();
            chip.levels[pinNumber] = pinNumber == chip.BrokenLine ? throw new IOException("Error 5 setting a line.") : value == PinValue.High;
        }

        protected override WaitForEventResult WaitForEvent(int pinNumber, PinEventTypes eventTypes, CancellationToken cancellationToken) =>
            throw new NotSupportedException();

        protected override void AddCallbackForPinValueChangedEvent(
            int pinNumber, PinEventTypes eventTypes, PinChangeEventHandler callback) => throw new NotSupportedException();

        protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) =>
            throw new NotSupportedException();
    }
}
