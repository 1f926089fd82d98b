using System.IO.Ports;

namespace Stressloop.Hal.Links;

/// <summary>Whether the kernel switches an RS-485 transceiver between sending and listening, by RTS.</summary>
public enum Rs485Mode
{
    /// <summary>The port is left as it is. USB adapters switch by themselves.</summary>
    Off,
    RtsHighToSend,
    RtsLowToSend,
}

/// <summary>A serial port and how it is set.</summary>
public sealed record SerialLine(string Port, int Baud, Parity Parity = Parity.None, int StopBits = 1, int DataBits = 8)
{
    public const int MinBaud = 300, MaxBaud = 12_000_000;

    public bool Dtr { get; init; } = true;

    /// <summary>Ignored where RTS switches a transceiver.</summary>
    public bool Rts { get; init; }

    public Rs485Mode Rs485 { get; init; }

    /// <summary>The time that one character takes on the wire.</summary>
    public double CharacterS => (1.0 + DataBits + (Parity == Parity.None ? 0 : 1) + StopBits) / Baud;

    /// <summary>The port under its one true name, whichever link leads to it.</summary>
    public string Resource =>
        "serial:" + (File.Exists(Port) ? File.ResolveLinkTarget(Port, returnFinalTarget: true)?.FullName ?? Path.GetFullPath(Port) : Port);

    /// <summary>The setting as a device's manual writes it: 115200 8N1.</summary>
    public string Setting => FormattableString.Invariant($"{Baud} {DataBits}{Parity.ToString()[0]}{StopBits}");

    /// <summary>The machine's serial ports, with the names under /dev/serial/by-id, which survive replugging.</summary>
    public static IReadOnlyList<string> ListPorts()
    {
        const string stableNames = "/dev/serial/by-id";
        return [.. SerialPort.GetPortNames().Order(),
            .. Directory.Exists(stableNames) ? Directory.GetFiles(stableNames).Order() : Enumerable.Empty<string>()];
    }
}
