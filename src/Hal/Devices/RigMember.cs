using Stressloop.Config;

namespace Stressloop.Hal.Devices;

/// <summary>
/// One device within a rig: its name for messages, and whether it has taken its stop. One with a watchdog that does not is left in
/// <see cref="Silence"/>.
/// </summary>
internal sealed class RigMember : IRigPart
{
    private const long FirstReadingNs = 2_000_000_000, AttemptNs = 500_000_000;

    // On a serial bus one acknowledgement may be that of an older command.
    private const int AcknowledgementsOfRest = 3;
    private const int RoundsOfFinalStop = 2;

    private readonly DeviceSettings settings;
    private readonly Channel[] inputs, outputs;
    private readonly int triesOfStop;
    private int restAcknowledged;
    private long failedTries;
    private int failedRounds;
    private bool resetIsOwed;

    public RigMember(string name, DeviceSettings settings, Channel[] bound)
    {
        (Name, this.settings) = (name, settings);
        inputs = [.. bound.Where(channel => !channel.IsOutput)];
        outputs = [.. bound.Where(channel => channel.IsOutput)];
        Device = Named(() => settings.Create(bound));
        // Two for each request, and for a drive's control word.
        triesOfStop = 2 * (Device.Load.WriteRequests + 1);
    }

    public string Name { get; }

    public Device Device { get; }

    public WatchdogSilence Silence { get; set; } = new();

    public bool HasNews { get; set; }

    public bool NeedsStop { get; private set; }

    public bool CarriesStopCircuit => inputs.Any(channel => channel.Role == Role.StopCircuit);

    /// <summary>At the start too, since another program may have left it moving.</summary>
    private bool DependsOnWatchdog => settings.HasWatchdog && restAcknowledged < AcknowledgementsOfRest;

    public string Blame(string cause) => PlainText.OneLine($"device `{Name}` ({settings.Address}): {cause}");

    public string DescribeFailure()
    {
        if (!Silence.Lasts(MonotonicClock.NowNs))
            return Blame(Device.DescribeFailure());
        string silence = FormattableString.Invariant(
            $"did not take the stop, so it gets no request for {Silence.LengthS:0.###} s, in which its watchdog must stop the ram");
        return Blame(Device.FailedWrites > 0 ? $"{Device.DescribeFailure()}. It {silence}" : $"its unit {silence}");
    }

    public T Named<T>(Func<T> action)
    {
        try
        {
            return action();
        }
        catch (InputException e)
        {
            throw new InputException(Blame(e.Message), e);
        }
    }

    public void Connect(Buses buses) => NeedsStop = Named(() =>
    {
        Device.Connect(buses);
        return outputs.Length > 0;
    });

    /// <summary>
    /// A refusal is tried again like any failure, since a device that is starting says that it is busy. A sensor's fault is left for the
    /// controller or the probe to show; the device itself has answered.
    /// </summary>
    public bool Answers(Action<long> readBuses)
    {
        long giveUpAtNs = MonotonicClock.NowNs + FirstReadingNs;
        while (true)
        {
            readBuses(MonotonicClock.NowNs + AttemptNs);
            if (Device.Read(MonotonicClock.NowNs + AttemptNs) is RigStatus.Ok or RigStatus.SensorFault)
                return true;
            if (MonotonicClock.NowNs > giveUpAtNs)
                return false;
            Thread.Sleep(50);
        }
    }

    public RigStatus Read(long deadlineNs)
    {
        MarkInputs(arrived: false);
        var status = Silence.Lasts(MonotonicClock.NowNs) ? Silence.Cause : Device.Read(deadlineNs);
        if (status == RigStatus.Ok)
        {
            MarkInputs(arrived: true);
            HasNews |= Device.IsFresh;
        }

        return status;
    }

    public RigStatus Write(long deadlineNs, bool resetFaults, bool isStop)
    {
        if (resetFaults)
            Silence.Shorten();
        resetIsOwed |= resetFaults;
        if (Silence.Lasts(MonotonicClock.NowNs))
            return Silence.Cause;

        long failedBefore = Device.FailedWrites;
        var status = Device.Write(deadlineNs, resetIsOwed);
        resetIsOwed = false;
        if (!isStop)
            (restAcknowledged, failedTries) = (0, 0);
        else if (DependsOnWatchdog)
            FollowStop(status, Device.FailedWrites - failedBefore);
        return status;
    }

    /// <summary>One round of the final stop, on any thread.</summary>
    public void Stop(long deadlineNs)
    {
        if (Silence.IsYoung(MonotonicClock.NowNs))
            return;
        long failedBefore = Device.FailedWrites;
        NeedsStop = !Device.Stop(deadlineNs);
        if (NeedsStop && DependsOnWatchdog && Device.FailedWrites > failedBefore && ++failedRounds >= RoundsOfFinalStop)
            Silence.Begin(MonotonicClock.NowNs, settings.WatchdogS, RigStatus.DeviceError);
    }

    private void MarkInputs(bool arrived)
    {
        foreach (var channel in inputs)
            channel.HasArrived = arrived;
    }

    /// <summary>Only requests that went out count as tries: over a link that is down nothing is heard, and the stop is to follow at once.</summary>
    private void FollowStop(RigStatus status, long failedRequests)
    {
        if (status == RigStatus.Ok)
        {
            if (++restAcknowledged == AcknowledgementsOfRest)
                Silence.Forget();
            return;
        }

        failedTries += failedRequests;
        if (failedTries < triesOfStop)
            return;
        failedTries = 0;
        Silence.Begin(MonotonicClock.NowNs, settings.WatchdogS, status);
    }
}
