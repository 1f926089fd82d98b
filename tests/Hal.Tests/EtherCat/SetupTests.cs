using Stressloop.Commissioning;
using Stressloop.Config;
using Stressloop.Hal.EtherCat.Drivers;
using Stressloop.Hal.Tests.Emulators;
using Stressloop.Hil.Terminals;
using Stressloop.Rigs;
using Stressloop.Setup;

namespace Stressloop.Hal.Tests.EtherCat;

/// <summary>The terminals are a coupler, an EL1008, an EL3356, an EL4132, an EL5101, an EL2008 and another EL4132.</summary>
public sealed class SetupTests
{
    private const string Force = "force_left_kn = { channel = 'dut.x' }", Velocity = "velocity_left_mm_s = { channel = 'dut.x', zero = 300 }";
    private const string Position = "position_left_mm = { channel = 'dut.x' }";
    private const string Value = "channels.x = { object = '6000:11', type = 'int32' }", Flow = "channels.x = { object = '3002:01', type = 'int16' }";

    [Theory]
    [InlineData(Force, $"position = 4\nproduct = 'EL3356'\n{Value}", "position 4 should have the EL3356 (there is one at position 2), but has the EL5101-SIM")]
    [InlineData(Force, $"position = 2\nproduct = 'EL335'\n{Value}", "should have the EL335, but has the EL3356-SIM")]
    [InlineData(Force, $"position = 7\n{Value}", "but the line ends with the EL4132-SIM at position 6")]
    [InlineData(Force, "position = 2\nchannels.x = { object = '6000:11', type = 'int16' }", "no input 6000:11 of 16 bits. Its inputs are 6000:11 (32 bits),")]
    [InlineData(Velocity, "position = 3\nchannels.x = { object = '6411:01', type = 'int16' }", "Its outputs are 3001:01 (16 bits), 3002:01 (16 bits)")]
    [InlineData(Velocity, "position = 4\nchannels.x = { object = '7010:11', type = 'int32' }", "reaction to the watchdog cannot be set")]
    [InlineData(Velocity, $"position = 3\n{Flow}\nstartup = [{{ object = '8020:05', type = 'uint8', value = 2 }}]", "`startup` sets 8020:05, its reaction")]
    [InlineData(Velocity, $"position = 3\nwatchdog_ms = 20\n{Flow}", "`watchdog_ms` must be 3 periods or more: 30")]
    [InlineData(Force, $"position = 2\n{Value}\nstartup = [{{ object = '8000:01', type = 'int32', value = 0 }}]", "8000:01: the object has another size")]
    [InlineData(Force, $"position = 2\n{Value}\nstartup = [{{ object = '8000:09', type = 'bit', value = 0 }}]", "it has no such object")]
    [InlineData(Force, $"position = 2\n{Value}\nfixed_outputs = [{{ object = '7000:02', type = 'bit', value = 0 }}]", "7000:02 would be written twice")]
    [InlineData(Position, "position = 4\nchannels.x = { object = '6010:11', type = 'int16' }", "wraps round at 16 bits")]
    [InlineData("stop_circuit = ['dut.x']", "position = 1\nsync0 = true\nchannels.x = { object = '6000:01', type = 'bit' }", "has no distributed clock")]
    [InlineData("enable = ['dut.x']", "position = 5\nchannels.x = { object = '7000:01', type = 'bit', invert = true }", "cannot carry this signal")]
    [InlineData(Force, "position = 2\nchannels.x = { object = '60:11', type = 'int32' }", "in hexadecimal")]
    [InlineData(Force, $"position = 2\n{Value}\nstartup = [{{ object = '8000:01', type = 'uint8', value = 256 }}]", "from 0 to 255")]
    public void What_cannot_work_is_refused_with_its_cause(string signals, string keys, string cause)
    {
        using var test = new RackRig();

        Assert.Contains(cause, Assert.Throws<InputException>(() => test.Connect(signals, ("dut", keys))).Message);
        test.AssertAtRest();
    }

