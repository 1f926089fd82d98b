namespace Stressloop.Hal.EtherCat.Master;

internal enum Phase
{
    /// <summary>The inputs are good, and the outputs are at rest until every slave is in OP.</summary>
    Standby,
    Operational,

    /// <summary>The outputs are at rest, and the line is to be set up afresh.</summary>
    Down,
}

/// <summary>What the cycle saw that took the bus down.</summary>
internal enum Loss
{
    NoReply,
    WrongCount,
    LeftOp,
    NoFrameSent,
    Refused,
}

/// <summary>A line that has been set up, with all that the cycle needs of it.</summary>
internal sealed class RunningLine
{
    public RunningLine(ReadyLine ready, IEnumerable<SlaveDevice> devices)
    {
        (Ready, Image) = (ready, new ProcessImage(ready.Layout, Protocol.Sender.Cycle));
        foreach (var device in devices)
        {
            device.PutRest(Rest, dropsPower: false);
            device.PutRest(PowerOff, dropsPower: true);
        }
    }

    public ReadyLine Ready { get; }

    public ProcessImage Image { get; }

    public byte[] Outputs { get; } = ImageLayout.NewData();

    public byte[] Rest { get; } = ImageLayout.NewData();

    public byte[] PowerOff { get; } = ImageLayout.NewData();
}

/// <summary>
/// What the cycle and the <see cref="Supervisor"/> share, without a lock. Only the cycle makes the bus operational, on the evidence of a
/// frame, and only the supervisor brings it back from down.
/// </summary>
internal sealed class BusState(long watchdogNs)
{
    private volatile Phase phase;
    private volatile RunningLine? line;
    private volatile string? diagnosis;
    private long writtenAtNs = long.MinValue / 2, writes, pauses;

    public Phase Phase => phase;

    /// <summary>Null while the line is being set up, when no cyclic frame may be sent.</summary>
    public RunningLine? Line { get => line; set => line = value; }

    public Loss Loss { get; private set; }

    /// <summary>How many slaves the frame passed that took the bus down.</summary>
    public int SlavesSeen { get; private set; }

    /// <summary>The supervisor's words for why the bus is down.</summary>
    public string? Diagnosis { get => diagnosis; set => diagnosis = value; }

    /// <summary>The shortest watchdog of any slave.</summary>
    public long WatchdogNs => watchdogNs;

    public long WrittenAtNs => Volatile.Read(ref writtenAtNs);

    public long Writes => Volatile.Read(ref writes);

    /// <summary>Counts the gaps between two writes that a watchdog may have noticed.</summary>
    public long Pauses => Volatile.Read(ref pauses);

    /// <summary>Whether a loop is sending outputs.</summary>
    public bool IsDriven => MonotonicClock.NowNs - WrittenAtNs < watchdogNs;

    public void NoteWrite(long nowNs)
    {
        Volatile.Write(ref pauses, pauses + (nowNs - writtenAtNs > watchdogNs / 2 ? 1 : 0));
        Volatile.Write(ref writes, writes + 1);
        Volatile.Write(ref writtenAtNs, nowNs);
    }

    public void Change(Phase from, Phase to) => Interlocked.CompareExchange(ref phase, to, from);

    public void Fail(Loss loss, int slavesSeen = int.MaxValue, string? why = null)
    {
        if (phase == Phase.Down)
            return;
        // The phase comes last, so that whoever sees it sees the rest.
        (Loss, SlavesSeen, diagnosis) = (loss, slavesSeen, why);
        phase = Phase.Down;
    }
}
