using Stressloop.Hal.Devices;
using Stressloop.Hal.Tests.Emulators;
using Stressloop.Hil.Terminals;
using Stressloop.Rigs;
using Stressloop.Setup;

namespace Stressloop.Hal.Tests.EtherCat;

/// <summary>The master on the simulated terminals of a hydraulic press, with the test as both press and controller.</summary>
internal sealed class RackRig : IDisposable
{
    private DeviceRig? rig;
    private ushort counter;

    public RackRig(int periodUs = 10_000)
    {
        string preamble = TestRig.Preamble.Replace("start_offset_percent = -30", "heartbeat_timeout_ms = 6000", StringComparison.Ordinal);
        Config = RigConfig.Parse(preamble.Replace("period_us = 10000", $"period_us = {periodUs}", StringComparison.Ordinal), "rig.toml");
        Rack = new TerminalRack(Config);
        Cable = new MemoryCable(Rack.Line);
        Show();
    }

    public RigConfig Config { get; }

    public TerminalRack Rack { get; }

    public MemoryCable Cable { get; }

    public RigReading Sample { get; set; } = new(Ends.Both(70), Ends.Both(1.5), StopCircuitClosed: true, DrivesReady: true, 0);

    public RigReading Reading { get; private set; }

    public DeviceRig Rig => rig ??= RigFactory.Assemble(Config, $"{SimulatedTerminals.Scheme}memory").Connect(Cable.Board);

    /// <summary>A rig of the test's own making. <paramref name="devices"/> has the keys of each but for driver and interface.</summary>
    public static DeviceRig Assemble(string signals, double periodS, params (string Name, string Keys)[] devices)
    {
        string tables = string.Concat(devices.Select(each => $"[hal.devices.{each.Name}]\ndriver = 'ethercat'\ninterface = 'memory'\n{each.Keys}\n"));
        var shape = Stressloop.Config.Shape.Table([Setup.Tables.HalTable.Root], root => root.Get(Setup.Tables.HalTable.Root)!.Wiring);
        var wiring = Stressloop.Config.ConfigFile.Parse($"{tables}[hal.signals]\n{signals}", "rig.toml", shape);
        return new DeviceRig(wiring, areaMm2: 1, periodS);
    }

    public DeviceRig Connect(string signals, params (string Name, string Keys)[] devices) =>
        rig = Assemble(signals, Config.Control.PeriodS, devices).Connect(Cable.Board);

    public void Touch(Action action)
    {
        lock (Cable.Gate)
            action();
    }

    /// <summary>One cycle, at rest or with the ram asked to move.</summary>
    public RigStatus Cycle(bool moves)
    {
        var opened = Rig;
        Show();
        var status = opened.Read(Wait.Long, out var reading);
        Reading = reading;
        opened.Write(Wait.Long, new RigCommand(new Ends(moves && !reading.AwaitsEnable ? 1 : 0, 0), moves, counter));
        return status;
    }

    public void Move() => Wait.Until(() => Cycle(moves: true) == RigStatus.Ok && Rack.Command is { Enable: true, VelocityMmS.Left: > 0.99 and < 1.01 });

    public void AssertAtRest() => Assert.Equal((false, Ends.Zero), (Rack.Command.Enable, Rack.Command.VelocityMmS));

    public void Dispose() => rig?.Dispose();

    private void Show() => Touch(() => Rack.Show(Sample with { SampleCounter = ++counter }));
}
