using System.IO.Ports;
using Stressloop.Config;
using Stressloop.Hal.Links;

namespace Stressloop.Hal.Devices;

/// <summary>What stands at the front of a stream.</summary>
public enum Scanned
{
    /// <summary>The beginning of something; more bytes must come.</summary>
    Incomplete,
    Noise,
    Reading,

    /// <summary>A sound frame that reports an overload or a sensor's fault.</summary>
    Fault,
}

/// <summary>How an amplifier frames its readings.</summary>
public interface IStreamFormat
{
    /// <summary>The names of the values in each reading.</summary>
    IReadOnlyList<string> Names { get; }

    /// <summary>The fewest bytes that a reading takes.</summary>
    int FrameBytes { get; }

    /// <summary>What makes the device start sending; may be empty.</summary>
    ReadOnlySpan<byte> StartCommand { get; }

    /// <summary>Which keys to check when bytes come but no reading.</summary>
    string Advice { get; }

    /// <param name="bytes">At least one byte.</param>
    /// <param name="midStream">Whether the bytes before these were missed.</param>
    /// <param name="values">Filled for a reading; otherwise left in any state.</param>
    /// <param name="used">How many bytes that accounts for.</param>
    Scanned Scan(ReadOnlySpan<byte> bytes, bool midStream, Span<double> values, out int used);
}

/// <summary>
/// A serial device that sends readings unasked. Each read takes all that has come and keeps the newest, so no backlog builds up.
/// A report of a fault counts even if a sound reading has followed it.
/// </summary>
public sealed class StreamingDevice : Device
{
    // A port that holds this much may have dropped what came after, so even its last reading can be old.
    private const int OverflowBytes = 4000;

    private const double LeastSilenceS = 0.5;

    private static readonly Key<string> Port = Key.Required(
        "port", Shape.FilePath, "The serial port; names under /dev/serial/by-id survive replugging.", "\"/dev/ttyUSB0\"");
    private static readonly Key<int> Baud = Key.WithDefault(
        "baud", Shape.Whole(SerialLine.MinBaud, SerialLine.MaxBaud), 115200, "The baud rate.");
    private static readonly Key<int> DataBits = Key.WithDefault("data_bits", Shape.Whole(7, 8), 8, "Bits in a character.");
    private static readonly Key<int> StopBits = Key.WithDefault("stop_bits", Shape.Whole(1, 2), 1, "Stop bits.");
    private static readonly Key<Parity> ParityBit = Key.WithDefault(
        "parity", Shape.Choice(("none", Parity.None), ("even", Parity.Even), ("odd", Parity.Odd)), Parity.None, "The parity.");

    private static readonly Key<bool> Dtr = Key.WithDefault(
        "dtr", Shape.Flag, true, "Whether DTR is high. Some USB devices send nothing while it is low.");
    private static readonly Key<bool> Rts = Key.WithDefault(
        "rts", Shape.Flag, false, "Whether RTS is high, as a device with a hardware handshake needs.");

    private static readonly Key<double> Rate = Key.Required(
        "rate_hz", Shape.Number(1, 100_000), "The readings a second that the device is set to send.",
        "1000");

    private readonly SerialLine line;
    private readonly IStreamFormat format;
    private readonly double intervalS;
    private readonly (Channel Channel, int Index)[] bound;
    private readonly double[] values;
    private readonly Inbox inbox = new(2048);
    private readonly byte[] noise = new byte[48];
    private int noiseLength;
    private SerialLink? link;
    private int generation;
    private bool midStream;
    private Scanned newest;
    private long newestAtNs;
    private long startedAtNs;
    private bool isFresh;
    private bool sawFault;
    private RigStatus failedAs;

    private StreamingDevice(SerialLine line, double rateHz, IStreamFormat format, IReadOnlyList<Channel> channels)
    {
        (this.line, this.format, intervalS, values) = (line, format, 1 / rateHz, new double[format.Names.Count]);
        bound = [.. channels.Select(channel => (channel, format.Names.ToList().IndexOf(channel.Info.Name)))];
    }

    /// <summary>The keys that every such device has.</summary>
    public static IReadOnlyList<Key> Keys { get; } = [Port, Baud, DataBits, ParityBit, StopBits, Dtr, Rts, Rate];

    public override IEnumerable<string> Resources => [line.Resource];

    public override BusLoad Load => new(AgeS: intervalS + (format.FrameBytes * line.CharacterS));

    public override bool IsFresh => isFresh;

    public override long? SampledAtNs => newestAtNs;

    private bool IsCurrent => newest != Scanned.Incomplete && MonotonicClock.NowNs - newestAtNs < 1e9 * (0.05 + (3 * intervalS));

