using Stressloop.Config;
using Stressloop.Hal.EtherCat.Protocol;

namespace Stressloop.Hal.EtherCat.Master;

/// <summary>A line on which every device's slave is in SAFE-OP: its inputs can be read, and no firmware acts on outputs yet.</summary>
/// <param name="Slaves">All of them, also those that no config names.</param>
/// <param name="Layout">Of the process image.</param>
/// <param name="BusAheadNs">About how far the bus's time is ahead of the PC's.</param>
internal sealed record ReadyLine(IReadOnlyList<Slave> Slaves, ImageLayout Layout, long BusAheadNs);

/// <summary>Takes a line from any state to SAFE-OP. It trusts nothing that a slave has kept from before.</summary>
internal sealed class BusSetup
{
    // Makes the watchdog's tick 100 µs.
    private const int WatchdogDivider = 2498, TicksPerMs = 10;

    private int inputBytes, inputSlaves, outputBytes, outputSlaves;

    /// <param name="line">The way to the slaves.</param>
    /// <param name="devices">In the order of the line.</param>
    /// <param name="periodNs">Of the cycle.</param>
    /// <param name="before">The slaves as they were found at the start, if this is a repair.</param>
    /// <exception cref="InputException">The line is not as the config says, or a slave refuses; the message names it.</exception>
    public static ReadyLine Run(Line line, IReadOnlyList<SlaveDevice> devices, long periodNs, IReadOnlyList<Slave>? before = null)
    {
        var slaves = Slave.Scan(line);
        if (devices.Select(device => Misfit(device.Settings, slaves, before)).OfType<string>().ToList() is [_, ..] misfits)
            throw new InputException($"{string.Join("; ", misfits)}. `stressloop probe --ethercat {devices[0].Settings.Interface}` lists the slaves");

        var setup = new BusSetup();
        var members = devices.Select(device => (Device: device, Slave: slaves[device.Settings.Position])).ToList();
        foreach (var (device, slave) in members)
            Blame(slave, () => setup.Configure(device, slave));
        var pulsed = members.Where(each => each.Device.RunsOnSync0(each.Slave)).Select(each => each.Slave).ToList();
        if (pulsed.Find(slave => !DistributedClocks.HasClock(slave)) is { } clockless)
            throw new InputException($"{clockless} has no distributed clock; write `sync0 = false`");
        long aheadNs = pulsed.Count > 0 ? DistributedClocks.Start(slaves, pulsed, periodNs) : 0;
        foreach (var (_, slave) in members)
            Blame(slave, () => slave.Station.Enter(SlaveState.SafeOp));
        var layout = new ImageLayout(setup.inputBytes, setup.inputSlaves, setup.outputBytes, setup.outputSlaves, pulsed.FirstOrDefault()?.Station.Address);
        return new ReadyLine(slaves, layout, aheadNs);
    }

    public static void Blame(Slave slave, Action action)
    {
        try
        {
            action();
        }
        catch (InputException e)
        {
            throw new InputException($"{slave}: {e.Message}", e);
        }
    }

    private static string? Misfit(SlaveSettings settings, IReadOnlyList<Slave> slaves, IReadOnlyList<Slave>? before)
    {
        var (found, old) = (slaves.ElementAtOrDefault(settings.Position), before?[settings.Position]);
        string? wanted = settings.Product is { } product ? PlainText.OneLine(product) : old?.Product;
        bool fits = found is not null && (found.Problem is not null || settings.Product is null || found.Is(settings.Product))
            && (old is null || (old.Eeprom.Vendor, old.Eeprom.Product) == (found.Eeprom.Vendor, found.Eeprom.Product));
        if (fits)
            return null;
        string there = found is null ? $"the line ends with {slaves[^1]}" : $"has the {found.Product}";
        string elsewhere = slaves.FirstOrDefault(slave => wanted is not null && slave != found && slave.Is(wanted)) is { } moved
            ? $" (there is one at position {moved.Position})"
            : "";
        return $"position {settings.Position} should have {(wanted is null ? "a slave" : $"the {wanted}")}{elsewhere}, but {there}";
    }

