using Stressloop.Config;

namespace Stressloop.Hal.Devices;

/// <summary>
/// A thermometer or a furnace's controller, which may take many cycles to answer. A thread of its own serves it, and the loop only trades values
/// with that thread. As for any <see cref="Channel.IsAccessory"/>, the cycle does not wait, and a reading that is missing is NaN.
/// </summary>
internal sealed class PacedDevice : Device
{
    private const int PauseMs = 20;

    // For one round of its requests, and for how long they may fail.
    private const long AnswerNs = 500_000_000, PatienceNs = 1_000_000_000;

    private readonly Lane lane;
    private readonly RigMember inner;
    private readonly Channel[] outer, own;
    private readonly double[] traded;
    private readonly long oldestNs;
    private readonly Thread thread;
    private long commandedAtNs, readAtNs, failedForNs, sentBeats;
    private int beats, seenBeats;
    private bool heats;
    private volatile bool commanded, resets, ended;

    public PacedDevice(string name, DeviceSettings settings, IReadOnlyList<Channel> bound, Lane lane)
    {
        (this.lane, outer) = (lane, [.. bound]);
        own = [.. bound.Select(each => new Channel(each.Info, each.Role, each.Rest) { Scale = each.Scale, Accessory = each.Accessory })];
        traded = [.. bound.Select(each => each.Rest)];
        inner = new RigMember(name, settings, own);
        oldestNs = PatienceNs + (long)(2e9 * inner.Device.Load.AgeS);
        thread = new Thread(Serve) { Name = "slow device", IsBackground = true };
    }

    public override IEnumerable<string> Resources => inner.Device.Resources;

    public override BusLoad Load => default;

    internal override UnitPlace? Place => inner.Device.Place;

    public override void Connect(Buses buses)
    {
        lock (lane)
        {
            inner.Device.Connect(lane.Buses ??= new Buses(buses.Board, buses.PeriodS));
            if (!inner.Answers(_ => { }))
                throw new InputException(DescribeFailure());
            ServeOnce();
        }

        thread.Start();
    }

    public override RigStatus Read(long deadlineNs)
    {
        bool isCurrent = MonotonicClock.NowNs - Volatile.Read(ref readAtNs) <= oldestNs;
        for (int i = 0; i < outer.Length; i++)
        {
            if (!outer[i].IsOutput)
                outer[i].Value = isCurrent ? Volatile.Read(ref traded[i]) : double.NaN;
        }

        return RigStatus.Ok;
    }

    public override RigStatus Write(long deadlineNs, bool resetFaults)
    {
        for (int i = 0; i < outer.Length; i++)
        {
            if (outer[i].IsOutput && Interlocked.Exchange(ref traded[i], outer[i].Value) != outer[i].Value && outer[i].Role == Role.Heartbeat)
                Interlocked.Increment(ref beats);
        }

        if (resetFaults)
            resets = true;
        Volatile.Write(ref commandedAtNs, MonotonicClock.NowNs);
        commanded = true;
        return Volatile.Read(ref failedForNs) > PatienceNs ? RigStatus.DeviceError : RigStatus.Ok;
    }

    public override bool Stop(long deadlineNs)
    {
        ended = true;
        return inner.Device.Stop(deadlineNs);
    }

    public override string DescribeFailure() => inner.Device.DescribeFailure();

    protected override void Close()
    {
        ended = true;
        if (thread.IsAlive)
            thread.Join();
        inner.Device.Dispose();
    }

    private void Serve()
    {
        for (; !ended; Thread.Sleep(PauseMs))
        {
            // Any request may feed the device's watchdog, so none goes out to a furnace that heats for a loop that has fallen silent.
            if (heats && MonotonicClock.NowNs - Volatile.Read(ref commandedAtNs) > PatienceNs)
                continue;
            lock (lane)
                ServeOnce();
        }
    }

    private void ServeOnce()
    {
        long beganNs = MonotonicClock.NowNs;

        // Merely looking at a rig writes nothing.
        var written = commanded ? Command() : RigStatus.Ok;
        var read = inner.Read(MonotonicClock.NowNs + AnswerNs);
        bool fails = written != RigStatus.Ok || (heats && read != RigStatus.Ok);
        Volatile.Write(ref failedForNs, fails ? failedForNs + (MonotonicClock.NowNs - beganNs) + (PauseMs * 1_000_000L) : 0);
        if (read is not (RigStatus.Ok or RigStatus.SensorFault))
            return;
        for (int i = 0; i < own.Length; i++)
        {
            if (!own[i].IsOutput)
                Volatile.Write(ref traded[i], read == RigStatus.Ok ? own[i].Value : double.NaN);
        }

        Volatile.Write(ref readAtNs, MonotonicClock.NowNs);
    }

    private RigStatus Command()
    {
        // The heartbeat vouches for the loop, not for this thread. It is counted anew, since a bit that is only sampled could seem to stand still.
        int now = Volatile.Read(ref beats);
        (sentBeats, seenBeats, heats) = (sentBeats + (now == seenBeats ? 0 : 1), now, false);
        for (int i = 0; i < own.Length; i++)
        {
            if (own[i].IsOutput)
                own[i].Value = own[i].Role == Role.Heartbeat ? sentBeats % (Math.Min(own[i].Info.Max, short.MaxValue) + 1) : Volatile.Read(ref traded[i]);
            heats |= own[i] is { IsOutput: true, IsAccessory: true } && own[i].Value != own[i].Rest;
        }

        bool reset = resets;
        resets = false;
        return inner.Write(MonotonicClock.NowNs + AnswerNs, reset, isStop: !heats);
    }

    /// <summary>What the slow devices at one address share. They take turns by locking it.</summary>
    internal sealed class Lane
    {
        public Buses? Buses { get; set; }
    }
}
