using Stressloop.Hal.Tests.Emulators;

namespace Stressloop.Hal.Tests;

/// <summary>Devices that are still starting, or that are switched off and on behind a link that stays up.</summary>
public sealed class PowerUpTests
{
    private static readonly RigReading Loaded = new(Ends.Both(70), Ends.Zero, true, true, 0);

    [Theory]
    [InlineData("gsv", "AA902485")]
    [InlineData("ascii", "5349520D0A")]
    public void An_amplifier_that_has_fallen_silent_gets_its_start_command_again(string kind, string start)
    {
        EmulatedAmplifier amplifier = kind == "gsv" ? new EmulatedGsv() : new EmulatedIndicator();
        using var test = TestRig.Around(amplifier, toml => toml.Replace("decimals =", "start = \"SIR\\r\\n\"\ndecimals =", StringComparison.Ordinal));
        Assert.Equal(RigStatus.Ok, test.Read(Loaded, out _));
        Wait.Until(() => amplifier.Hear().Length > 0);

        amplifier.Send([]);
        var heard = new List<byte>();
        Wait.Until(() =>
        {
            test.Rig.Read(Wait.Ms(5), out _);
            heard.AddRange(amplifier.Hear());
            return heard.Count >= start.Length / 2;
        });

        Assert.Equal(start, Convert.ToHexString([.. heard]));
        Assert.Equal(RigStatus.Ok, test.Read(Loaded, out _));
    }

    [Fact]
    public void A_line_that_the_power_cut_short_does_not_join_the_first_after_it()
    {
        var amplifier = new EmulatedIndicator();
        using var test = TestRig.Around(amplifier, toml => toml.Replace("S ? {force} N", "{force}", StringComparison.Ordinal));
        amplifier.Send("\n100.00\n"u8.ToArray(), repeat: true);
        var rig = test.Rig;
        amplifier.Send("99"u8.ToArray());
        Wait.Until(() => rig.Read(Wait.Ms(5), out _) == RigStatus.BadFrame);

        amplifier.Send("100.00\n"u8.ToArray());

        Assert.NotEqual(RigStatus.Ok, rig.Read(Wait.Ms(200), out _));
    }

    [Fact]
    public void A_device_that_is_busy_at_opening_is_asked_again()
    {
        var plc = new EmulatedPlc("tcp");
        using var test = TestRig.Around(plc);
        int replies = 0;
        plc.Served.Wire.Reads = WireFault.Refused;
        plc.Served.Server.Tamper = (_, _) =>
        {
            plc.Served.Wire.Reads = ++replies < 3 ? WireFault.Refused : WireFault.None;
            return default;
        };

        Assert.Equal(RigStatus.Ok, test.Read(Loaded, out _));
    }

    [Fact]
    public void A_dac_that_has_lost_its_supply_is_set_up_again_by_the_command_to_rest()
    {
        var chip = new EmulatedAd5328();
        using var test = TestRig.Around(chip);
        test.Run(4);

        chip.SwitchOffAndOn();
        test.Rig.Write(Wait.Long, default);

        test.AssertAtRest();
    }
}
