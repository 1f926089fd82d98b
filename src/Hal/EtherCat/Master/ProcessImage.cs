using System.Buffers.Binary;
using Stressloop.Config;
using Stressloop.Hal.EtherCat.Protocol;
using Stressloop.Hal.Links;

namespace Stressloop.Hal.EtherCat.Master;

/// <summary>The process data of a line as it has been set up.</summary>
/// <param name="InputBytes">Of all slaves together.</param>
/// <param name="InputSlaves">How many have inputs, which is the working counter of a good read.</param>
/// <param name="OutputBytes">Of all slaves together.</param>
/// <param name="OutputSlaves">How many have outputs.</param>
/// <param name="ClockStation">The address of the slave that keeps the bus's time; null if none runs on SYNC0.</param>
internal sealed record ImageLayout(int InputBytes, int InputSlaves, int OutputBytes, int OutputSlaves, int? ClockStation)
{
    public const uint InputsAt = 0x10000, OutputsAt = 0x20000;

    /// <summary>Room for any frame's data, and for a tap to read eight bytes at the last of them.</summary>
    public static byte[] NewData() => new byte[Frame.LongestBytes + sizeof(long)];
}

/// <summary>
/// The one frame of a cycle: the bus's time, every slave's state, the inputs and the outputs. Inputs and outputs have a datagram each, so that
/// each has its own working counter, and slaves that cannot take both in one work too. Without its outputs it feeds no watchdog.
/// </summary>
internal sealed class ProcessImage
{
    private readonly ImageLayout layout;
    private readonly Frame whole, readOnly;
    private readonly Datagram time, states, inputs, outputs;
    private Frame last;

    /// <exception cref="InputException">The data do not fit into a frame.</exception>
    public ProcessImage(ImageLayout layout, Sender sender)
    {
        (this.layout, whole, readOnly) = (layout, new Frame(sender), new Frame(sender));
        foreach (var frame in (Frame[])[readOnly, whole])
        {
            if (layout.ClockStation is { } station)
                time = frame.Add(Command.ReadAndSpread, Frame.Address(station, Register.SystemTime), sizeof(uint));
            states = frame.Add(Command.BroadcastRead, Frame.Address(0, Register.State), sizeof(ushort));
            inputs = AddData(frame, Command.LogicalRead, ImageLayout.InputsAt, layout.InputBytes);
        }

        outputs = AddData(whole, Command.LogicalWrite, ImageLayout.OutputsAt, layout.OutputBytes);
        last = readOnly;
    }

    /// <summary>Those of the last frame that brought them all.</summary>
    public byte[] Inputs { get; } = ImageLayout.NewData();

    public int FrameBytes => whole.Length;

    public long SentAtNs { get; private set; }

    /// <summary>Whether a frame is out whose reply has not been waited for.</summary>
    public bool IsPending { get; private set; }

    public bool CarriedOutputs => last == whole;

    public bool HasAllInputs => layout.InputBytes == 0 || last.Count(inputs) == layout.InputSlaves;

    public bool AllTookOutputs => CarriedOutputs && (layout.OutputBytes == 0 || whole.Count(outputs) == layout.OutputSlaves);

    public int SlavesSeen => last.Count(states);

    /// <summary>The reply has the states of all slaves ORed together. Those that no config names stay in INIT.</summary>
    public bool AnyBelowOp => (last.Reply(states)[0] & (byte)(SlaveState.PreOp | SlaveState.SafeOp)) != 0;

    /// <summary>The low half of the bus's time when the frame passed; null if the bus keeps none.</summary>
    public uint? BusTimeNs => layout.ClockStation is null ? null : BinaryPrimitives.ReadUInt32LittleEndian(last.Reply(time));

    public void Send(IFramePort port, byte[] data)
    {
        data.AsSpan(0, layout.OutputBytes).CopyTo(whole.Data(outputs));
        Send(port, whole);
    }

    public void AskForInputs(IFramePort port) => Send(port, readOnly);

    /// <summary>Whether the reply came. Only then do the other members speak of it.</summary>
    public bool Await(IFramePort port, long deadlineNs)
    {
        IsPending = false;
        if (!last.Await(port, deadlineNs))
            return false;
        if (HasAllInputs)
            last.Reply(inputs).CopyTo(Inputs);
        return true;
    }

    private static Datagram AddData(Frame frame, Command command, uint address, int bytes) =>
        bytes == 0 ? default
        : bytes <= frame.Room ? frame.Add(command, address, bytes)
        : throw new InputException("the slaves' process data do not fit into one frame. Assign fewer PDOs with `startup`");

    private void Send(IFramePort port, Frame frame)
    {
        (last, IsPending, SentAtNs) = (frame, true, MonotonicClock.NowNs);
        frame.Send(port);
    }
}
