using Stressloop.Config;
using Stressloop.Hal.EtherCat.Master;
using Stressloop.Hal.EtherCat.Protocol;

namespace Stressloop.Hal.EtherCat.Drivers;

/// <summary>What a slave is for, as far as this program knows it.</summary>
public enum SlaveKind
{
    Other,
    Bridge,
    AnalogueInput,
    Thermometer,
    Encoder,
    AnalogueOutput,
    DigitalInput,
    DigitalOutput,
    Drive,
}

/// <summary>A bit by which a terminal says that a channel's value is not to be trusted.</summary>
internal sealed record FaultBit(Tap Tap, string Meaning);

/// <summary>The status of one input channel. Each tap is used only if the terminal has it.</summary>
/// <param name="Faults">Any of them spoils the value.</param>
/// <param name="Pauses">While one is set, the value is an old one.</param>
/// <param name="Toggle">Changes with each new value.</param>
internal sealed record StatusBits(FaultBit[] Faults, Tap[] Pauses, Tap? Toggle)
{
    public static StatusBits None { get; } = new([], [], null);

    public IEnumerable<Tap> Taps => Faults.Select(fault => fault.Tap).Concat(Pauses).Append(Toggle).OfType<Tap>();
}

/// <summary>What is known of Beckhoff's EL terminals. The number in the name is the high half of the product code.</summary>
internal static class Beckhoff
{
    private const uint Vendor = 2, ElTerminal = 0x3052;
    private const int FirstValue = 0x11;

    /// <summary>Keeps an EL3356 from calibrating itself.</summary>
    public static ObjectAddress NoCalibration => new(0x7000, 0x02);

    public static SlaveKind KindOf(Eeprom eeprom) => NumberOf(eeprom) switch
    {
        >= 1000 and < 1200 => SlaveKind.DigitalInput,
        (>= 2000 and < 2200) or (>= 2600 and < 2900) => SlaveKind.DigitalOutput,
        >= 3000 and < 3200 => SlaveKind.AnalogueInput,
        (>= 3200 and < 3220) or (>= 3310 and < 3320) => SlaveKind.Thermometer,
        3356 => SlaveKind.Bridge,
        (>= 4000 and < 4100) or 4102 or 4112 or 4122 or 4132 => SlaveKind.AnalogueOutput,
        5101 => SlaveKind.Encoder,
        _ => SlaveKind.Other,
    };

    /// <summary>A channel's status bits are the low subindices of its value's object. The old layouts have a status byte before the value.</summary>
    public static StatusBits StatusOf(SlaveKind kind, ObjectAddress value)
    {
        Tap Flag(int subindex) => Tap.Input(value with { Subindex = subindex }, 1, Need.Wanted);
        Tap InByte(int bit) => new(new PdoEntry(value with { Subindex = 1 }, 8), isOutput: false, Need.Wanted, bit);
        const string under = "below its range", over = "above its range", error = "an error, such as a broken wire", invalid = "invalid data";
        if (kind == SlaveKind.AnalogueInput && value is { Index: >= 0x3101 and <= 0x3108, Subindex: 2 })
            return new StatusBits([new(InByte(0), under), new(InByte(1), over), new(InByte(6), error)], [], null);
        return value is not { Index: >= 0x6000 and < 0x7000, Subindex: >= FirstValue } ? StatusBits.None : kind switch
        {
            SlaveKind.Bridge => new StatusBits([new(Flag(0x02), over), new(Flag(0x07), error)], [Flag(0x04), Flag(0x08)], Flag(0x10)),
            SlaveKind.AnalogueInput or SlaveKind.Thermometer =>
                new StatusBits([new(Flag(0x01), under), new(Flag(0x02), over), new(Flag(0x07), error), new(Flag(0x0F), invalid)], [], Flag(0x10)),
            SlaveKind.Encoder => new StatusBits([new(Flag(0x07), "an open circuit"), new(Flag(0x0F), invalid)], [], Flag(0x10)),
            _ => StatusBits.None,
        };
    }

    /// <summary>An encoder's outputs must have the layout of its count, so the value that would set the count is mapped too. It is never used.</summary>
    public static Tap? CompanionOf(SlaveKind kind, PdoEntry count) =>
        kind == SlaveKind.Encoder && count.Object is { Index: >= 0x6000 and < 0x7000, Subindex: FirstValue }
            ? Tap.Output(count.Object with { Index = count.Object.Index + 0x1000 }, count.Bits, Need.Wanted)
            : null;

    /// <summary>Makes an analogue output jump to its rest value when the watchdog runs out, or the terminal leaves OP.</summary>
    /// <param name="slave">The terminal.</param>
    /// <param name="settings">Its keys.</param>
    /// <param name="pdo">That of the output, which gives the channel's number.</param>
    /// <param name="rest">The value.</param>
    /// <exception cref="InputException">It does not keep that.</exception>
    public static void SetReaction(Slave slave, SlaveSettings settings, Pdo pdo, long rest)
    {
        const int firstPdo = 0x1600, toValue = 0;
        int channel = pdo.Index - firstPdo;
        bool hasOldObjects = NumberOf(slave.Eeprom) >= 4100;
        int modern = (hasOldObjects ? 0x8010 : 0x8000) + (0x10 * channel), old = 0x4061 + (0x40 * channel);
        bool Set(int index, int subindex, long value) => Reaction.TrySet(slave, settings, new ObjectAddress(index, subindex), value);

        // The old objects act too: one switches the reaction off, and one puts out another value. Early firmware has only them, and goes to 0.
        bool isSet = Set(modern, 0x05, toValue) && Set(modern, 0x13, rest);
        if (hasOldObjects && Set(old, 1, 0))
        {
            Set(old, 2, 0);
            isSet |= rest == 0 && slave.Mailbox!.Read(new ObjectAddress(modern, 0x05)) is null;
        }

        if (!isSet)
            throw Reaction.Unknown();
    }

    private static uint? NumberOf(Eeprom eeprom) => eeprom.Vendor == Vendor && (ushort)eeprom.Product == ElTerminal ? eeprom.Product >> 16 : null;
}
