using Stressloop.Config;
using Stressloop.Hal.Tests.Emulators;
using Stressloop.Rigs;
using Stressloop.Setup;
using Stressloop.Support;

namespace Stressloop.Hal.Tests;

public sealed class WiringTests
{
    [Theory]
    [InlineData("analogue-board", "\"mcp3208\"", "\"mcp3280\"", "hal.devices.adc.driver: .*nearest: \"mcp3208\"")]
    [InlineData("analogue-board", "\"cell.ain0_ain1\"", "\"cel.ain0_ain1\"", "force_left_kn: `cel` is no device; the nearest is `cell`")]
    [InlineData("analogue-board", "\"adc.ch0\"", "\"adc.ch8\"", "position_left_mm: `ch8` is no channel of `adc`")]
    [InlineData("analogue-board", "\"dac.a\"", "\"adc.ch1\"", "velocity_left_mm_s: `adc.ch1` cannot carry this signal")]
    [InlineData("analogue-board", "[\"pins.pulse\"]", "[\"pins.enable\"]", "heartbeat: `pins.enable` already carries `enable`")]
    [InlineData("analogue-board", "stop_circuit =", "# ", "stop_circuit: is missing")]
    [InlineData("analogue-board", "\nenable =", "\n# ", "enable: is missing")]
    [InlineData("analogue-board", "heartbeat =", "# ", "heartbeat: is missing, so the left ram would keep moving")]
    [InlineData("analogue-board", "position_left_mm =", "# ", "hal.devices.adc: carries no signal")]
    [InlineData("analogue-board", "scale = 0.2", "scale = 0.1", "spans -10 to 10")]
    [InlineData("analogue-board", "scale = 5", "scale = 0", "scale: is 0")]
    [InlineData("analogue-board", "driven = \"left\"", "driven = \"both\"", "stress_right_mpa: is missing")]
    [InlineData("analogue-board", "period_us = 2000", "period_us = 1000",
        @"control.period_us: the devices need 1.679 ms .*cell 1.599 ms.* to 2100 or more")]
    [InlineData("analogue-board", "line = 23", "line = 22", "is on the same line as `enable`")]
    [InlineData("analogue-board", "chip_select = 1", "chip_select = 0", "hal.devices.dac: is at /dev/spidev0.0, as `adc` is")]
    [InlineData("serial-drive", "period_us = 30000", "period_us = 20000", "the devices need 25.052 ms")]
    [InlineData("serial-drive", "baud = 230400", "baud = 9600", "rate_hz: is more than the 120 readings")]
    [InlineData("serial-drive", "unit = 2", "unit = 0", "addresses all of them at once")]
    [InlineData("serial-drive", "input = 0, bit = 0", "bit = 0", "exactly one of `input")]
    [InlineData("serial-drive", "holding = 0, bit = 0", "input = 1, bit = 0", "`io.pulse` cannot carry this signal")]
    [InlineData("analogue-board", "\"mcp3208\"", "\"mcp3208\"\nclock_hz = 8000000", "adc.clock_hz: .*2000000")]
    [InlineData("serial-drive", "input = 0, bit = 0", "discrete = 0, bit = 0", "bit: does not go with a coil or a discrete input")]
    [InlineData("serial-drive", "holding = 0, bit = 0", "discrete = 1", "`io.pulse` cannot carry this signal")]
    [InlineData("serial-drive", "unit = 2", "unit = 2\nwatchdog_ms = 100", "watchdog_ms: needs `has_watchdog = true`")]
    [InlineData("serial-drive", "unit = 2", "unit = 2\nfaults = [{ input = 1 }]", "mask: is missing")]
    [InlineData("plc", "modbus-tcp:", "tcp:", "hal.devices.plc.url: .*write modbus-tcp://HOST:PORT")]
    public void A_wiring_mistake_is_refused_with_its_place_and_its_cure(string example, string right, string wrong, string message)
    {
        string text = File.ReadAllText(Repo.PathOf($"config/{example}.toml")).Replace(right, wrong, StringComparison.Ordinal);
        Assert.Matches($@"rig.toml:\d+: .*{message}", Assert.Throws<InputException>(() => RigConfig.Parse(text, "rig.toml")).Message);
    }

    [Fact]
    public void A_rig_without_devices_lists_what_it_lacks() => Assert.Contains(
        "velocity_left_mm_s: is missing",
        Assert.Throws<InputException>(() => RigConfig.Parse($"{TestRig.Preamble}[hal.devices]", "rig.toml")).Message);

    [Fact]
    public void Two_outputs_in_one_register_are_refused()
    {
        using var device = new EmulatedTransmitter("tcp");
        string keys = device.Keys.Replace("\"int16\"", "\"float32\"", StringComparison.Ordinal);
        string text = $"{TestRig.Preamble}[hal.devices.plc]\ndriver = \"standard-map\"\nurl = "
            + $"\"{device.Served.Url}\"\n[hal.devices.dut]\n{keys}\n[hal.signals]\n{device.Signals}";
        Assert.Contains(
            "writes both `speed` and `run` to holding 21", Assert.Throws<InputException>(() => RigConfig.Parse(text, "rig.toml")).Message);
    }

