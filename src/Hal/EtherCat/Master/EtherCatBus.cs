using Stressloop.Config;
using Stressloop.Hal.Devices;
using Stressloop.Hal.Drivers;
using Stressloop.Hal.EtherCat.Protocol;
using Stressloop.Hal.Links;

namespace Stressloop.Hal.EtherCat.Master;

/// <summary>
/// The cycle's side of an EtherCAT master. A write sends the one frame and does not wait; the next read takes its reply. Unless the bus is
/// operational, that frame carries rest outputs whatever was commanded.
/// </summary>
internal sealed class EtherCatBus(string adapter, Board board, double periodS) : IBus
{
    private const int WrongCountsToFail = 3, MissesToFail = 3, LeastPeriodsInWatchdog = 3, DiagnosisMs = 200;
    private const long WithoutWatchdogNs = 1_000_000_000;

    // At 100 Mbit/s, with preamble, checksum and gap; and the time in a slave, out and back.
    private const double ByteS = 80e-9, FramingBytes = 24, SlaveS = 1e-6;

    private readonly long periodNs = (long)Math.Round(periodS * 1e9);
    private readonly List<IFramePort> ports = [];
    private SlaveDevice[] devices = [];
    private IFramePort port = null!;
    private BusState state = null!;
    private BusClock clock = null!;
    private BusStop stop = null!;
    private Supervisor? supervisor;
    private long heardAtNs, enabledAtNs = long.MinValue / 2;
    private int misses, wrongCounts;
    private bool sentEnable, keepsTime;
    private volatile bool isAtRest = true, isStopped;

    public string Name => $"EtherCAT on {PlainText.OneLine(adapter)}";

    public BusLoad Load { get; private set; }

    /// <summary>Of the last read.</summary>
    public RigStatus Status { get; private set; }

    /// <summary>The image, if the last read was good.</summary>
    public ProcessImage? Received { get; private set; }

    public bool AwaitsEnable
    {
        get
        {
            bool awaits = state.Phase != Phase.Operational;
            foreach (var device in devices)
                awaits |= device.AwaitsEnable;
            return awaits;
        }
    }

    private IEnumerable<long> WatchdogsNs =>
        devices.Where(device => device.Commands).Select(device => (long)(device.Settings.WatchdogMs * 1e6))
            .DefaultIfEmpty(Math.Max(WithoutWatchdogNs, LeastPeriodsInWatchdog * periodNs));

    public static string ResourceOf(string adapter) => $"ethercat:{adapter}";

    /// <exception cref="InputException">Its watchdog would run out between two cycles.</exception>
    public void Add(SlaveDevice device)
    {
        double leastMs = 1e3 * LeastPeriodsInWatchdog * periodS;
        if (device.Commands && device.Settings.WatchdogMs < leastMs)
            throw new InputException(FormattableString.Invariant($"`watchdog_ms` must be {LeastPeriodsInWatchdog} periods or more: {leastMs:G6}"));
        devices = [.. devices.Append(device).OrderBy(each => each.Settings.Position)];
    }

    public void Start()
    {
        try
        {
            foreach (var sender in (Sender[])[Sender.Service, Sender.Cycle, Sender.Stop])
                ports.Add(board.OpenEthernet(adapter, (byte)sender));
            (port, state, clock) = (ports[1], new BusState(WatchdogsNs.Min()), new BusClock(periodNs));
            stop = new BusStop(ports[2], devices, periodNs, Cia402Sequence.BrakingNs);
            supervisor = new Supervisor([.. ports], devices, state, clock, periodNs);
        }
        catch (InputException e)
        {
            throw new InputException($"{Name}: {e.Message}", e);
        }

        var line = state.Line!;
        keepsTime = line.Ready.Layout.ClockStation is not null;
        Load = new BusLoad(WriteS: (ByteS * (line.Image.FrameBytes + FramingBytes)) + (SlaveS * line.Ready.Slaves.Count), WriteRequests: 1, ReadsAhead: true);
    }

    public ICycleClock ClockFor(ICycleClock pc) => keepsTime ? clock.Steer(pc) : pc;

    public RigStatus Read(long deadlineNs)
    {
        long nowNs = MonotonicClock.NowNs;
        CheckPause(nowNs);
        // The phase is read first: a line that is seen after it is the one that it speaks of.
        bool isDown = state.Phase == Phase.Down;
        var image = state.Line?.Image;
        if (isDown && image is { IsPending: true })
            image.Await(port, deadlineNs: 0);
        Status = isDown || image is null ? RigStatus.LinkLost : Fetch(image, nowNs, deadlineNs) ? Judge(image) : Miss();
        Received = Status == RigStatus.Ok ? image : null;
        if (Status == RigStatus.LinkLost)
            (misses, wrongCounts) = (0, 0);
        return Status;
    }

