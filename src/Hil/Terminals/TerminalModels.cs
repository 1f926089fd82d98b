using Stressloop.Hal.EtherCat.Drivers;

namespace Stressloop.Hil.Terminals;

/// <summary>Models of Beckhoff's terminals, with their product codes. Their order numbers say that they are simulated.</summary>
internal static class TerminalModels
{
    public static SlaveModel Coupler { get; } = new($"EK1100{EtherCatDriver.SimulatedVariant}", 0x044C2C52) { HasFirmware = false };

    public static SlaveModel El(int number, params PdoModel[] pdos) => new($"EL{number}{EtherCatDriver.SimulatedVariant}", ((uint)number << 16) | 0x3052, pdos);

    /// <summary>Eight channels of one bit.</summary>
    public static SlaveModel Digital(int number, int firstPdo, uint firstEntry) =>
        El(number, [.. Enumerable.Range(0, 8).Select(channel => new PdoModel(firstPdo + channel, true, firstEntry + ((uint)channel << 20)))]) with
        {
            HasFirmware = false,
        };

    /// <summary>Sixteen bits, of which the one with subindex n is the n-th. The others are padding.</summary>
    public static uint[] Flags(int index, params int[] subindices) =>
        [.. Enumerable.Range(1, 16).Select(bit => subindices.Contains(bit) ? ((uint)index << 16) | ((uint)bit << 8) | 1 : 1)];
}

internal sealed class DigitalInputs() : SimulatedSlave(TerminalModels.Digital(1008, 0x1A00, 0x60000101))
{
    public void Set(int channel, bool isOn)
    {
        Objects[0x600001 + (channel << 12)] = isOn ? 1 : 0;
        Publish();
    }
}

/// <summary>Its pins follow the buffer in every state, unless the watchdog has run out.</summary>
internal sealed class DigitalOutputs() : SimulatedSlave(TerminalModels.Digital(2008, 0x1600, 0x70000101))
{
    public bool IsOn(int channel) => Objects[0x700001 + (channel << 12)] != 0 && (Chip.IsFed || Chip.WatchdogNs == 0);
}

/// <summary>It wakes as a careless former user might have left it: set to hold its last values when it leaves OP.</summary>
internal sealed class AnalogueOutputs() : SimulatedSlave(TerminalModels.El(4132, new(0x1600, true, 0x30010110), new(0x1601, true, 0x30020110)) with
{
    Settings = [(0x406101, 1, 1), (0x40A101, 1, 1), (0x801005, 1, 2), (0x801013, 2, 0), (0x802005, 1, 2), (0x802013, 2, 0)],
})
{
    public long Level(int channel)
    {
        bool holds = Objects[0x406101 + (channel << 14)] != 0 || Objects[0x801005 + (channel << 12)] == 2;
        return Objects.Signed(State == Op || holds ? 0x300101 + (channel << 8) : 0x801013 + (channel << 12));
    }
}

/// <summary>It calibrates itself every three minutes, unless the master forbids that.</summary>
internal sealed class Bridge() : SimulatedSlave(TerminalModels.El(
    3356,
    new(0x1600, true, TerminalModels.Flags(0x7000, 1, 2, 3, 4, 5)), new(0x1A00, true, TerminalModels.Flags(0x6000, 2, 4, 7, 8, 16)),
    new(0x1A01, true, 0x60001120), new(0x1A02, false, 0x60001220)) with
{
    Settings = [(0x800001, 1, 1), (0x800002, 1, 1)],
})
{
    private const long IntervalNs = 180_000_000_000, BusyNs = 150_000_000;

    private long? dueAtNs;
    private long busyUntilNs;

    public bool IsCalibrating => Chip.NowNs < busyUntilNs;

    public void MakeCalibrationDue() => dueAtNs = 0;

    /// <param name="counts">Not a number for a broken wire.</param>
    /// <param name="isNew">Whether it is a new sample.</param>
    public void Measure(double counts, bool isNew)
    {
        dueAtNs ??= Chip.NowNs + IntervalNs;
        if (Chip.NowNs >= dueAtNs && !(State == Op && Objects[0x700002] != 0))
            (dueAtNs, busyUntilNs) = (Chip.NowNs + IntervalNs, Chip.NowNs + BusyNs);
        Objects[0x600004] = Objects[0x600008] = IsCalibrating ? 1 : 0;
        (Objects[0x600002], Objects[0x600007]) = (Math.Abs(counts) >= int.MaxValue ? 1 : 0, double.IsNaN(counts) ? 1 : 0);
        if (isNew && !IsCalibrating && Math.Abs(counts) < int.MaxValue)
            (Objects[0x600011], Objects[0x600012], Objects[0x600010]) =
                ((long)Math.Round(counts), BitConverter.SingleToUInt32Bits((float)counts), Objects[0x600010] ^ 1);
        Publish();
    }
}

/// <summary>It wakes with a count of 16 bits. After a loss of power it counts from where the ram then is.</summary>
internal sealed class Encoder() : SimulatedSlave(TerminalModels.El(
    5101,
    new(0x1602, true, [.. TerminalModels.Flags(0x7010, 3), 0x70101110]), new(0x1603, false, [.. TerminalModels.Flags(0x7010, 3), 0x70101120]),
    new(0x1A03, true, [.. TerminalModels.Flags(0x6010, 7, 16), 0x60101110]), new(0x1A04, false, [.. TerminalModels.Flags(0x6010, 7, 16), 0x60101120])))
{
    private double origin, last;

    public override void PowerUp()
    {
        base.PowerUp();
        origin = last;
    }

    /// <inheritdoc cref="Bridge.Measure"/>
    public void Measure(double counts, bool isNew)
    {
        Objects[0x601007] = double.IsFinite(counts) ? 0 : 1;
        if (isNew && double.IsFinite(counts))
            (last, Objects[0x601011], Objects[0x601010]) = (counts, (long)Math.Round(counts - origin), Objects[0x601010] ^ 1);
        Publish();
    }

    /// <summary>Outputs and inputs must have the same width.</summary>
    protected override int Objection(int state) =>
        state == SafeOp && Objects.Assigned(isOutput: true).Contains(0x1602) != Objects.Assigned(isOutput: false).Contains(0x1A03) ? 0x25
            : base.Objection(state);
}

/// <summary>Its second channel is not wired, and says so.</summary>
internal sealed class Thermocouples() : SimulatedSlave(TerminalModels.El(
    3314,
    new(0x1A00, true, [.. TerminalModels.Flags(0x6000, 1, 2, 7, 15, 16), 0x60001110]),
    new(0x1A01, true, [.. TerminalModels.Flags(0x6010, 1, 2, 7, 15, 16), 0x60101110])))
{
    private const long ConversionNs = 24_000_000;

    private long convertedAtNs = long.MinValue / 2;

    /// <param name="counts">Not a number for a broken wire.</param>
    public void Measure(double counts)
    {
        if (Chip.NowNs - convertedAtNs < ConversionNs)
            return;
        bool isGood = Math.Abs(counts) < short.MaxValue;
        (convertedAtNs, Objects[0x600010]) = (Chip.NowNs, Objects[0x600010] ^ 1);
        (Objects[0x600011], Objects[0x600007], Objects[0x601007]) = (isGood ? (long)Math.Round(counts) : 0, isGood ? 0 : 1, 1);
        Publish();
    }
}