    [Fact]
    public void Start_up_values_are_written_and_the_pdo_with_the_channels_size_is_assigned()
    {
        using var test = new RackRig();
        test.Connect(
            "stress_left_mpa = { channel = 'dut.x' }",
            ("dut", "position = 2\nchannels.x = { object = '6000:12', type = 'float32' }\nstartup = [{ object = '0x8000:1', type = 'bit', value = 0 }]"));

        Assert.Equal(RigStatus.Ok, test.Cycle(moves: false));

        var bridge = test.Rack.Find("bridge").Objects;
        Assert.Equal([0x1A00, 0x1A02], bridge.Assigned(isOutput: false));
        Assert.Equal(0, bridge[0x800001]);
        Assert.Equal(bridge[0x600011], test.Reading.StressMpa.Left, 0.5);
    }

    [Fact]
    public void A_fixed_output_is_sent_at_rest_and_in_motion_beside_the_ban_on_calibrating()
    {
        using var test = new RackRig();
        test.Connect(Force, ("dut", $"position = 2\n{Value}\nfixed_outputs = [{{ object = '7000:04', type = 'bit', value = 1 }}]"));
        var bridge = test.Rack.Find("bridge");

        Wait.Until(() => test.Cycle(moves: false) == RigStatus.Ok && (bridge.Objects[0x700004], bridge.Objects[0x700002]) == (1, 0));
        Wait.Until(() => test.Cycle(moves: true) == RigStatus.Ok && (bridge.Objects[0x700004], bridge.Objects[0x700002]) == (1, 1));
    }

    [Theory]
    [InlineData("valve")]
    [InlineData("drive")]
    public void The_examples_open_the_rows_of_the_manual(string example)
    {
        SimulatedSlave[] axis = example == "drive" ? [new SimulatedDrive()] : [new AnalogueOutputs(), new Encoder(), new DigitalOutputs(), new Thermocouples()];
        SimulatedSlave[] slaves = [new(TerminalModels.Coupler), new Bridge(), new DigitalInputs(), .. axis];
        var cable = new MemoryCable(new SimulatedLine(slaves.Select(slave => slave.Chip)));

        using var rig = RigFactory.Assemble(RigConfig.Load(Support.Repo.PathOf($"config/ethercat-{example}.toml")), null).Connect(cable.Board);

        Assert.Equal(RigStatus.Ok, rig.Read(Wait.Long, out _));
    }

    [Fact]
    public void A_valve_whose_null_is_not_zero_goes_to_its_null_when_the_watchdog_runs_out()
    {
        using var test = new RackRig();
        test.Connect(Velocity, ("dut", $"position = 3\nwatchdog_ms = 6000\n{Flow}"));
        var valve = (AnalogueOutputs)test.Rack.Find("valve");
        Wait.Until(() => test.Cycle(moves: true) == RigStatus.Ok && valve.Level(1) == 301);

        test.Cable.Skip(6);

        Assert.Equal(300, valve.Level(1));
    }

    [Fact]
    public void A_count_of_sixteen_bits_runs_on_where_it_wraps()
    {
        using var test = new RackRig { Sample = default };
        test.Connect(Position, ("dut", "position = 4\nproduct = 'EL5101'\nchannels.x = { object = '6010:11', type = 'uint16' }"));
        test.Cycle(moves: false);
        test.Cycle(moves: false);
        double start = test.Reading.PositionMm.Left;

        for (int step = 1; step <= 20; step++)
        {
            test.Sample = test.Sample with { PositionMm = Ends.Both(-0.1 * step) };
            test.Cycle(moves: false);
        }

        test.Cycle(moves: false);
        Assert.Equal(-200_000, test.Reading.PositionMm.Left - start);
    }

