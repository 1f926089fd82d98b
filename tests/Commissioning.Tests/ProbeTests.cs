using Stressloop.Hal.Modbus;
using Stressloop.Support;

namespace Stressloop.Commissioning.Tests;

[Collection("real time")]
public sealed class ProbeTests
{
    [Fact]
    public void It_shows_each_signal_in_every_word_order_and_writes_nothing()
    {
        using var plc = new FakePlc { Sensors = reading => reading with { StressMpa = Hal.Ends.Both(123456) } };
        var probed = Child.RunStressloop("probe", plc.Config, "--duration", "0.2", "--json");

        Assert.Equal(0, probed.ExitCode);
        var stress = probed.Json.GetProperty("signals")[0];
        Assert.Equal(("stress_left", 123456), (stress.GetProperty("name").GetString(), stress.GetProperty("raw").GetDouble()));
        Assert.Matches(@"abcd 123456  cdab 1.08\d+E-19  badc", stress.GetProperty("detail").GetString());
        Assert.True(probed.Json.GetProperty("round_trip_us").GetProperty("p50").GetDouble() > 0);
        Assert.Equal(0, plc.Bank.Writes);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(20, 1)]
    public void It_measures_how_often_a_new_sample_comes_and_refuses_what_the_certificate_does_not_cover(int reads, int exitCode)
    {
        using var plc = new FakePlc { Sensors = reading => reading with { SampleCounter = (ushort)(reading.SampleCounter / reads) } };
        var probed = Child.RunStressloop("probe", plc.Config, "--duration", "1", "--json");
        Assert.Equal((exitCode, reads), (probed.ExitCode, probed.Json.GetProperty("cycles_per_sample").GetDouble()));
    }

    [Fact]
    public void A_bus_that_cannot_carry_the_loop_is_refused_by_probe_and_by_run()
    {
        using var scratch = new Scratch();
        using var cable = new SerialPair();
        var bank = new StandardMapBank();
        using var server = new ModbusServer(ModbusEndpoint.Parse($"modbus-rtu://{cable.Far}"), bank).Start();
        string[] target = [scratch.Write("rig.toml", FakePlc.Steel), "--connect", $"modbus-rtu://{cable.Near}?baud=115200", "--duration",
            "0.1"];

        var probed = Child.RunStressloop(["probe", .. target]);
        var run = Child.RunStressloop(["run", .. target, "--start", "--state-dir", scratch.Folder, "--socket", scratch.PathOf("socket")]);

        Assert.Equal((1, 2), (probed.ExitCode, run.ExitCode));
        Assert.All([probed.Output, run.Errors],
            text => Assert.Matches(@"the devices need \d\d[.\d]* ms of every cycle .* but the period is 2 ms", text));
        Assert.Equal(0, bank.Writes);
    }

    [Fact]
    public void A_missing_port_a_plain_file_and_a_closed_tcp_port_are_named()
    {
        using var scratch = new Scratch();
        (string Url, string Cause)[] cases =
        [
            ($"modbus-rtu://{scratch.PathOf("absent")}", "there is no port"),
            ($"modbus-rtu://{scratch.Write("plain", "text")}", "is not a serial port"),
            ($"modbus-tcp://127.0.0.1:{Child.FreePort()}", "nothing listens on that port"),
        ];
        foreach (var (url, cause) in cases)
        {
            var probed = Child.RunStressloop("probe", "--connect", url);
            Assert.Equal(2, probed.ExitCode);
            Assert.Matches($"device `press` .*{cause}", probed.Errors);
        }
    }

    [Fact]
    public void A_port_without_permission_names_the_group()
    {
        using var cable = new SerialPair();
        Child.Run("chmod", "000", cable.Near);
        string[] probe = ["probe", "--connect", $"modbus-rtu://{cable.Near}"];
        // Root may open anything, unless it gives that right up.
        var probed = Environment.IsPrivilegedProcess
            ? Child.Run("setpriv", ["--bounding-set=-dac_override", Child.Program, .. probe])
            : Child.RunStressloop(probe);
        Assert.Equal(2, probed.ExitCode);
        Assert.Matches("no permission to open .*dialout", probed.Errors);
    }
}
