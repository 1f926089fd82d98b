using Stressloop.Config;

namespace Stressloop.Hal.EtherCat.Protocol;

/// <summary>A slave's controller chip, by the address that its position gave it: its registers, its state and its EEPROM.</summary>
internal sealed class Station(Line line, int position)
{
    private const int FirstAddress = 0x1001;
    private const double EepromPatienceS = 1;

    /// <summary>How long a slave may take over a change of state.</summary>
    public const double StatePatienceS = 10;

    public Line Line => line;

    public int Position => position;

    public int Address => FirstAddress + position;

    /// <summary>A slave without firmware shows whatever state is asked for, error bit and all.</summary>
    public bool CopiesState => (Read(Register.Configuration, 1) & 1) != 0;

    public SlaveStatus Status => SlaveStatus.Parse(ReadBytes(Register.State, SlaveStatus.Bytes));

    /// <summary>Whether the slave at this position still has its address, which it forgets with its power.</summary>
    public bool KeptAddress => LittleEndian.Number(line.Exchange(Command.PositionRead, -position, Register.Station, new byte[2]).Data) == Address;

    public void TakeAddress()
    {
        if (line.Exchange(Command.PositionWrite, -position, Register.Station, LittleEndian.Bytes(Address, 2)).Count != 1)
            throw Silent();
    }

    /// <returns>Null if the chip lacks the register, denies the access, or is not there.</returns>
    public byte[]? TryRead(int register, int count) =>
        line.Exchange(Command.StationRead, Address, register, new byte[count]) is (var data, 1) ? data : null;

    public bool TryWrite(int register, ReadOnlySpan<byte> data) => line.Exchange(Command.StationWrite, Address, register, data).Count == 1;

    public byte[] ReadBytes(int register, int count) => TryRead(register, count) ?? throw Silent();

    public long Read(int register, int count) => LittleEndian.Number(ReadBytes(register, count));

    public void Write(int register, ReadOnlySpan<byte> data)
    {
        if (!TryWrite(register, data))
            throw Silent();
    }

    public void Write(int register, long value, int count) => Write(register, LittleEndian.Bytes(value, count));

    public void Request(SlaveState state) => Write(Register.StateRequest, (int)state, 2);

    /// <summary>Goes to a state that is no higher than the present one, and clears the error.</summary>
    public void Acknowledge(SlaveState state)
    {
        Write(Register.StateRequest, (int)state | (CopiesState ? 0 : SlaveStatus.ErrorBit), 2);
        // A slave whose error cannot be cleared is harmless in INIT, and says why when it is asked for more.
        if (!line.Await(StatePatienceS, () => Status is var now && now.State <= state && (!now.HasError || state == SlaveState.Init)))
            throw new InputException($"does not go back to {SlaveStatus.NameOf(state)}: {Status.Reason}");
    }

    /// <exception cref="InputException">It refuses, or takes too long.</exception>
    public void Enter(SlaveState state)
    {
        if (Status is { HasError: true } old)
        {
            Write(Register.StateRequest, (int)old.State | SlaveStatus.ErrorBit, 2);
            line.Await(1, () => !Status.HasError);
        }

        Request(state);
        var status = default(SlaveStatus);
        line.Await(StatePatienceS, () => (status = Status).HasError || status.State == state);
        if (status.HasError || status.State != state)
            throw new InputException($"does not go to {SlaveStatus.NameOf(state)}: {(status.HasError ? status.Reason : "it takes too long")}");
    }

    /// <summary>Takes the EEPROM from the firmware for as long as it is read.</summary>
    public Eeprom ReadEeprom()
    {
        const byte takeByForce = 2, master = 0, firmware = 1;
        Write(Register.EepromOwner, [takeByForce]);
        Write(Register.EepromOwner, [master]);
        var eeprom = new Eeprom((at, count) =>
        {
            var bytes = new List<byte>();
            while (bytes.Count < count)
                bytes.AddRange(ReadEepromAt((at + bytes.Count) / 2));
            return [.. bytes.Take(count)];
        });
        if (!CopiesState)
            Write(Register.EepromOwner, [firmware]);
        return eeprom;
    }

    /// <returns>Four bytes or eight, as the chip has it.</returns>
    private byte[] ReadEepromAt(int word)
    {
        const int read = 0x0100, givesEight = 0x0040, failed = 0x6000, busy = 0x8000, addressAt = 2, dataAt = 6;
        byte[] registers = [];
        long Flags() => LittleEndian.Number(registers.AsSpan(0, 2));
        bool IsIdle()
        {
            registers = ReadBytes(Register.EepromControl, dataAt + 8);
            return (Flags() & busy) == 0;
        }

        // A chip that is still busy ignores the command, which the address then shows.
        bool Fetch()
        {
            Write(Register.EepromControl, [.. LittleEndian.Bytes(read, 2), .. LittleEndian.Bytes(word, 4)]);
            return line.Await(EepromPatienceS, IsIdle) && (Flags() & failed) == 0 && LittleEndian.Number(registers.AsSpan(addressAt, 4)) == word;
        }

        return line.Await(EepromPatienceS, Fetch)
            ? registers[dataAt..(dataAt + ((Flags() & givesEight) != 0 ? 8 : 4))]
            : throw new InputException("its EEPROM cannot be read");
    }

    private static InputException Silent() => new("does not answer. Check the cables and the power");
}