    [Fact]
    public void A_thermocouple_keeps_its_own_pace_and_its_fault_fails_no_read()
    {
        var (heat, bridge) = (new Thermocouples(), new Bridge());
        var cable = new MemoryCable(new SimulatedLine([heat.Chip, bridge.Chip]));
        using var rig = RackRig.Assemble(
            $"{Force}\ntemperature_c = {{ channel = 'heat.x', scale = 0.1 }}", periodS: 1,
            ("heat", "position = 0\nchannels.x = { object = '6000:11', type = 'int16' }"), ("dut", $"position = 1\n{Value}")).Connect(cable.Board);
        RigReading Next()
        {
            bridge.Measure(5, isNew: true);
            Assert.Equal(RigStatus.Ok, rig.Read(Wait.Long, out var reading));
            return reading;
        }

        heat.Measure(11_000);
        RigReading[] readings = [Next(), Next(), Next()];
        Assert.Equal(3, readings.DistinctBy(reading => reading.SampleCounter).Count());
        Assert.Equal(1100, readings[^1].TemperatureC);

        cable.Skip(1);
        heat.Measure(double.NaN);
        Assert.Equal(double.NaN, Next().TemperatureC);
    }

    [Fact]
    public void A_drive_without_a_fitting_pdo_has_one_mapped()
    {
        PdoModel[] pdos = [new(0x1600, true, 0x60400010, 0x607A0020), new(0x1601, false, 0x60FF0020, 0x607A0020), .. SimulatedDrive.Usual.Pdos[2..]];
        var device = new EmulatedEtherCatDrive(new SimulatedDrive(SimulatedDrive.Usual with { Pdos = pdos }));
        using var test = TestRig.Around(device);

        test.Run(8);

        Assert.Equal([(0x60FF00, 32), (0x604000, 16)], device.Drive.Objects.Layout(isOutput: true));
        Assert.True(device.Drive.Velocity > 0);
    }

    [Fact]
    public void A_drive_whose_reaction_cannot_be_set_is_refused()
    {
        var model = SimulatedDrive.Usual with { Settings = Array.FindAll(SimulatedDrive.Usual.Settings, setting => setting.Object != 0x600700) };
        using var test = TestRig.Around(new EmulatedEtherCatDrive(new SimulatedDrive(model)));

        Assert.Contains("safe_on_watchdog", Assert.Throws<InputException>(() => test.Rig).Message);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_hal_that_is_written_for_a_line_opens_it(bool hasDrive)
    {
        SimulatedSlave[] axis = hasDrive ? [new SimulatedDrive()] : [new AnalogueOutputs(), new Encoder(), new DigitalOutputs()];
        SimulatedSlave[] slaves = [new(TerminalModels.Coupler), new Thermocouples(), new Bridge(), new DigitalInputs(), .. axis];
        var cable = new MemoryCable(new SimulatedLine(slaves.Select(slave => slave.Chip)));

        var hal = new StarterHal("memory", BusSurvey.Take("memory", cable.Board, timed: false).Slaves, DrivenEnds.Left, velocityLimitMmS: 50);

        Assert.Empty(hal.Missing);
        var config = RigConfig.Parse(new StarterConfig { IsOnEtherCat = true, HalTables = hal.ToToml("none.toml") }.ToToml(), "rig.toml");
        Assert.Contains("stressloop calibrate", Assert.Throws<InputException>(() => RigFactory.Assemble(config, null)).Message);
        using var rig = RigFactory.Assemble(config, config.Hal!.Wiring, Setup.Tables.Calibration.None, "").Connect(cable.Board);
        Assert.Equal(4, rig.Wiring.Signals.Count + rig.Wiring.Discretes.Count(each => each.Role == Devices.Role.StopCircuit));
    }

    [Fact]
    public void What_a_line_lacks_for_a_press_is_named()
    {
        var cable = new MemoryCable(new SimulatedLine([new Bridge().Chip, new SimulatedDrive().Chip]));

        var hal = new StarterHal("memory", BusSurvey.Take("memory", cable.Board, timed: false).Slaves, DrivenEnds.Both, velocityLimitMmS: 50);

        Assert.Equal(["force_right_kn", "velocity_right_mm_s", "stop_circuit", "enable"], hal.Missing.Select(signal => signal.Split(',')[0]));
    }
}
