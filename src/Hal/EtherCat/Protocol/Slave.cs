using Stressloop.Config;

namespace Stressloop.Hal.EtherCat.Protocol;

/// <summary>A slave that has been found on the line, and told who it is.</summary>
internal sealed class Slave
{
    private const int MostFmmus = 16, MostManagers = 16;

    private Slave(Station station)
    {
        Station = station;
        try
        {
            station.Acknowledge(SlaveState.Init);
            Eeprom = station.ReadEeprom();
        }
        catch (InputException e)
        {
            (Eeprom, Problem) = (new Eeprom((_, count) => new byte[count]), e.Message);
        }

        Problem ??= Eeprom.IsIntact ? null : "its EEPROM has a wrong checksum";
        Mailbox = Eeprom.HasCoe ? new Mailbox(station, Eeprom.Mailboxes[0], Eeprom.Mailboxes[1]) : null;
    }

    public Station Station { get; }

    public int Position => Station.Position;

    public Eeprom Eeprom { get; }

    /// <summary>Null for a slave that speaks no CoE.</summary>
    public Mailbox? Mailbox { get; }

    /// <summary>Why it cannot be used. That matters only if a config names it.</summary>
    public string? Problem { get; }

    /// <summary>Its order number, or else the first word of its name.</summary>
    public string Product =>
        Eeprom.Order.Length > 0 ? Eeprom.Order : Eeprom.Name.Length > 0 ? Eeprom.Name.Split(' ')[0] : $"{Eeprom.Vendor:X8}:{Eeprom.Product:X8}";

    /// <summary>Takes every slave to INIT, undoes what a former master has set, and reads the EEPROMs.</summary>
    /// <exception cref="InputException">No slave answers.</exception>
    public static IReadOnlyList<Slave> Scan(Line line)
    {
        // First of all, since it is what takes the outputs of a former master away.
        int count = line.Exchange(Command.BroadcastWrite, 0, Register.StateRequest, [(byte)SlaveState.Init, 0]).Count;
        if (count == 0)
            throw new InputException("frames come back, but no slave has seen them. Check that this is the interface with the EtherCAT cable");
        line.Broadcast(Register.LoopControl, [0]);
        line.Broadcast(Register.AliasControl, [0]);
        var stations = Enumerable.Range(0, count).Select(position => new Station(line, position)).ToList();
        stations.ForEach(station => station.TakeAddress());
        var slaves = stations.ConvertAll(station => new Slave(station));
        line.Broadcast(Register.SyncActivation, [0]);
        line.Broadcast(Register.Fmmus, new byte[MostFmmus * Register.FmmuBytes]);
        line.Broadcast(Register.SyncManagers, new byte[MostManagers * Register.SyncManagerBytes]);
        return slaves;
    }

    /// <summary>Whether it is this product or one of its variants: an EL3356-0010 is an EL3356.</summary>
    public bool Is(string product) =>
        Array.Exists([Product, Eeprom.Name, Eeprom.Name.Split(' ')[0]], name => $"{name}-".StartsWith($"{product}-", StringComparison.OrdinalIgnoreCase));

    /// <summary>From INIT to PRE-OP, in which its mailbox works.</summary>
    public void Wake()
    {
        if (Problem is not null)
            throw new InputException(Problem);
        foreach (var mailbox in Eeprom.Mailboxes)
            Station.Write(Register.SyncManager(mailbox.Number), mailbox.Registers);
        Station.Enter(SlaveState.PreOp);
    }

    public override string ToString() => $"the {Product} at position {Position}";
}
