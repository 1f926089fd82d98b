using Stressloop.Config;
using Stressloop.Hal.Devices;
using Stressloop.Hal.EtherCat.Master;
using Stressloop.Hal.EtherCat.Protocol;
using Stressloop.Hal.Links;

namespace Stressloop.Hal.EtherCat.Drivers;

/// <summary>An object that a slave can send or take in each cycle.</summary>
/// <param name="Address">As a channel's <c>object</c> spells it.</param>
/// <param name="Bits">Its size.</param>
/// <param name="IsOutput">Whether the master sends it.</param>
/// <param name="Name">From the EEPROM; often empty.</param>
public sealed record FoundObject(ObjectAddress Address, int Bits, bool IsOutput, string Name);

/// <summary>A slave as it describes itself.</summary>
public sealed record FoundSlave(int Position, string Name, string Product, SlaveKind Kind, IReadOnlyList<FoundObject> Objects)
{
    public uint Vendor { get; init; }

    public uint ProductCode { get; init; }

    public uint Revision { get; init; }

    public uint Serial { get; init; }

    public bool HasClock { get; init; }

    /// <summary>Damaged frames that it has received since it was switched on. Each of its counters stops at 255.</summary>
    public int ReceiveErrors { get; init; }

    public int LostLinks { get; init; }

    /// <summary>Why it cannot be used, or why its objects are not known.</summary>
    public string? Problem { get; init; }
}

/// <summary>What is on a line, and how quickly the adapter gets a frame round it. No slave is taken beyond PRE-OP, so nothing moves.</summary>
/// <param name="Slaves">In the order of the line.</param>
/// <param name="RoundTripsUs">Of the frames that came back, in ascending order.</param>
/// <param name="LostFrames">Those that did not.</param>
public sealed record BusSurvey(IReadOnlyList<FoundSlave> Slaves, IReadOnlyList<double> RoundTripsUs, int LostFrames)
{
    private const int TimedFrames = 1000, DriveProfile = 402;
    private const long PaceNs = 1_000_000, PatienceNs = 50_000_000, TimingNs = 2_000_000_000;

    /// <summary>What has to be claimed first, since a survey takes every slave to INIT.</summary>
    public static string ResourceOf(string adapter) => EtherCatBus.ResourceOf(adapter);

    /// <exception cref="InputException">The interface cannot be opened, or no slave answers.</exception>
    public static BusSurvey Take(string adapter, Board board, bool timed)
    {
        try
        {
            using var port = board.OpenEthernet(adapter, (byte)Sender.Service);
            var line = new Line(port);
            var slaves = Slave.Scan(line).Select(Describe).ToList();
            line.Broadcast(Register.StateRequest, [(byte)SlaveState.Init, 0]);
            var (times, lost) = Time(port, timed ? TimedFrames : 0);
            return new BusSurvey(slaves, times, lost);
        }
        catch (InputException e)
        {
            throw new InputException($"EtherCAT on {PlainText.OneLine(adapter)}: {e.Message}", e);
        }
    }

    private static FoundSlave Describe(Slave slave)
    {
        var (eeprom, station) = (slave.Eeprom, slave.Station);
        int Sum(int register, int count) => station.TryRead(register, count)?.Sum(counter => counter) ?? 0;
        var found = new FoundSlave(slave.Position, eeprom.Name, slave.Product, Beckhoff.KindOf(eeprom), [])
        {
            Vendor = eeprom.Vendor,
            ProductCode = eeprom.Product,
            Revision = eeprom.Revision,
            Serial = eeprom.Serial,
            HasClock = DistributedClocks.HasClock(slave),
            ReceiveErrors = Sum(Register.ReceiveErrors, 8),
            LostLinks = Sum(Register.LostLinks, 4),
        };
        try
        {
            slave.Wake();
            var catalog = new PdoCatalog(slave);
            var objects =
                from pdo in catalog.Assigned.Concat(catalog.Spare)
                from entry in pdo.Entries
                where !entry.IsPadding
                select new FoundObject(entry.Object, entry.Bits, pdo.IsOutput, eeprom.NameOf(entry.Object));
            bool isDrive = (slave.Mailbox?.Read(new ObjectAddress(0x1000)) & ushort.MaxValue) == DriveProfile;
            return found with { Objects = [.. objects.Distinct()], Kind = isDrive ? SlaveKind.Drive : found.Kind };
        }
        catch (InputException e)
        {
            return found with { Problem = e.Message };
        }
    }

    /// <summary>At a cycle's pace, since an adapter that throttles its interrupts treats a burst differently.</summary>
    private static (List<double> TimesUs, int Lost) Time(IFramePort port, int frames)
    {
        var (frame, timesUs, lost) = (new Frame(Sender.Service), new List<double>(), 0);
        frame.Add(Command.BroadcastRead, Frame.Address(0, Register.State), sizeof(ushort));
        for (long endNs = MonotonicClock.NowNs + TimingNs; timesUs.Count + lost < frames && MonotonicClock.NowNs < endNs;)
        {
            long sentNs = MonotonicClock.NowNs;
            frame.Send(port);
            if (frame.Await(port, sentNs + PatienceNs))
                timesUs.Add((MonotonicClock.NowNs - sentNs) * 1e-3);
            else
                lost++;
            Libc.SleepUntil(sentNs + PaceNs);
        }

        timesUs.Sort();
        return (timesUs, lost);
    }
}