    /// <returns>How the frame before fared, since this one's reply is not waited for.</returns>
    public RigStatus Write(long deadlineNs, bool enable)
    {
        long nowNs = MonotonicClock.NowNs;
        CheckPause(nowNs);
        var phase = state.Phase;
        if (state.Line is not { } line)
            return RigStatus.LinkLost;
        bool isLive = phase == Phase.Operational && !isStopped;
        if (isLive)
        {
            foreach (var device in devices)
                device.Put(line.Outputs, enable, nowNs);
        }

        sentEnable = isLive && enable;
        if (sentEnable)
            (isAtRest, enabledAtNs) = (false, nowNs);
        line.Image.Send(port, isLive ? line.Outputs : line.Rest);
        state.NoteWrite(nowNs);
        return phase == Phase.Down ? RigStatus.LinkLost : Status;
    }

    public bool StopAll(long deadlineNs)
    {
        isStopped = true;
        supervisor?.End();
        return supervisor is null
            || (state.Line is { } line && stop.Try(line, Volatile.Read(ref enabledAtNs) + WatchdogsNs.Max(), deadlineNs))
            || isAtRest;
    }

    public string DescribeFailure() => $"{Name}: {DescribeCause()}";

    public string DescribeCause()
    {
        if (state.Phase == Phase.Down && !isStopped)
            SpinWait.SpinUntil(() => state.Diagnosis is not null, DiagnosisMs);
        return state.Phase == Phase.Down && state.Diagnosis is { } diagnosis ? diagnosis
            : Status == RigStatus.Timeout ? Diagnosis.NoReply
            : isStopped && Status == RigStatus.Ok ? "a slave has not confirmed the stop"
            : state.Diagnosis ?? "a frame was lost, or missed a slave. Check the cables for a loose contact";
    }

    public void Dispose()
    {
        supervisor?.Dispose();
        supervisor = null;
        ports.ForEach(each => each.Dispose());
    }

    /// <summary>A terminal without firmware does not tell that its watchdog ran out, and would take up its outputs again with the next frame.</summary>
    private void CheckPause(long nowNs)
    {
        if (sentEnable && nowNs - state.WrittenAtNs > state.WatchdogNs)
        {
            sentEnable = false;
            state.Fail(Loss.NoFrameSent);
        }
    }

    private bool Fetch(ProcessImage image, long nowNs, long deadlineNs)
    {
        // After missed cycles the reply that waits is out of date.
        if (!image.IsPending || 2 * (nowNs - image.SentAtNs) > 5 * periodNs)
            image.AskForInputs(port);

        // The outputs stand while the loop waits, so a lost frame may cost only a part of a cycle. If more are missing, the adapter may just be slow.
        long patienceNs = Math.Min((periodNs / 4) << Math.Min(misses, 16), state.WatchdogNs / 2);
        bool isDriven = nowNs - state.WrittenAtNs < state.WatchdogNs;
        return image.Await(port, isDriven ? Math.Min(deadlineNs, Math.Max(nowNs, image.SentAtNs + periodNs) + patienceNs) : deadlineNs);
    }

    private RigStatus Miss()
    {
        misses++;
        if (MonotonicClock.NowNs - heardAtNs <= state.WatchdogNs || (misses < MissesToFail && !sentEnable))
            return RigStatus.Timeout;
        state.Fail(Loss.NoReply);
        return RigStatus.LinkLost;
    }

    private RigStatus Judge(ProcessImage image)
    {
        (misses, heardAtNs) = (0, image.SentAtNs);
        if (image.AnyBelowOp && sentEnable)
        {
            state.Fail(Loss.LeftOp, image.SlavesSeen);
            return RigStatus.LinkLost;
        }

        // At rest that is no failure: the watchdogs run out whenever no loop is running.
        if (image.AnyBelowOp)
            state.Change(Phase.Operational, Phase.Standby);
        bool lacksOutputs = state.Phase == Phase.Operational && image.CarriedOutputs && !image.AllTookOutputs;
        if (!image.HasAllInputs || lacksOutputs)
        {
            if (++wrongCounts < WrongCountsToFail)
                return RigStatus.BadFrame;
            state.Fail(Loss.WrongCount, image.SlavesSeen);
            return RigStatus.LinkLost;
        }

        wrongCounts = 0;
        if (image.BusTimeNs is { } busNs)
            clock.Observe(image.SentAtNs, busNs);
        if (image.AllTookOutputs && !image.AnyBelowOp && state.Phase == Phase.Standby)
            state.Change(Phase.Standby, Phase.Operational);
        if (!isAtRest && !sentEnable && image.AllTookOutputs)
            isAtRest = !AnyHasTorque(image.Inputs);
        return RigStatus.Ok;
    }

    private bool AnyHasTorque(byte[] inputs)
    {
        foreach (var device in devices)
        {
            if (device.HasTorque(inputs))
                return true;
        }

        return false;
    }
}
