using Stressloop.Controller;
using Stressloop.Controller.Cycle;
using Stressloop.Controller.Plans;
using Stressloop.Hal.Devices;
using Stressloop.Plant;
using Stressloop.Rigs;
using Stressloop.Setup;
using Stressloop.Setup.Plans;
using Stressloop.Support;

namespace Stressloop.Hal.Tests.Emulators;

/// <summary>
/// A config's real drivers, wired to emulated devices in front of the simulated press. Time is virtual, so a busy machine changes nothing.
/// </summary>
internal sealed class TestRig : IDisposable
{
    /// <summary>An elastic specimen that starts at 49 MPa, so that only the loop can bring it to 70.</summary>
    public const string Preamble = """
        format = 1
        specimen = { length_mm = 15, area_mm2 = 78.54, modulus_mpa = 100000, density_kg_m3 = 7600 }
        material = { model = "linear", slope_per_s = 0 }
        control = { target_stress_mpa = 70, period_us = 10000, gain_mm_s_per_mpa = [0.006, 0] }
        rig = { driven = "left", delay_cycles = 1, actuator_lag_ms = 3, frame_stiffness_kn_mm = 400, frame_damping_kn_s_m = 20 }
        limits = { stress_mpa = 120, velocity_mm_s = 1.5, acceleration_mm_s2 = 500, stroke_mm = 4 }
        press = { start_offset_percent = -30 }

        """;

    private readonly Scratch scratch = new();
    private readonly Emulator[] emulators;
    private DeviceRig? rig;
    private RigStatus written = RigStatus.Ok;
    private ushort counter;
    private long timeNs;

    public TestRig(string toml, params Emulator[] emulators)
    {
        this.emulators = emulators;
        Config = RigConfig.Parse(toml, scratch.PathOf("rig.toml"));
        Press = PressFactory.CreateRig(Config);
        Cycle = new ControlCycle(ControlPlans.From(Config, new LawPlan(Config.Driven, 70, Config.Control.GainMmSPerMpa!.Value)));
        Press.Read(0, out var first);
        Show(first);
    }

    public RigConfig Config { get; }

    public SimulatedRig Press { get; }

    public ControlCycle Cycle { get; }

    public Board Board => new(
        emulators.OfType<EmulatedAds1115>()
            .Select(chip => (Func<System.Device.I2c.I2cConnectionSettings, System.Device.I2c.I2cDevice>)chip.Open).FirstOrDefault()!,
        settings => emulators.OfType<EmulatedSpiChip>().Single(chip => chip.ChipSelect == settings.ChipSelectLine).Open(settings),
        _ => emulators.OfType<EmulatedPins>().Single().Open())
    {
        OpenEthernet = (name, sender) => emulators.OfType<EmulatedSlave>().Single().Cable.Open(name, sender),
    };

    public DeviceRig Rig => rig ??= RigFactory.Assemble(Config, null).Connect(Board);

    /// <summary>What the devices' outputs tell the press now.</summary>
    public RigCommand AtPress => emulators.Aggregate(default(RigCommand), (command, emulator) => emulator.Amend(command));

    /// <summary>The device as <c>dut</c>. A PLC on the standard map supplies the signals that it lacks.</summary>
    public static TestRig Around(Emulator device, Func<string, string>? edit = null)
    {
        Emulator[] helper = device is EmulatedPlc ? [] : [new EmulatedPlc("tcp")];
        string plc = string.Concat(helper.Select(each => $"[hal.devices.plc]\n{each.Keys}\n"));
        string toml = $"{Preamble}{plc}[hal.devices.dut]\n{device.Keys}\n[hal.signals]\n{device.Signals}\n";
        return new TestRig(edit?.Invoke(toml) ?? toml, [.. helper, device]);
    }

    public void Show(RigReading sample)
    {
        foreach (var emulator in emulators)
            emulator.Show(sample);
    }

    /// <summary>Shows a sample, and reads until a new one has come through every device.</summary>
    public RigStatus Read(RigReading sample, out RigReading reading)
    {
        var opened = Rig;
        Show(sample with { SampleCounter = ++counter });
        for (long endNs = Wait.Long; ; Thread.Yield())
        {
            var status = opened.Read(Wait.Ms(2000), out reading);
            if (status != RigStatus.Ok || reading.SampleCounter == counter || MonotonicClock.NowNs > endNs)
                return status;
        }
    }

    /// <summary>One cycle of the whole loop.</summary>
    public void Step(Buttons buttons = Buttons.None)
    {
        Press.Read(0, out var sample);
        var status = Read(sample, out var reading);
        timeNs += Config.Control.PeriodUs * 1000L;
        written = Rig.Write(Wait.Ms(2000), Cycle.Step(new CycleInput(timeNs, status, reading, new OperatorInput(buttons), written)));
        Press.Write(0, AtPress);
    }

    public void StepUntil(ControlState state)
    {
        for (long endNs = Wait.Long; Cycle.State != state; Step())
            Assert.True(MonotonicClock.NowNs < endNs, $"Still {Cycle.State} ({Cycle.Obstacle}): {Rig.DescribeFailure()}");
    }

    /// <summary>Starts the loop and lets it run.</summary>
    public void Run(int cycles)
    {
        StepUntil(ControlState.Ready);
        Step(Buttons.Start);
        // A bus takes its slaves to OP by the wall clock.
        for (long endNs = Wait.Long; Cycle.Waits && emulators.OfType<EmulatedSlave>().Any() && MonotonicClock.NowNs < endNs; Thread.Sleep(1))
            Step();
        for (int i = 0; i < cycles; i++)
            Step();
        Assert.True(Cycle.State == ControlState.Running, $"{Cycle.State} ({Cycle.Fault}): {Rig.DescribeFailure()}");
    }

    /// <summary>Disabled, and within one step of the coarsest output from zero.</summary>
    public void AssertAtRest()
    {
        Assert.False(AtPress.Enable);
        Assert.InRange(AtPress.VelocityMmS.Left, -0.0005, 0.0005);
    }

    public void Dispose()
    {
        rig?.Dispose();
        foreach (var emulator in emulators)
            emulator.Dispose();
        scratch.Dispose();
    }
}