    private static void SetChecked(Station station, int register, byte[] value, int checkedBytes, string what)
    {
        station.Write(register, value);
        if (!station.ReadBytes(register, checkedBytes).SequenceEqual(value.AsSpan(0, checkedBytes)))
            throw new InputException($"does not keep the setting of its {what}");
    }

    private void Configure(SlaveDevice device, Slave slave)
    {
        slave.Wake();
        foreach (var value in device.Settings.Startup)
        {
            var mailbox = slave.Mailbox ?? throw new InputException("has no CoE mailbox, so it takes no `startup` values");
            mailbox.Write(value.Object, value.Value, bytes: (value.Bits + 7) / 8);
        }

        var taps = device.Prepare(slave);
        var outputs = taps.Where(tap => tap.IsOutput).ToList();
        if (outputs.Find(tap => outputs.Exists(other => other != tap && other.Overlaps(tap))) is { } twice)
            throw new InputException($"its output {twice.Entry.Object} would be written twice. Give each channel an object of its own");
        var assigned = PdoChoice.Assign(slave, taps);
        device.Secure(slave, assigned);

        // A slave that moves nothing need not drop out when the PC stalls.
        long ticks = device.Commands ? (long)(TicksPerMs * device.Settings.WatchdogMs) : 0;
        if (assigned.Any(pdo => pdo.IsOutput))
        {
            SetChecked(slave.Station, Register.WatchdogDivider, LittleEndian.Bytes(WatchdogDivider, 2), 2, "watchdog");
            SetChecked(slave.Station, Register.WatchdogTime, LittleEndian.Bytes(ticks, 2), 2, "watchdog");
        }

        var (inputsBefore, outputsBefore, fmmus) = (inputBytes, outputBytes, 0);
        foreach (var manager in slave.Eeprom.Managers)
        {
            var pdos = assigned.Where(pdo => pdo.Manager == manager.Number).ToList();
            int watched = manager.IsOutput && ticks > 0 ? SyncManager.WatchdogBit : 0;
            var sized = manager with { Length = (pdos.Sum(pdo => pdo.Bits) + 7) / 8, Control = (byte)((manager.Control & ~SyncManager.WatchdogBit) | watched) };
            if (sized.Length > 0)
                Map(slave.Station, sized, fmmus++, pdos, taps);
        }

        (inputSlaves, outputSlaves) = (inputSlaves + (inputBytes > inputsBefore ? 1 : 0), outputSlaves + (outputBytes > outputsBefore ? 1 : 0));
    }

    /// <summary>Switches a sync manager on, and gives it the next bytes of the image.</summary>
    private void Map(Station station, SyncManager manager, int fmmu, List<Pdo> pdos, IReadOnlyList<Tap> taps)
    {
        const int settingBytes = 5;
        const byte lastBit = 7, reads = 1, writes = 2, active = 1;
        if (fmmu >= station.Read(Register.FmmuCount, 1))
            throw new InputException("has more sync managers in use than FMMUs to map them");
        ref int used = ref manager.IsOutput ? ref outputBytes : ref inputBytes;
        SetChecked(station, Register.SyncManager(manager.Number), manager.Registers, settingBytes, $"sync manager {manager.Number}");
        station.Write(
            Register.Fmmus + (Register.FmmuBytes * fmmu),
            [
                .. LittleEndian.Bytes((manager.IsOutput ? ImageLayout.OutputsAt : ImageLayout.InputsAt) + used, 4), .. LittleEndian.Bytes(manager.Length, 2),
                0, lastBit, .. LittleEndian.Bytes(manager.Start, 2), 0, manager.IsOutput ? writes : reads, active, 0, 0, 0,
            ]);

        int bit = 8 * used;
        foreach (var entry in pdos.SelectMany(pdo => pdo.Entries))
        {
            foreach (var tap in taps.Where(tap => !tap.IsMapped && tap.IsOutput == manager.IsOutput && tap.Entry == entry))
                tap.MapTo(bit);
            bit += entry.Bits;
        }

        used += manager.Length;
    }
}
