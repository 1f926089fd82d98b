using System.Buffers.Binary;

namespace Stressloop.Hal.Modbus;

[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Naming", "CA1720", Justification = "These are the names in the config file and in devices' manuals.")]
public enum RegisterType
{
    Int16,
    Uint16,
    Int32,
    Uint32,
    Float32,
}

/// <summary>The order in which the bytes of a 32-bit value travel; A is the most significant.</summary>
public enum WordOrder
{
    Abcd,
    Cdab,
    Badc,
    Dcba,
}

/// <summary>How a number lies in one or two registers.</summary>
public readonly record struct RegisterFormat(RegisterType Type, WordOrder Order = WordOrder.Abcd)
{
    public int Words => Type is RegisterType.Int16 or RegisterType.Uint16 ? 1 : 2;

    public (double Min, double Max) Range => Type switch
    {
        RegisterType.Int16 => (short.MinValue, short.MaxValue),
        RegisterType.Uint16 => (0, ushort.MaxValue),
        RegisterType.Int32 => (int.MinValue, int.MaxValue),
        RegisterType.Uint32 => (0, uint.MaxValue),
        // As floats these would make every arm a float, in which int.MaxValue rounds up past itself.
        _ => ((double)float.MinValue, (double)float.MaxValue),
    };

    private bool LowWordFirst => Order is WordOrder.Cdab or WordOrder.Dcba;

    public double Decode(ReadOnlySpan<ushort> words)
    {
        if (Words == 1)
            return Type == RegisterType.Int16 ? (short)Swapped(words[0]) : Swapped(words[0]);
        uint bits = ((uint)Swapped(words[LowWordFirst ? 1 : 0]) << 16) | Swapped(words[LowWordFirst ? 0 : 1]);
        return Type switch
        {
            RegisterType.Int32 => (double)(int)bits,
            RegisterType.Uint32 => bits,
            _ => BitConverter.UInt32BitsToSingle(bits),
        };
    }

    /// <summary>An integer is rounded and held within its range: wrapping round would reverse a ram.</summary>
    public void Encode(double value, Span<ushort> words)
    {
        uint bits = Type == RegisterType.Float32
            ? BitConverter.SingleToUInt32Bits((float)value)
            : (uint)(long)Math.Round(Math.Clamp(value, Range.Min, Range.Max));
        if (Words == 1)
            words[0] = Swapped((ushort)bits);
        else
            (words[LowWordFirst ? 1 : 0], words[LowWordFirst ? 0 : 1]) = (Swapped((ushort)(bits >> 16)), Swapped((ushort)bits));
    }

    /// <summary>What the registers would mean in each of the four orders. Usually only one is a sensible number.</summary>
    public string InEveryOrder(ReadOnlySpan<ushort> words)
    {
        var readings = new List<string>();
        foreach (var order in Enum.GetValues<WordOrder>())
            readings.Add(
                FormattableString.Invariant($"{order.ToString().ToLowerInvariant()} {(this with { Order = order }).Decode(words):G6}"));
        return string.Join("  ", readings);
    }

    private ushort Swapped(ushort word) => Order is WordOrder.Badc or WordOrder.Dcba ? BinaryPrimitives.ReverseEndianness(word) : word;
}