    [Theory]
    [InlineData("url = \"modbus-tcp://127.0.0.1\"", true)]
    [InlineData("url = \"modbus-tcp://LOCALHOST:502/\"", true)]
    [InlineData("url = \"modbus-tcp://127.0.0.1\"\nunit = 2", false)]
    [InlineData("url = \"modbus-tcp://127.0.0.1:503\"", false)]
    public void Two_drives_at_one_url_and_unit_are_refused(string place, bool isRefused)
    {
        const string drive = "driver = \"cia402\"\ncontrol_word = 1\nstatus_word = 2\nmode = 3\ntarget_velocity = 4\norder = \"abcd\"";
        string text = TestRig.Preamble.Replace("\"left\"", "\"both\"", StringComparison.Ordinal) + $$"""
            [hal.devices.plc]
            driver = "standard-map"
            url = "modbus-tcp://127.0.0.1:5020"
            [hal.devices.left]
            {{drive}}
            url = "modbus-tcp://127.0.0.1"
            [hal.devices.right]
            {{drive}}
            {{place}}
            [hal.signals]
            velocity_left_mm_s = { channel = "left.velocity" }
            velocity_right_mm_s = { channel = "right.velocity" }
            heartbeat = ["plc.heartbeat"]
            """;

        string? refusal = Record.Exception(() => RigConfig.Parse(text, "rig.toml"))?.Message;

        if (isRefused)
            Assert.Matches(@"rig.toml:\d+: .*device `right` .*same URL and unit 1 as `left`.*its own `url` or `unit`", refusal);
        else
            Assert.Null(refusal);
    }

    [Fact]
    public void Scale_zero_and_offset_combine_and_an_end_without_a_cell_reads_as_the_other()
    {
        string text = File.ReadAllText(Repo.PathOf("config/analogue-board.toml"))
            .Replace("scale = 5", "scale = 5, zero = 0.1, offset = 2", StringComparison.Ordinal);
        var cell = new EmulatedAds1115();
        using var test = new TestRig(text, cell, new EmulatedMcp3208(), new EmulatedAd5328(), new EmulatedPins());
        cell.PinsV[0] = cell.PinsV[1] + 0.5;
        test.Rig.Read(Wait.Long, out var reading);
        Assert.Equal(((5 * (0.5 - 0.1)) + 2) * 1e3 / 78.54, reading.StressMpa.Left, 0.01);
        Assert.Equal(reading.StressMpa.Left, reading.StressMpa.Right);
    }

    [Fact]
    public void A_bus_slower_than_the_certified_delay_is_refused_with_the_numbers()
    {
        using var test = TestRig.Around(
            new EmulatedGsv(), toml => toml.Replace("rate_hz = 1000", "rate_hz = 40", StringComparison.Ordinal));
        string message = Assert.Throws<InputException>(() => RigFactory.Open(test.Config, null, test.Board)).Message;
        Assert.Matches(@"readings up to 25.347 ms old.*assumes a delay of 1 × 10 ms. Set `rig.delay_cycles` to 3 or more", message);
    }

    [Fact]
    public void A_device_that_answers_too_slowly_for_the_period_is_refused()
    {
        var plc = new EmulatedPlc("tcp");
        using var test = TestRig.Around(plc);
        RigFactory.Open(test.Config, plc.Served.Url).Dispose();
        plc.Served.Server.Tamper = (_, _) => new Modbus.ReplyFate(DelayNs: 6_000_000);
        Assert.Matches(@"the devices need \d\d.* but the period is 10 ms",
            Assert.Throws<InputException>(() => RigFactory.Open(test.Config, plc.Served.Url)).Message);
        Assert.Equal(0, plc.Bank.Writes);
    }

    [Theory]
    [InlineData("limits")]
    [InlineData("rig")]
    public void A_url_alone_still_needs_limits_and_a_rig(string table)
    {
        var config = RigConfig.Parse(TestRig.Preamble.Replace($"{table} =", "# ", StringComparison.Ordinal), "rig.toml");
        Assert.Contains($"needs [{table}]",
            Assert.Throws<InputException>(() => RigFactory.Open(config, $"modbus-tcp://127.0.0.1:{Child.FreePort()}")).Message);
    }

    [Fact]
    public void A_port_has_one_name_whichever_link_leads_to_it_and_one_user()
    {
        using var cable = new SerialPair();
        var config = RigConfig.Parse(TestRig.Preamble, "rig.toml");
        string real = File.ResolveLinkTarget(cable.Near, returnFinalTarget: true)!.FullName;
        Assert.Equal(
            RigFactory.Resources(config, $"modbus-rtu://{real}?baud=9600"), RigFactory.Resources(config, $"modbus-rtu://{cable.Near}"));

        using var first = Links.SerialLink.Connect(new(cable.Near, 115200));
        Assert.Contains(
            "in use by another program", Assert.Throws<InputException>(() => Links.SerialLink.Connect(new(real, 9600))).Message);
    }
}
