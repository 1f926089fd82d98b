using Stressloop.Hal.Modbus;
using Stressloop.Runtime.Remote;

namespace Stressloop.Line;

/// <summary>
/// The registers between the PLC and <see cref="LineRelay"/>. It decides which writes are commands, and never waits for the controller.
/// Any thread may use it, and each read shows one moment.
/// </summary>
internal sealed class LineBank(LineOptions options, TimeProvider clock, Action<string> log) : IRegisterBank
{
    private readonly Lock gate = new();

    // From anywhere, so that words written for an earlier server are not fresh for this one.
    private readonly Handshake handshake = new(clock, options.Timeout, (ushort)Random.Shared.Next());
    private readonly ResultLatch latch = new();
    private LineRequest written = new([]);
    private LineRequest? newest, waiting;
    private Acknowledgement answer = new(0, LineCommand.None, CommandOutcome.None);
    private ControllerStatus? status;
    private long turnedAt;
    private bool stoppedForHeartbeat;

    /// <summary>The handshake's session; null unless the link is armed.</summary>
    public int? Session
    {
        get
        {
            lock (gate)
                return handshake.IsArmed ? handshake.Session : null;
        }
    }

    /// <summary>Null while no controller's loop turns.</summary>
    public ControllerStatus? Status
    {
        get
        {
            lock (gate)
                return clock.GetElapsedTime(turnedAt) <= options.Timeout ? status : null;
        }
    }

    public bool Serves(byte unit) => unit == LineMap.Unit;

    public ModbusRefusal Read(byte unit, RegisterKind kind, int address, Span<ushort> words)
    {
        if (address + words.Length > LineMap.Count)
            return ModbusRefusal.IllegalAddress;
        lock (gate)
        {
            var link = (handshake.IsArmed ? LineBits.Armed : 0) | (options.Plc is null ? LineBits.ReadOnly : 0)
                | (stoppedForHeartbeat ? LineBits.StoppedForHeartbeat : 0);
            var now = Status;
            ushort[] all = new LineView(handshake.Count, link, now, answer, now is null ? new(ResultVerdict.None) : latch.Result).Registers(options.Number);
            written.Words.CopyTo(all);
            all.AsSpan(address, words.Length).CopyTo(words);
        }

        return ModbusRefusal.None;
    }

    public ModbusRefusal Write(byte unit, int address, ReadOnlySpan<ushort> words)
    {
        bool cutsField = words.Length == LineMap.CommandNumber || (words.Length > LineMap.Figures && words.Length % 2 == 1);
        if (address != 0 || words.Length > LineMap.WritableCount || cutsField)
            return ModbusRefusal.IllegalAddress;
        var request = new LineRequest(words);
        lock (gate)
        {
            // A heartbeat on its own says nothing about the command, so it cannot arm the link.
            bool hasCommand = words.Length > LineMap.CommandNumber;
            handshake.Hear(request.Echo, hasCommand && request.Command == LineCommand.None);
            if (!hasCommand)
                return ModbusRefusal.None;
            if (IsNew(request))
                Take(request);
            written = request;
        }

        return ModbusRefusal.None;
    }

    /// <summary>Takes the command that waits, if there is one and it is still in time.</summary>
    public LineRequest? Next()
    {
        lock (gate)
        {
            (var request, waiting) = (waiting, null);
            if (request is null || request.Command == LineCommand.Stop || (handshake.IsArmed && handshake.IsFresh(request.Echo)))
                return request;
            Answer(request, CommandOutcome.Expired, "It could not be passed to the controller in time.");
            return null;
        }
    }

    /// <summary>Takes an answer of the controller; null if none came.</summary>
    public void See(ControllerStatus? now)
    {
        lock (gate)
        {
            // After a reboot another controller can have the same process id.
            bool isAnother = now is not null && (now.ProcessId != status?.ProcessId || now.Cycles < status.Cycles);
            if (now is null || isAnother)
                handshake.Disarm();
            if (isAnother)
                latch.Forget();
            if (now is not null && (isAnother || now.Cycles != status!.Cycles))
            {
                turnedAt = clock.GetTimestamp();
                handshake.Beat();
            }

            if (now is not null)
                latch.See(now);
            status = now;
        }
    }

    /// <summary>Acknowledges a command, together with the controller's status after it, so that no read shows one without the other.</summary>
    public void Answer(LineRequest request, CommandOutcome outcome, string? reason = null, ControllerStatus? after = null)
    {
        lock (gate)
        {
            if (after is not null)
                See(after);
            if (request.Command == LineCommand.Start && outcome == CommandOutcome.Done)
            {
                latch.Started(request.Number);
                stoppedForHeartbeat = false;
            }

            if (request == newest)
                answer = new(request.Number, request.Command, outcome, reason);
        }

        log($"Command {request.Number}, {request.Command}: {outcome}. {reason}".TrimEnd());
    }

    public void NoteStopForHeartbeat()
    {
        lock (gate)
            stoppedForHeartbeat = true;
    }

    // A stop needs no new number: it is never wrong to take one.
    private bool IsNew(LineRequest request) => request.Command != LineCommand.None
        && ((request.Number != 0 && request.Number != written.Number && request.Number != answer.Number)
            || (request.Command == LineCommand.Stop && written.Command != LineCommand.Stop));

    private void Take(LineRequest request)
    {
        // Even if it is refused: a PLC that overlooks that must not find the last result in place of the next.
        if (request.Command is LineCommand.Load or LineCommand.Start)
            latch.Withdraw();
        bool isBusy = waiting is not null || answer.Outcome == CommandOutcome.Working;
        (newest, answer) = (request, new(request.Number, request.Command, CommandOutcome.Working));
        if (request.Command == LineCommand.Stop)
            waiting = request;
        else if (!Enum.IsDefined(request.Command))
            Answer(request, CommandOutcome.Invalid, "There is no such command.");
        else if (Status is null)
            Answer(request, CommandOutcome.NoController, "No controller answers, or its loop stands still.");
        else if (!handshake.IsArmed)
            Answer(request, CommandOutcome.NotArmed, "The link is not armed. Echo the heartbeat with command 0, and then send a new number.");
        else if (!handshake.IsFresh(request.Echo))
            Answer(request, CommandOutcome.Expired, "The heartbeat that came with it is too old.");
        else if (isBusy)
            Answer(request, CommandOutcome.Busy, "The command before had not been answered yet.");
        else
            waiting = request;
    }
}
