using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Stressloop.Config;
using Stressloop.Hal.Devices;

namespace Stressloop.Hal.Drivers;

/// <summary>An amplifier or indicator that sends one reading a line.</summary>
public sealed class AsciiDriver : IDriver
{
    private static readonly Shape<string> Ascii = Shape.Text.Select(text =>
        text.Length <= 100 && System.Text.Ascii.IsValid(text) ? text : throw new FormatException("must be at most 100 ASCII characters"));

    private static readonly Key<AsciiLayout> Layout = Key.Required(
        "layout",
        Ascii.Select(text => new AsciiLayout(text)),
        "One line as it is sent: {name} for each number, which becomes a channel; ? for any one character; a space for any run of blanks.",
        "\"S ? {force} N\"");

    private static readonly Key<int?> Decimals = Key.OptionalValue(
        "decimals", Shape.Whole(0, 12), "The digits after the point. A line with any other count is dropped.",
        "2");

    private static readonly Key<int?> Length = Key.OptionalValue(
        "line_length", Shape.Whole(1, AsciiLayout.MaxLine),
        "For fixed-width lines: the characters without the line end. Any other line is dropped.", "16");

    private static readonly Key<bool> Comma = Key.WithDefault(
        "decimal_comma", Shape.Flag, false, "Whether the device writes 0,5 for a half.");
    private static readonly Key<string?> Start = Key.Optional(
        "start", Ascii, "What to send so that the device starts sending.", "\"SIR\\r\\n\"");
    private static readonly Key<IReadOnlyList<string>> Faults = Key.WithDefault(
        "fault_lines", Shape.List(Ascii, 0, 16), [], "How lines begin that report an overload or a sensor fault.");

    public string Name => "ascii";

    public TableShape<DeviceSettings> Keys { get; } = Shape.Table(
        [.. StreamingDevice.Keys, Layout, Decimals, Length, Comma, Start, Faults],
        t => StreamingDevice.Describe(t, t.Get(Layout) with
        {
            Decimals = t.Get(Decimals),
            LineLength = t.Get(Length),
            Point = (byte)(t.Get(Comma) ? ',' : '.'),
            Start = Encoding.ASCII.GetBytes(t.Get(Start) ?? ""),
            FaultLines = [.. t.Get(Faults).Select(Encoding.ASCII.GetBytes)],
        }) with
        { CanKeepOwnPace = true });
}

/// <summary>Reads lines that match a layout from their first character to their last.</summary>
public sealed partial record AsciiLayout : IStreamFormat
{
    public const int MaxLine = 250;

    private const byte Number = 0x80, Blanks = (byte)' ', Any = (byte)'?';

    private readonly byte[] pattern;

    /// <exception cref="FormatException">The layout has no numbers, or braces that are not a name.</exception>
    public AsciiLayout(string layout)
    {
        Names = [.. Field().Matches(layout).Select(match => match.Groups[1].Value)];
        string marked = string.Join(
            ' ', Field().Replace(layout, $"{(char)Number}").Split([' ', '\t', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries));
        if (Names.Count == 0 || Names.Distinct().Count() < Names.Count || marked.AsSpan().ContainsAny('{', '}'))
            throw new FormatException("needs a different name of letters and digits in braces for each number, such as \"S ? {force} N\"");
        if (marked.Contains($"{(char)Number}{(char)Number}", StringComparison.Ordinal))
            throw new FormatException("has two numbers with nothing between them; write the separator that the device sends");
        pattern = Encoding.Latin1.GetBytes(marked);
    }

    public IReadOnlyList<string> Names { get; }

    public int? Decimals { get; init; }

    public int? LineLength { get; init; }

    public byte Point { get; init; } = (byte)'.';

    public byte[] Start { get; init; } = [];

    public byte[][] FaultLines { get; init; } = [];

    public int FrameBytes => (LineLength ?? pattern.Length + (Names.Count * (Decimals + 1 ?? 0))) + 1;

    public ReadOnlySpan<byte> StartCommand => Start;

    public string Advice => "that `layout`, `decimals` and `line_length` describe its lines";

    public Scanned Scan(ReadOnlySpan<byte> bytes, bool midStream, Span<double> values, out int used)
    {
        int end = bytes.IndexOfAny("\r\n"u8);
        if (end < 0)
        {
            // What stays of an endless line is still too long, so its tail cannot pass for a line.
            used = bytes.Length - MaxLine - 1;
            return used > 0 ? Scanned.Noise : Scanned.Incomplete;
        }

        used = end + 1;
        // The first line may have lost its sign or its leading digits, and would still look sound.
        if (midStream || end > MaxLine)
            return Scanned.Noise;
        foreach (byte[] fault in FaultLines)
        {
            if (bytes[..end].StartsWith(fault))
                return Scanned.Fault;
        }

        return end == (LineLength ?? end) && Matches(bytes[..end].Trim(" \t"u8), values) ? Scanned.Reading : Scanned.Noise;
    }

    [GeneratedRegex(@"\{([A-Za-z0-9_]+)\}")]
    private static partial Regex Field();

    private static int CountDigits(ReadOnlySpan<byte> text) =>
        text.IndexOfAnyExceptInRange((byte)'0', (byte)'9') is >= 0 and int end ? end : text.Length;

    private bool Matches(ReadOnlySpan<byte> rest, Span<double> values)
    {
        int next = 0;
        foreach (byte expected in pattern)
        {
            int used = rest.IsEmpty ? 0 : expected switch
            {
                Number => ReadNumber(rest, out values[next++]),
                Blanks => rest.Length - rest.TrimStart(" \t"u8).Length,
                _ => expected == Any || expected == rest[0] ? 1 : 0,
            };
            if (used == 0)
                return false;
            rest = rest[used..];
        }

        return rest.IsEmpty;
    }

    /// <returns>
    /// The characters that the number took; 0 if there is none. Indicators may put blanks between the sign and the digits.
    /// </returns>
    private int ReadNumber(ReadOnlySpan<byte> text, out double value)
    {
        value = 0;
        var rest = text.TrimStart((byte)' ');
        bool negative = rest is [(byte)'-', ..];
        rest = rest is [(byte)'-' or (byte)'+', ..] ? rest[1..].TrimStart((byte)' ') : rest;
        int whole = CountDigits(rest);
        bool hasPoint = whole < rest.Length && rest[whole] == Point;
        int decimals = hasPoint ? CountDigits(rest[(whole + 1)..]) : 0;
        int length = whole + (hasPoint ? 1 + decimals : 0);
        if (whole + decimals == 0 || decimals != (Decimals ?? decimals))
            return 0;
        if (rest[length..] is [(byte)'e' or (byte)'E', (byte)'+' or (byte)'-', >= (byte)'0' and <= (byte)'9', ..])
            length += 2 + CountDigits(rest[(length + 2)..]);

        Span<byte> number = stackalloc byte[length];
        rest[..length].Replace(number, Point, (byte)'.');
        if (!double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
            return 0;
        value = negative ? -value : value;
        return text.Length - rest.Length + length;
    }
}
