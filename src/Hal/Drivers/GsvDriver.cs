using System.Buffers.Binary;
using Stressloop.Config;
using Stressloop.Hal.Devices;

namespace Stressloop.Hal.Drivers;

/// <summary>The data types of a GSV, numbered as in its status byte.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1720", Justification = "These are the maker's names.")]
public enum GsvType
{
    Int16 = 1,
    Int24 = 2,
    Float32 = 3,
}

/// <summary>The GSV-6 and GSV-8 amplifiers of ME-Meßsysteme.</summary>
public sealed class GsvDriver : IDriver
{
    private static readonly Key<int> Values = Key.Required(
        "values", Shape.Whole(1, 16), "How many values a frame has. They are the channels ch1, ch2 and so on.", "8");
    private static readonly Key<GsvType> Type = Key.WithDefault(
        "type", Shape.Choice<GsvType>(), GsvType.Float32,
        "The data type that the amplifier is set to. Floats are in its own units, integers in counts.");

    private static readonly Key<bool> Offset = Key.WithDefault(
        "binary_offset", Shape.Flag, true,
        "Whether integers have their zero at half the range, as a GSV-8's do; false for two's complement.");

    public string Name => "gsv";

    public TableShape<DeviceSettings> Keys { get; } = Shape.Table([.. StreamingDevice.Keys, Values, Type, Offset], t =>
    {
        var frames = new GsvFrames(t.Get(Values), t.Get(Type), t.Get(Offset));
        return StreamingDevice.Describe(t, frames, frames.Range);
    });
}

/// <summary>
/// 0xAA, 0x10 with the count less one, status, the values big-endian, 0x85. There is no checksum, and either mark can occur in a value. So
/// a frame counts only if no other begins inside it, which is what a cut leaves, and nothing but a new frame follows it.
/// </summary>
public sealed class GsvFrames(int count, GsvType type, bool binaryOffset) : IStreamFormat
{
    private const byte Prefix = 0xAA, Suffix = 0x85, OverloadOrSixAxisError = 0b11;
    private const int HeaderBytes = 3;

    private readonly int valueBytes = (int)type + 1;

    public IReadOnlyList<string> Names { get; } = [.. Enumerable.Range(1, count).Select(channel => $"ch{channel}")];

    public int FrameBytes => HeaderBytes + (count * valueBytes) + 1;

    public double Range => type == GsvType.Float32 ? double.PositiveInfinity : (1 << ((8 * valueBytes) - 1)) - 1;

    public ReadOnlySpan<byte> StartCommand => [Prefix, 0x90, 0x24, Suffix];

    public string Advice => "that `values` and `type` are as the amplifier is set";

    public Scanned Scan(ReadOnlySpan<byte> bytes, bool midStream, Span<double> values, out int used)
    {
        int next = 1;
        while (next < bytes.Length && !MayBeginFrame(bytes[next..]))
            next++;
        used = next;
        if (!MayBeginFrame(bytes))
            return Scanned.Noise;
        if (bytes.Length < FrameBytes)
            return Scanned.Incomplete;
        if (next < FrameBytes || bytes[FrameBytes - 1] != Suffix || (bytes.Length > FrameBytes && bytes[FrameBytes] != Prefix))
            return Scanned.Noise;

        used = FrameBytes;
        for (int i = 0; i < count; i++)
            values[i] = Decode(bytes.Slice(HeaderBytes + (i * valueBytes), valueBytes));
        return (bytes[2] & OverloadOrSixAxisError) == 0 ? Scanned.Reading : Scanned.Fault;
    }

    private bool MayBeginFrame(ReadOnlySpan<byte> bytes) =>
        bytes[0] == Prefix && (bytes.Length < 2 || bytes[1] == (0x10 | (count - 1)))
            && (bytes.Length < 3 || ((bytes[2] >> 4) & 7) == (int)type);

    private double Decode(ReadOnlySpan<byte> value)
    {
        if (type == GsvType.Float32)
            return BinaryPrimitives.ReadSingleBigEndian(value);
        int counts = binaryOffset ? value[0] - 0x80 : (sbyte)value[0];
        foreach (byte lower in value[1..])
            counts = (counts * 256) + lower;
        return counts;
    }
}