    /// <summary>The settings of a device with <see cref="Keys"/>, whose values lie within ±<paramref name="range"/>.</summary>
    public static DeviceSettings Describe(Table t, IStreamFormat format, double range = double.PositiveInfinity)
    {
        var line = new SerialLine(t.Get(Port), t.Get(Baud), t.Get(ParityBit), t.Get(StopBits), t.Get(DataBits)) { Dtr = t.Get(Dtr), Rts = t.Get(Rts) };
        double rateHz = t.Get(Rate);
        double mostHz = 1 / (format.FrameBytes * line.CharacterS);
        if (rateHz > mostHz)
            t.Refuse(Rate, $"is more than the {Math.Floor(mostHz)} readings of {format.FrameBytes} bytes that {line.Setting} carries in a "
                + "second; lower it, or raise `baud`");
        return new DeviceSettings(
            line.Port, [.. format.Names.Select(name => new ChannelInfo(name, Role.Input | Role.DrivesEnabled, -range, range))],
            bound => new StreamingDevice(line, rateHz, format, bound));
    }

    public override void Connect(Buses buses) => link = SerialLink.Connect(line);

    public override RigStatus Read(long deadlineNs)
    {
        (isFresh, sawFault) = (false, false);
        if (!link!.EnsureUp(deadlineNs))
            return RigStatus.LinkLost;
        if (generation != link.Generation)
        {
            generation = link.Generation;
            Forget();
            Start();
        }

        // It waits only when it has no reading to offer.
        int drained = 0;
        for (int count; (count = inbox.Fill(link, IsCurrent ? 0 : deadlineNs)) > 0;)
        {
            ScanInbox();
            if ((drained += count) >= OverflowBytes)
            {
                link.DiscardInput();
                Forget();
                drained = 0;
            }

            if (!IsCurrent && MonotonicClock.NowNs >= deadlineNs)
                break;
        }

        if (link.IsUp && MonotonicClock.NowNs - Math.Max(newestAtNs, startedAtNs) > 1e9 * Math.Max(LeastSilenceS, 5 * intervalS))
            StartAgain();
        var status = !link.IsUp ? RigStatus.LinkLost
            : sawFault ? RigStatus.SensorFault
            : IsCurrent ? newest == Scanned.Reading ? RigStatus.Ok : RigStatus.SensorFault
            : noiseLength > 0 ? RigStatus.BadFrame : RigStatus.Timeout;
        return status == RigStatus.Ok ? status : failedAs = status;
    }

    public override string DescribeFailure() =>
        !link!.IsUp ? link.DescribeLoss()
        : failedAs == RigStatus.SensorFault ? "it reports an overload or a sensor fault. Check the load and the sensor's wiring"
        : noiseLength == 0 && inbox.Bytes.IsEmpty
            ? $"it sends nothing. Check that it is on, set to send continuously at {line.Setting}, and its cable"
        : $"it sends {Show(noiseLength > 0 ? noise.AsSpan(0, noiseLength) : inbox.Bytes)}, which is no reading. "
            + $"Check that its baud rate and parity are {line.Setting}, and {format.Advice}";

    protected override void Close() => link?.Dispose();

    private static string Show(ReadOnlySpan<byte> bytes)
    {
        var text = bytes[..Math.Min(bytes.Length, 48)].Trim("\r\n"u8);
        return text.ContainsAnyExceptInRange((byte)' ', (byte)'~')
            ? $"the bytes {Convert.ToHexString(text[..Math.Min(text.Length, 16)])}"
            : $"`{System.Text.Encoding.ASCII.GetString(text)}`";
    }

    private void Start()
    {
        startedAtNs = MonotonicClock.NowNs;
        if (!format.StartCommand.IsEmpty)
            link!.Send(format.StartCommand);
    }

    /// <summary>It may have been switched off and on, which the port does not show. A frame that was cut then must not join the next.</summary>
    private void StartAgain()
    {
        if (!inbox.Bytes.IsEmpty)
        {
            KeepAsNoise(inbox.Bytes.Length);
            inbox.Clear();
            midStream = true;
        }

        Start();
    }

    private void KeepAsNoise(int count)
    {
        noiseLength = Math.Min(count, noise.Length);
        inbox.Bytes[..noiseLength].CopyTo(noise);
    }

    private void Forget()
    {
        inbox.Clear();
        (midStream, newest, isFresh, noiseLength) = (true, Scanned.Incomplete, false, 0);
    }

    private void ScanInbox()
    {
        while (!inbox.Bytes.IsEmpty && format.Scan(inbox.Bytes, midStream, values, out int used) is not Scanned.Incomplete and var found)
        {
            if (found != Scanned.Noise)
            {
                (newest, newestAtNs, isFresh, noiseLength) = (found, MonotonicClock.NowNs, true, 0);
                sawFault |= found == Scanned.Fault;
                foreach (var (channel, index) in found == Scanned.Reading ? bound : [])
                    channel.Value = values[index];
            }
            else if (used > 1)
            {
                KeepAsNoise(used);
            }

            inbox.Consume(used);
            midStream = false;
        }
    }
}
