using Stressloop.Config;

namespace Stressloop.Hal.EtherCat.Protocol;

/// <summary>A slave's object dictionary, through its CoE mailbox. It works from PRE-OP on.</summary>
internal sealed class Mailbox(Station station, SyncManager toSlave, SyncManager fromSlave)
{
    private const double PatienceS = 3;
    private const int StatusAt = 5, ActivateAt = 6, AcknowledgeAt = 7, Full = 0x08, Repeat = 0x02;

    private int counter;

    private int Registers => Register.SyncManager(fromSlave.Number);

    private bool HasLetter => (station.Read(Registers + StatusAt, 1) & Full) != 0;

    /// <returns>Null if the slave refuses, as it does for an object that it lacks.</returns>
    public long? Read(ObjectAddress address) => Exchange(new Sdo(address)) is { IsRefusal: false } reply ? LittleEndian.Number(reply.Data) : null;

    /// <summary>The items of a list whose subindex 0 is their number; null if the slave has no such list.</summary>
    public long[]? ReadList(int index) => Read(new ObjectAddress(index)) is { } count
        ? [.. Enumerable.Range(1, (byte)count).Select(item => Read(new ObjectAddress(index, item))
            ?? throw new InputException($"does not give {new ObjectAddress(index, item)}, though it lists it"))]
        : null;

    /// <exception cref="InputException">The slave refuses.</exception>
    public void Write(ObjectAddress address, long value, int bytes)
    {
        if (Exchange(new Sdo(address, LittleEndian.Bytes(value, bytes))) is { IsRefusal: true } reply)
            throw new InputException($"refuses the value {value} for {address}: {reply.Reason}");
    }

    /// <summary>A list may only be changed while it is empty.</summary>
    public void WriteList(int index, IReadOnlyList<long> items, int bytes)
    {
        Write(new ObjectAddress(index), 0, 1);
        for (int item = 0; item < items.Count; item++)
            Write(new ObjectAddress(index, item + 1), items[item], bytes);
        if (items.Count > 0)
            Write(new ObjectAddress(index), items.Count, 1);
    }

    /// <summary>
    /// Gives an object a value, at the size that it has, and reads it back. One that has the value is left alone, since terminals keep their
    /// settings in a memory that wears out.
    /// </summary>
    /// <returns>Whether it has the value now; null if there is no such object.</returns>
    public bool? Ensure(ObjectAddress address, long value)
    {
        if (Exchange(new Sdo(address)) is not { IsRefusal: false, Data: { Length: > 0 and <= 4 } present })
            return null;
        byte[] wanted = LittleEndian.Bytes(value, present.Length);
        return present.SequenceEqual(wanted)
            || (!Exchange(new Sdo(address, wanted)).IsRefusal && Exchange(new Sdo(address)).Data.SequenceEqual(wanted));
    }

    private SdoReply Exchange(Sdo request)
    {
        counter = (counter % 7) + 1;
        byte[] letter = request.Letter(counter, toSlave.Length);
        SdoReply? reply = null;

        // What waits from before is taken out first: it is no answer, and the slave takes no letter while it cannot reply.
        bool Post()
        {
            if (!HasLetter)
                return station.TryWrite(toSlave.Start, letter);
            station.TryRead(fromSlave.Start, fromSlave.Length);
            return false;
        }

        return station.Line.Await(PatienceS, Post) && station.Line.Await(PatienceS, () => (reply = Collect(request)) is not null)
            ? reply!
            : throw new InputException($"gives no answer about {request.Object} in its mailbox");
    }

    private SdoReply? Collect(Sdo request)
    {
        if (!HasLetter)
            return null;
        if (station.TryRead(fromSlave.Start, fromSlave.Length) is { } letter)
            return request.ReadReply(letter);

        // A frame has emptied the mailbox and was lost on its way back. The slave is asked to put its letter in again.
        long toggled = station.Read(Registers + ActivateAt, 1) ^ Repeat;
        station.Write(Registers + ActivateAt, toggled, 1);
        station.Line.Await(PatienceS, () => ((station.Read(Registers + AcknowledgeAt, 1) ^ toggled) & Repeat) == 0);
        return null;
    }
}
