namespace Stressloop.Hal.EtherCat.Protocol;

/// <summary>
/// The PDOs of a slave in PRE-OP. Its firmware is believed before its EEPROM, which may be older, and does not know what a former user has
/// assigned.
/// </summary>
internal sealed class PdoCatalog
{
    private const int Assignments = 0x1C10, FirstOutput = 0x1600, FirstInput = 0x1A00, SearchedPdos = 32;

    private readonly Slave slave;

    public PdoCatalog(Slave slave)
    {
        this.slave = slave;
        Assigned = [.. slave.Eeprom.Managers.SelectMany(AssignedTo)];
    }

    public IReadOnlyList<Pdo> Assigned { get; }

    /// <summary>Those that could be assigned in their place. Reading them takes a while.</summary>
    public IReadOnlyList<Pdo> Spare => field ??= slave.Eeprom.CanAssign ? [.. SpareOf(isOutput: true), .. SpareOf(isOutput: false)] : [];

    /// <summary>Replaces the assignment. A PDO that is none of the slave's own is given its entries first.</summary>
    public void Assign(IReadOnlyList<Pdo> pdos)
    {
        var mailbox = slave.Mailbox!;
        foreach (var manager in slave.Eeprom.Managers)
        {
            var own = pdos.Where(pdo => pdo.Manager == manager.Number).ToList();
            var remapped = own.FindAll(pdo => !Assigned.Concat(Spare).Any(known => known.Index == pdo.Index && known.Entries.SequenceEqual(pdo.Entries)));
            var before = Assigned.Where(pdo => pdo.Manager == manager.Number).Select(pdo => pdo.Index);
            if (remapped.Count == 0 && own.Select(pdo => pdo.Index).SequenceEqual(before))
                continue;
            if (remapped.Count > 0 && slave.Eeprom.CanAssign)
                mailbox.WriteList(Assignments + manager.Number, [], bytes: 2);
            foreach (var pdo in remapped)
                mailbox.WriteList(pdo.Index, [.. pdo.Entries.Select(entry => entry.Packed)], bytes: 4);
            if (slave.Eeprom.CanAssign)
                mailbox.WriteList(Assignments + manager.Number, [.. own.Select(pdo => (long)pdo.Index)], bytes: 2);
        }
    }

    private IEnumerable<Pdo> AssignedTo(SyncManager manager) =>
        slave.Mailbox?.ReadList(Assignments + manager.Number) is { } indices
            ? indices.Select(index => Find((ushort)index, manager.IsOutput)).OfType<Pdo>().Select(pdo => pdo with { Manager = manager.Number })
            : slave.Eeprom.Pdos.Where(pdo => pdo.Manager == manager.Number && pdo.IsOutput == manager.IsOutput);

    // Many EEPROMs leave the PDOs to the firmware. Then the usual indices are tried.
    private IEnumerable<Pdo> SpareOf(bool isOutput) =>
        (slave.Eeprom.Pdos.Count > 0
            ? slave.Eeprom.Pdos.Where(pdo => pdo.IsOutput == isOutput).Select(pdo => pdo.Index)
            : Enumerable.Range(isOutput ? FirstOutput : FirstInput, SearchedPdos))
        .Except(Assigned.Select(pdo => pdo.Index)).Select(index => Find(index, isOutput)).OfType<Pdo>();

    private Pdo? Find(int index, bool isOutput) =>
        (slave.Mailbox!.ReadList(index)?.Select(PdoEntry.Unpack) ?? slave.Eeprom.Pdos.FirstOrDefault(pdo => pdo.Index == index)?.Entries) is { } entries
            ? new Pdo(index, isOutput, Manager: null, [.. entries])
            : null;
}
