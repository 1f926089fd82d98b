using System.Globalization;
using System.IO.Ports;
using Stressloop.Config;
using Stressloop.Hal.Links;

namespace Stressloop.Hal.Modbus;

/// <summary>Where a Modbus device is: <c>modbus-tcp://HOST:PORT</c> or <c>modbus-rtu:///dev/PORT?baud=115200</c>.</summary>
public abstract record ModbusEndpoint
{
    private protected const string TcpScheme = "modbus-tcp://", RtuScheme = "modbus-rtu://";

    /// <summary>The address or port, spelt one way.</summary>
    public abstract string Resource { get; }

    /// <summary>As near to <see cref="Resource"/> as one gets without asking a name server.</summary>
    internal virtual string WrittenResource => Resource;

    /// <exception cref="InputException">The text is not such a URL.</exception>
    public static ModbusEndpoint Parse(string url)
    {
        try
        {
            return url.StartsWith(TcpScheme, StringComparison.OrdinalIgnoreCase) ? TcpEndpoint.ParseAddress(url[TcpScheme.Length..])
                : url.StartsWith(RtuScheme, StringComparison.OrdinalIgnoreCase) ? RtuEndpoint.ParsePort(url[RtuScheme.Length..])
                : throw new FormatException($"is not a Modbus address; write {TcpScheme}HOST:PORT or {RtuScheme}/dev/ttyUSB0?baud=115200");
        }
        catch (FormatException e)
        {
            throw new InputException(PlainText.OneLine($"`{PlainText.Excerpt(url, 120)}` {e.Message}"), e);
        }
    }

    /// <summary>The least time that a frame with this much payload occupies the bus.</summary>
    public abstract double FrameS(int payloadBytes);

    /// <exception cref="InputException">The link cannot be opened.</exception>
    public abstract ModbusClient Connect();

    private protected static int Whole(string name, string text, int min, int max) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) && value >= min && value <= max
            ? value
            : throw new FormatException($"has `{PlainText.Excerpt(text)}` for {name}; write a whole number from {min} to {max}");
}

/// <summary>A Modbus TCP address. A server that is given port 0 takes any free one.</summary>
public sealed record TcpEndpoint(string Host, int Port) : ModbusEndpoint
{
    public override string Resource => $"tcp:{TcpLink.Resolve(Host)[0]}:{Port}";

    internal override string WrittenResource =>
        $"{(Host.Equals("localhost", StringComparison.OrdinalIgnoreCase) ? "127.0.0.1" : Host.ToLowerInvariant())}:{Port}";

    public override double FrameS(int payloadBytes) => 0;

    public override ModbusClient Connect() => new ModbusTcpClient(TcpLink.Connect(Host, Port));

    public override string ToString() => $"{TcpScheme}{(Host.Contains(':', StringComparison.Ordinal) ? $"[{Host}]" : Host)}:{Port}";

    internal static TcpEndpoint ParseAddress(string address)
    {
        address = address.TrimEnd('/');
        int colon = address.LastIndexOf(':');
        bool hasPort = colon > address.LastIndexOf(']');
        string host = (hasPort ? address[..colon] : address).Trim('[', ']');
        return Uri.CheckHostName(host) == UriHostNameType.Unknown
            ? throw new FormatException($"has no valid host; write {TcpScheme}HOST:PORT")
            : new TcpEndpoint(host, hasPort ? Whole("the port", address[(colon + 1)..], 0, 65535) : 502);
    }
}

/// <summary>A Modbus RTU bus.</summary>
/// <param name="Line">The port and its setting.</param>
/// <param name="Echo">Whether the adapter hears what it sends, as some two-wire RS-485 adapters do.</param>
/// <param name="GapUs">The silence before each frame; null for the standard's 3.5 characters, or 1750 µs above 19200 baud.</param>
/// <param name="TimeoutMs">How long the bus is kept free for a late reply.</param>
public sealed record RtuEndpoint(SerialLine Line, bool Echo = false, int? GapUs = null, int TimeoutMs = 30) : ModbusEndpoint
{
    private static readonly string[] Options = ["baud", "parity", "stop_bits", "echo", "rs485", "dtr", "rts", "gap_us", "timeout_ms"];

