using System.Device.Spi;
using Stressloop.Config;

namespace Stressloop.Hal.Devices;

/// <summary>
/// A chip behind Iot.Device.Bindings. Those report failure by throwing, which allocates, so a failed chip is tried only ten times a second.
/// </summary>
public abstract class ChipDevice : Device
{
    private const long RetryNs = 100_000_000;

    private Exception? failure;
    private RigStatus failedAs;
    private long retryAtNs;

    /// <summary>What to check when the chip does not answer.</summary>
    protected abstract string Advice { get; }

    protected virtual ReadOnlySpan<Channel> Outputs => [];

    public sealed override void Connect(Buses buses)
    {
        try
        {
            Open(buses.Board);
        }
        catch (Exception e) when (Board.IsBusFailure(e))
        {
            failure = e;
            throw new InputException(DescribeFailure(), e);
        }
    }

    public sealed override RigStatus Read(long deadlineNs)
    {
        if (MonotonicClock.NowNs < retryAtNs)
            return failedAs;
        try
        {
            Sample(deadlineNs);
            return RigStatus.Ok;
        }
        catch (Exception e) when (Board.IsBusFailure(e))
        {
            // A conversion that was only late is tried again in the next cycle.
            retryAtNs = e is TimeoutException ? 0 : MonotonicClock.NowNs + RetryNs;
            return Fail(e);
        }
    }

    /// <summary>A write is always tried, because it may be the one that stops the ram.</summary>
    public sealed override RigStatus Write(long deadlineNs, bool resetFaults) => DriveEach(atRest: false);

    public sealed override bool Stop(long deadlineNs) => DriveEach(atRest: true) == RigStatus.Ok;

    public sealed override string DescribeFailure() => failure is null ? "no failure" : $"{failure.Message.TrimEnd('.', ' ')}. {Advice}";

    protected abstract void Open(Board board);

    /// <summary>Reads the input channels.</summary>
    protected virtual void Sample(long deadlineNs)
    {
    }

    /// <summary>Sets one of <see cref="Outputs"/>.</summary>
    protected virtual void Drive(Channel output, double value)
    {
    }

    /// <summary>An output that fails must not keep the next from its zero or its disable.</summary>
    private RigStatus DriveEach(bool atRest)
    {
        var status = RigStatus.Ok;
        foreach (var output in Outputs)
        {
            try
            {
                Drive(output, atRest ? output.Rest : output.Value);
            }
            catch (Exception e) when (Board.IsBusFailure(e))
            {
                status = Fail(e);
            }
        }

        return status;
    }

    private RigStatus Fail(Exception e)
    {
        failure = e;
        return failedAs = e switch
        {
            TimeoutException => RigStatus.Timeout,
            InvalidOperationException => RigStatus.SensorFault,
            _ => RigStatus.LinkLost,
        };
    }
}

/// <summary>Where a chip sits on an SPI bus.</summary>
public sealed record SpiPlace(int Bus, int ChipSelect, int ClockHz)
{
    // What the kernel adds to each transfer, roughly; `probe` measures the real figure.
    private const double TransferS = 20e-6;

    private static readonly Key<int> BusKey = Key.WithDefault("spi_bus", Shape.Whole(0, 255), 0, "The B of /dev/spidevB.C.");
    private static readonly Key<int> ChipSelectKey = Key.Required("chip_select", Shape.Whole(0, 255), "The C of /dev/spidevB.C.", "0");
    private static readonly Key<int> ClockKey = ClockUpTo(30_000_000, "The SPI clock.");

    public static IReadOnlyList<Key> Keys { get; } = [BusKey, ChipSelectKey, ClockKey];

    public string Node => $"/dev/spidev{Bus}.{ChipSelect}";

    public static SpiPlace Of(Table t) => new(t.Get(BusKey), t.Get(ChipSelectKey), t.Get(ClockKey));

    /// <summary><see cref="Keys"/>, for a chip that is slower than the bus can be.</summary>
    internal static IReadOnlyList<Key> KeysUpTo(int mostHz, string description) => [BusKey, ChipSelectKey, ClockUpTo(mostHz, description)];

    public double TimeS(int transfers, int bytesEach) => transfers * (TransferS + (8.0 * bytesEach / ClockHz));

    public SpiDevice Open(Board board, SpiMode mode) =>
        board.OpenSpi(new SpiConnectionSettings(Bus, ChipSelect) { ClockFrequency = ClockHz, Mode = mode });

    private static Key<int> ClockUpTo(int mostHz, string description) =>
        Key.WithDefault("clock_hz", Shape.Whole(10_000, mostHz), 1_000_000, description);
}
