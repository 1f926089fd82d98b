using System.Buffers.Binary;
using System.Text;

namespace Stressloop.Line;

/// <summary>Text in registers: two bytes each, the high one first, and zeros after its end.</summary>
internal static class RegisterText
{
    // No id that a PLC may write has this byte, so a text that was cut equals none of them.
    private const byte CutMark = 0x7F;

    public static void Write(string? text, Span<ushort> words)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text ?? "");
        bool fits = bytes.Length <= 2 * words.Length;
        Array.Resize(ref bytes, 2 * words.Length);
        if (!fits)
            bytes[^1] = CutMark;
        for (int i = 0; i < words.Length; i++)
            words[i] = BinaryPrimitives.ReadUInt16BigEndian(bytes.AsSpan(2 * i));
    }

    /// <summary>A PLC's string keeps old characters behind its zero, or is padded with blanks. Neither counts.</summary>
    /// <returns>Null unless it is printable ASCII.</returns>
    public static string? Read(ReadOnlySpan<ushort> words)
    {
        byte[] bytes = new byte[2 * words.Length];
        for (int i = 0; i < words.Length; i++)
            BinaryPrimitives.WriteUInt16BigEndian(bytes.AsSpan(2 * i), words[i]);
        byte[] text = [.. bytes.TakeWhile(each => each != 0)];
        return text.All(each => each is >= (byte)' ' and < CutMark) ? Encoding.ASCII.GetString(text).Trim() : null;
    }
}
