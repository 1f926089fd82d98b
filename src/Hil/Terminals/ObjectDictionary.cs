namespace Stressloop.Hil.Terminals;

/// <summary>A simulated slave's objects, each under its index and subindex as one number, and the answers of its CoE server.</summary>
internal sealed class ObjectDictionary
{
    private const uint ReadOnly = 0x06010002, NotEmpty = 0x06010003, Missing = 0x06020000, Unmappable = 0x06040041, WrongSize = 0x06070010;
    private const uint WrongState = 0x08000022, UnknownCommand = 0x05040001;
    private const int ListRoom = 16;

    private readonly SlaveModel model;
    private readonly Dictionary<int, (int Bytes, long Value)> objects = [];

    public ObjectDictionary(SlaveModel model)
    {
        this.model = model;
        foreach (var pdo in model.Pdos)
        {
            DeclareList(pdo.Index, 4, [.. pdo.Entries.Select(entry => (long)entry)]);
            foreach (uint entry in pdo.Entries)
                objects[(int)(entry >> 8)] = (((byte)entry + 7) / 8, 0);
        }

        foreach (bool isOutput in (bool[])[true, false])
            DeclareList(AssignmentOf(isOutput), 2, [.. model.Pdos.Where(pdo => pdo.IsAssigned && pdo.IsOutput == isOutput).Select(pdo => (long)pdo.Index)]);
        foreach (var (name, bytes, value) in model.Settings)
            objects[name] = (bytes, value);
    }

    public long this[int name]
    {
        get => objects[name].Value;
        set => objects[name] = (objects[name].Bytes, value);
    }

    public long Signed(int name) => this[name] << (64 - (8 * objects[name].Bytes)) >> (64 - (8 * objects[name].Bytes));

    public IEnumerable<int> Assigned(bool isOutput) => Items(AssignmentOf(isOutput)).Select(index => (int)index);

    /// <summary>The objects of the process data, in order.</summary>
    public (int Object, int Bits)[] Layout(bool isOutput) => [.. Assigned(isOutput).SelectMany(Items).Select(entry => ((int)(entry >> 8), (int)(byte)entry))];

    /// <param name="request">An SDO from its command on.</param>
    /// <param name="isPreOp">PDOs can be changed only then.</param>
    /// <returns>The reply, from its CoE header on.</returns>
    public byte[] Answer(ReadOnlySpan<byte> request, bool isPreOp)
    {
        var (command, address) = (request[0], request[1..4].ToArray());
        int name = (address[1] << 16) | (address[0] << 8) | address[2];
        byte[] Reply(int service, int answer, long value) => [0, (byte)(service << 4), (byte)answer, .. address, .. BitConverter.GetBytes((uint)value)];
        byte[] Abort(uint code) => Reply(2, 0x80, code);
        if (!objects.TryGetValue(name, out var found))
            return Abort(Missing);
        long mask = (1L << (8 * found.Bytes)) - 1;
        if (command == 0x40)
            return Reply(3, 0x43 | ((4 - found.Bytes) << 2), found.Value & mask);

        long written = BitConverter.ToUInt32(request[4..]) & mask;
        uint refusal = (command & 0xF3) != 0x23 ? UnknownCommand : 4 - ((command >> 2) & 3) != found.Bytes ? WrongSize : Refusal(name, written, isPreOp);
        if (refusal != 0)
            return Abort(refusal);
        this[name] = written;
        return Reply(3, 0x60, 0);
    }

    private static int AssignmentOf(bool isOutput) => isOutput ? 0x1C12 : 0x1C13;

    private void DeclareList(int index, int bytes, long[] items)
    {
        objects[index << 8] = (1, items.Length);
        for (int item = 0; item < Math.Max(items.Length, ListRoom); item++)
            objects[(index << 8) + item + 1] = (bytes, items.ElementAtOrDefault(item));
    }

    private IEnumerable<long> Items(int index) => Enumerable.Range((index << 8) + 1, (int)this[index << 8]).Select(name => this[name]);

    private uint Refusal(int name, long value, bool isPreOp)
    {
        var (index, subindex) = (name >> 8, name & 0xFF);
        bool assigns = index is 0x1C12 or 0x1C13;
        if (!assigns && !(model.CanMap && Array.Exists(model.Pdos, pdo => pdo.Index == index)))
            return Array.Exists(model.Settings, setting => setting.Object == name) ? 0 : ReadOnly;
        var alike = model.Pdos.Where(pdo => pdo.IsOutput == (index is 0x1C12 or < 0x1A00));
        bool IsAllowed(long item) => alike.Any(pdo => assigns ? pdo.Index == item : item >> 16 == 0 || pdo.Entries.Contains((uint)item));
        bool fits = subindex > 0 ? IsAllowed(value) : value <= ListRoom && Enumerable.Range(name + 1, (int)value).All(item => IsAllowed(this[item]));
        return !isPreOp ? WrongState : subindex > 0 && this[index << 8] != 0 ? NotEmpty : fits ? 0 : Unmappable;
    }
}
