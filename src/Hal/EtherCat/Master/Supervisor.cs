using Stressloop.Config;
using Stressloop.Hal.EtherCat.Protocol;
using Stressloop.Hal.Links;

namespace Stressloop.Hal.EtherCat.Master;

/// <summary>
/// Does on a thread of its own whatever has to wait for a slave. It takes the slaves to OP once a loop sends outputs, and sets the line up
/// afresh after a failure. It never sends outputs itself, so it feeds no watchdog, and it allocates nothing while all is well.
/// </summary>
internal sealed class Supervisor : IDisposable
{
    private const int TickMs = 10, LookAgainMs = 100, RetryMs = 1000, TriesOfOp = 5, WritesToSettle = 5;

    // The drives that can still be reached get this long to brake, before INIT takes their outputs away.
    private const int BrakingMs = 400;

    private readonly CancellationTokenSource ending = new();
    private readonly IFramePort port;
    private readonly IFramePort[] allPorts;
    private readonly Line line;
    private readonly SlaveDevice[] devices;
    private readonly BusState state;
    private readonly BusClock clock;
    private readonly long periodNs;
    private readonly IReadOnlyList<Slave> first;
    private readonly Thread thread;
    private IReadOnlyList<Slave> slaves = [];
    private int failedTries;

    /// <summary>Sets the line up for the first time.</summary>
    /// <param name="ports">Its own, and then the others, which it attaches again when their adapter has been away.</param>
    /// <param name="devices">In the order of the line.</param>
    /// <param name="state">Shared with the cycle.</param>
    /// <param name="clock">The loop's.</param>
    /// <param name="periodNs">Of the cycle.</param>
    /// <exception cref="InputException">That failed.</exception>
    public Supervisor(IFramePort[] ports, SlaveDevice[] devices, BusState state, BusClock clock, long periodNs)
    {
        (port, allPorts, this.devices, this.state, this.clock, this.periodNs) = (ports[0], ports, devices, state, clock, periodNs);
        line = new Line(port, ending.Token);
        SetUp(before: null);
        first = slaves;
        thread = new Thread(Attend) { Name = "ethercat", IsBackground = true };
        thread.Start();
    }

    private IEnumerable<Slave> Used => devices.Select(device => slaves[device.Settings.Position]);

    /// <summary>From now on no slave is taken to OP.</summary>
    public void End() => ending.Cancel();

    /// <summary>Leaves the slaves in INIT, where none complains of the silence that follows.</summary>
    public void Dispose()
    {
        End();
        thread.Join();
        ending.Dispose();
        var frame = new Frame(Sender.Service);
        frame.Data(frame.Add(Command.BroadcastWrite, Frame.Address(0, Register.StateRequest), 2))[0] = (byte)SlaveState.Init;
        frame.Send(port);
    }

    private void Attend()
    {
        try
        {
            while (true)
            {
                Sleep(TickMs);
                if (state.Phase == Phase.Down)
                    Repair();
                else if (state.Phase == Phase.Standby && state.IsDriven && clock.IsInStep)
                    TryToOperate();
                else
                    failedTries = 0;
            }
        }
        catch (OperationCanceledException)
        {
            // The bus has been stopped.
        }
    }

    private void Sleep(int ms)
    {
        ending.Token.WaitHandle.WaitOne(ms);
        ending.Token.ThrowIfCancellationRequested();
    }

    private void SetUp(IReadOnlyList<Slave>? before)
    {
        state.Line = null;
        var ready = BusSetup.Run(line, devices, periodNs, before);
        clock.Restart(ready.BusAheadNs);
        (slaves, state.Line) = (ready.Slaves, new RunningLine(ready, devices));
    }

    /// <summary>A try counts as failed only if the loop kept sending throughout.</summary>
    private void TryToOperate()
    {
        long pauses = state.Pauses;
        try
        {
            string? refusal = RequestOp();
            AwaitWrites();
            bool failed = state.Phase == Phase.Standby && state.IsDriven && state.Pauses == pauses;
            failedTries = failed ? failedTries + 1 : 0;
            if (failedTries >= TriesOfOp)
                state.Fail(Loss.Refused, why: refusal ?? "every slave is in OP, but not all of them take their outputs");
        }
        catch (InputException)
        {
            state.Fail(Loss.WrongCount);
        }
    }

    /// <returns>Why a slave is not in OP; null if all are.</returns>
    private string? RequestOp()
    {
        foreach (var station in Used.Select(slave => slave.Station).Where(station => station.Status.HasError))
            station.Acknowledge(SlaveState.SafeOp);
        // A slave wants outputs before it goes to OP, and takes none while it has an error.
        AwaitWrites();
        foreach (var slave in Used)
            slave.Station.Request(SlaveState.Op);
        foreach (var slave in Used)
        {
            var status = default(SlaveStatus);
            if (!line.Await(Station.StatePatienceS, () => (status = slave.Station.Status) is { HasError: true } or { State: SlaveState.Op } || !state.IsDriven))
                failedTries = TriesOfOp;
            if (status.State != SlaveState.Op)
                return $"{slave} does not go to OP: {(status.HasError ? status.Reason : "it takes too long")}";
        }

        return null;
    }

    private void AwaitWrites()
    {
        long enough = state.Writes + WritesToSettle;
        line.Await(Station.StatePatienceS, () => state.Writes >= enough || !state.IsDriven);
    }

    private void Repair()
    {
        int needed = devices[^1].Settings.Position + 1;
        state.Diagnosis ??= Diagnosis.Of(line, [.. slaves.Take(needed)], state);
        for (Sleep(BrakingMs); ; Sleep(LookAgainMs))
        {
            int? count = line.CountSlaves(quickly: true);
            if (count is null)
                Array.ForEach(allPorts, each => each.Reattach());
            if (count >= needed && TrySetUpAfresh())
                break;
        }

        failedTries = 0;
        state.Change(Phase.Down, Phase.Standby);
    }

    private bool TrySetUpAfresh()
    {
        try
        {
            foreach (var device in devices.Where(device => !new Station(line, device.Settings.Position).KeptAddress))
                device.NoteRestart();
            SetUp(before: first);
            return true;
        }
        catch (InputException e)
        {
            state.Diagnosis = e.Message;
            Sleep(RetryMs);
            return false;
        }
    }
}
