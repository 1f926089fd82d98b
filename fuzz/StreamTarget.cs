using System.Text;
using Stressloop.Hal.Devices;
using Stressloop.Hal.Drivers;

namespace Stressloop.Fuzz;

/// <summary>An amplifier's lines and frames. An input is two bytes of settings, a line with a layout or none for a GSV, and then the stream.</summary>
internal sealed class StreamTarget : ITarget
{
    public string Name => "serial";

    public IEnumerable<byte[]> Seeds() =>
    [
        [0, 7, .. "S ? {force} N\nS S 1.25 N\r\nS D -  12.5e+3 N\r\nOL\r\nS S .5 N\r\n"u8],
        [3, 200, .. "{a};{b}\n1,50;2,25\n+1,50;-2,25\n"u8],
        [0x21, 5, (byte)'\n', 0xAA, 0x11, 0x30, 0x3F, 0x80, 0, 0, 0x40, 0, 0, 0, 0x85, 0xAA, 0x11, 0x31, 1, 2, 3, 4, 5, 6, 7, 8, 0x85],
        [0x10, 9, (byte)'\n', 0xAA, 0x10, 0x20, 0x80, 0, 1, 0x85, 0xAA, 0x10, 0x20, 0xAA, 0x10, 0x20, 0x85],
    ];

    public void Take(byte[] input)
    {
        if (input is not [var settings, var step, .. var rest] || Array.IndexOf(rest, (byte)'\n') is not (>= 0 and int end))
            return;
        if (FormatOf(settings, Encoding.ASCII.GetString(rest, 0, end)) is not { } format)
            return;

        // As the driver does: bytes come in pieces of any size, and what is not yet understood stays.
        double[] values = new double[format.Names.Count];
        int start = end + 1;
        for (int arrived = start; arrived < rest.Length;)
        {
            arrived = Math.Min(rest.Length, arrived + step + 1);
            while (start < arrived && format.Scan(rest.AsSpan(start..arrived), start == end + 1, values, out int used) != Scanned.Incomplete)
                start += used >= 1 && used <= arrived - start ? used : throw new InvalidOperationException($"It used {used} bytes, so the driver would spin.");
        }
    }

    private static IStreamFormat? FormatOf(byte settings, string layout)
    {
        if (layout.Length == 0)
            return new GsvFrames(1 + (settings & 15), (GsvType)(1 + ((settings >> 4) % 3)), binaryOffset: settings < 0x80);
        try
        {
            return new AsciiLayout(layout)
            {
                Point = (byte)((settings & 1) == 0 ? '.' : ','),
                Decimals = (settings & 2) == 0 ? null : 2,
                LineLength = (settings & 4) == 0 ? null : 1 + (settings >> 3),
                FaultLines = ["OL"u8.ToArray()],
            };
        }
        catch (FormatException)
        {
            return null;
        }
    }
}