    public double GapS => GapUs * 1e-6 ?? (Line.Baud > 19200 ? 1.75e-3 : 3.5 * 11 / Line.Baud);

    public override string Resource => Line.Resource;

    public override double FrameS(int payloadBytes) => GapS + ((payloadBytes + RtuFrame.Overhead) * Line.CharacterS);

    public override ModbusClient Connect() => new ModbusRtuClient(SerialLink.Connect(Line), this);

    public override string ToString() =>
        $"{RtuScheme}{Line.Port}?baud={Line.Baud}"
        + (Line.Parity == Parity.None ? "" : Line.Parity == Parity.Even ? "&parity=even" : "&parity=odd")
        + (Line.StopBits == 1 ? "" : "&stop_bits=2") + (Echo ? "&echo=true" : "") + (GapUs is null ? "" : $"&gap_us={GapUs}")
        + (Line.Rs485 == Rs485Mode.Off ? "" : Line.Rs485 == Rs485Mode.RtsHighToSend ? "&rs485=true" : "&rs485=inverted")
        + (Line.Dtr ? "" : "&dtr=false") + (Line.Rts ? "&rts=true" : "")
        + (TimeoutMs == new RtuEndpoint(Line).TimeoutMs ? "" : $"&timeout_ms={TimeoutMs}");

    internal static RtuEndpoint ParsePort(string text)
    {
        string[] parts = text.Split('?', 2);
        if (!parts[0].StartsWith('/') || parts[0].Any(char.IsControl))
            throw new FormatException($"needs the port's full path, so three slashes; write {RtuScheme}/dev/ttyUSB0?baud=115200");
        string[] options = parts.Length == 1 ? [] : parts[1].Split('&', StringSplitOptions.RemoveEmptyEntries);
        return options.Select(option => option.Split('=', 2))
            .Aggregate(
                new RtuEndpoint(new SerialLine(parts[0], 115200)), (bus, pair) => bus.With(pair[0], pair.ElementAtOrDefault(1) ?? ""));
    }

    private RtuEndpoint With(string option, string value) => (option, value) switch
    {
        ("baud", _) => this with { Line = Line with { Baud = Whole(option, value, SerialLine.MinBaud, SerialLine.MaxBaud) } },
        ("parity", "none" or "even" or "odd") => this with { Line = Line with { Parity = Enum.Parse<Parity>(value, ignoreCase: true) } },
        ("parity", _) => throw new FormatException("has an unknown parity; write none, even or odd"),
        ("stop_bits", _) => this with { Line = Line with { StopBits = Whole(option, value, 1, 2) } },
        ("echo", "true" or "false") => this with { Echo = value == "true" },
        ("dtr", "true" or "false") => this with { Line = Line with { Dtr = value == "true" } },
        ("rts", "true" or "false") => this with { Line = Line with { Rts = value == "true" } },
        ("echo" or "dtr" or "rts", _) => throw new FormatException($"needs {option}=true or {option}=false"),
        ("rs485", "false") => this with { Line = Line with { Rs485 = Rs485Mode.Off } },
        ("rs485", "true") => this with { Line = Line with { Rs485 = Rs485Mode.RtsHighToSend } },
        ("rs485", "inverted") => this with { Line = Line with { Rs485 = Rs485Mode.RtsLowToSend } },
        ("rs485", _) => throw new FormatException("needs rs485=true, rs485=false, or rs485=inverted for a transceiver that sends while RTS is low"),
        ("gap_us", _) => this with { GapUs = Whole(option, value, 0, 1_000_000) },
        ("timeout_ms", _) => this with { TimeoutMs = Whole(option, value, 1, 1000) },
        _ => throw new FormatException(
            $"has the unknown option `{PlainText.Excerpt(option)}`; {Spelling.Hint(option, Options, "options")}"),
    };
}
