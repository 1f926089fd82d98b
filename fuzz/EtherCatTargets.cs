using Stressloop.Hal.EtherCat.Master;
using Stressloop.Hal.EtherCat.Protocol;
using Stressloop.Hal.Links;
using Stressloop.Hil.Terminals;

namespace Stressloop.Fuzz;

/// <summary>A slave's EEPROM. Its addresses wrap round, as those of a real one do.</summary>
internal sealed class EepromTarget : ITarget
{
    public string Name => "eeprom";

    public IEnumerable<byte[]> Seeds() =>
        [new Bridge().Model.Eeprom(), new DigitalOutputs().Model.Eeprom(), (new Encoder().Model with { NeedsSync0 = true }).Eeprom()];

    public void Take(byte[] input)
    {
        if (input.Length == 0)
            return;
        var eeprom = new Eeprom((at, count) => [.. Enumerable.Range(at, count).Select(each => input[each % input.Length])]);
        var names = eeprom.Pdos.SelectMany(pdo => pdo.Entries).Select(entry => eeprom.NameOf(entry.Object));
        if (string.Concat([eeprom.Name, eeprom.Order, .. names]).Any(char.IsControl))
            throw new InvalidOperationException("A name has a control character, which a terminal would obey.");
    }
}

/// <summary>A letter from a slave's mailbox, as the answer to a read and to a write.</summary>
internal sealed class MailboxTarget : ITarget
{
    public string Name => "mailbox";

    public IEnumerable<byte[]> Seeds() =>
    [
        [10, 0, 0, 0, 0, 0x13, 0, 0x30, 0x4B, 0, 0x60, 0x11, 1, 2, 0, 0],
        [12, 0, 0, 0, 0, 0x23, 0, 0x30, 0x41, 0, 0x60, 0x11, 2, 0, 0, 0, 1, 2],
        [10, 0, 0, 0, 0, 0x33, 0, 0x20, 0x80, 0, 0x60, 0x11, 0, 0, 2, 6],
    ];

    public void Take(byte[] input)
    {
        foreach (byte[]? value in (byte[]?[])[null, [1]])
        {
            if (new Sdo(new ObjectAddress(0x6000, 0x11), value).ReadReply(input) is { } reply && (reply.Data.Length > input.Length || reply.Reason.Length == 0))
                throw new InvalidOperationException("The reply has more than the letter.");
        }
    }
}

/// <summary>A frame, as the reply to the master's cyclic one and as a request to the simulated terminals.</summary>
internal sealed class FrameTarget : ITarget
{
    private static readonly ImageLayout Layout = new(InputBytes: 6, InputSlaves: 1, OutputBytes: 2, OutputSlaves: 1, ClockStation: 0x1001);

    public string Name => "ethercat";

    public IEnumerable<byte[]> Seeds()
    {
        var port = new Port([]);
        new ProcessImage(Layout, Sender.Cycle).Send(port, ImageLayout.NewData());
        return [port.Sent];
    }

    public void Take(byte[] input)
    {
        var (image, port) = (new ProcessImage(Layout, Sender.Cycle), new Port(input));
        image.Send(port, ImageLayout.NewData());
        if (image.Await(port, 0) && (image.HasAllInputs, image.AllTookOutputs, image.AnyBelowOp, image.SlavesSeen, image.BusTimeNs) != default
            && input.Length < port.Sent.Length)
            throw new InvalidOperationException("A frame that was cut short passed for the reply.");
        new SimulatedLine([new Bridge().Chip, new DigitalOutputs().Chip]).Pass(input);
    }

    private sealed class Port(byte[] reply) : IFramePort
    {
        public byte[] Sent { get; private set; } = [];

        public void Send(ReadOnlySpan<byte> frame) => Sent = frame.ToArray();

        public int Receive(Span<byte> buffer, long deadlineNs)
        {
            int length = Math.Min(reply.Length, buffer.Length);
            reply.AsSpan(0, length).CopyTo(buffer);
            return length;
        }

        public void Dispose()
        {
        }
    }
}
