using Stressloop.Hal;
using Stressloop.Hal.Links;
using Stressloop.Hil.Scenarios;
using Stressloop.Hil.Terminals;
using Stressloop.Plant.Serving;

namespace Stressloop.Hil.Live;

/// <summary>
/// Serves a press through simulated EtherCAT terminals. The press's own delay stands for the whole rig's, bus included. So a frame that
/// brings a command is answered only after the press's step, with the new sample, and the bus adds no cycle to it.
/// </summary>
/// <param name="rack">The terminals.</param>
/// <param name="adapter">A network interface, or the path of a socket after <see cref="FramePort.SimulatedPrefix"/>.</param>
/// <param name="nextFrame">Says what happens to each frame.</param>
internal sealed class TerminalLink(TerminalRack rack, string adapter, Func<LinkTrouble> nextFrame) : IPressLink
{
    private const long LateByNs = 25_000_000;

    private readonly FrameListener listener = new(adapter);
    private readonly Reply held = new(), late = new();
    private RigCommand last;

    public long Commands { get; private set; }

    public RigCommand Command => last;

    public void ServeOnce(long deadlineNs)
    {
        held.Send(listener);
        int length = listener.Receive(held.Frame, out held.Peer, deadlineNs);
        long nowNs = MonotonicClock.NowNs, outputFrames = rack.Line.OutputFrames;
        rack.Line.Advance(nowNs);
        if (nowNs >= late.DueNs)
            late.Send(listener);
        if (length > 0)
            Hear(length, nowNs);

        // A watchdog changes the outputs without a frame.
        var command = rack.Command;
        bool isCommanded = rack.Line.OutputFrames != outputFrames;
        Commands += isCommanded || (command.Enable, command.VelocityMmS) != (last.Enable, last.VelocityMmS) ? 1 : 0;
        last = command;
        if (!isCommanded)
            held.Send(listener);
    }

    public void Publish(in RigReading reading)
    {
        rack.Line.Advance(MonotonicClock.NowNs);
        rack.Show(reading);
        if (held.Length > 0 && !rack.Line.Pass(held.Frame.AsSpan(0, held.Length), inputsOnly: true))
            held.Length = 0;
        held.Send(listener);
    }

    public void Apply(BusFault fault, bool begins)
    {
        int position = rack.PositionOf(fault.Terminal);
        if (fault.LosesPower)
            rack.Line.SetPowerless(position, begins);
        else
            rack.Line.SetBroken(position, begins);
    }

    public void Dispose() => listener.Dispose();

    /// <summary>A damaged frame is dropped by the first chip that sees it. A refused one comes back as if no slave had taken part.</summary>
    private void Hear(int length, long nowNs)
    {
        var trouble = nextFrame();
        if (trouble is LinkTrouble.Dropped or LinkTrouble.Corrupted or LinkTrouble.Lost)
            return;
        if (trouble != LinkTrouble.Refused && !rack.Line.Pass(held.Frame.AsSpan(0, length)))
            return;
        if (trouble != LinkTrouble.Late)
        {
            held.Length = length;
        }
        else if (late.Length == 0)
        {
            held.Frame.CopyTo(late.Frame, 0);
            (late.Length, late.Peer, late.DueNs) = (length, held.Peer, nowNs + LateByNs);
        }
    }

    private sealed class Reply
    {
        public FramePeer Peer;

        public byte[] Frame { get; } = new byte[1514];

        public int Length { get; set; }

        public long DueNs { get; set; }

        public void Send(FrameListener listener)
        {
            if (Length > 0)
                listener.Send(Frame.AsSpan(0, Length), Peer);
            Length = 0;
        }
    }
}
