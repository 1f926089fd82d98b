using Stressloop.Config;
using Stressloop.Hal.Tests.Emulators;

namespace Stressloop.Hal.Tests;

public sealed class ChipTests
{
    private static readonly RigReading Sample = new(Ends.Both(-30), Ends.Both(2), true, true, 0);

    [Fact]
    public void A_multiplexed_converter_never_gives_the_channel_before_even_after_a_missed_deadline()
    {
        var chip = new EmulatedAds1115();
        using var test = TestRig.Around(chip);
        for (int round = 0; round < 2; round++)
        {
            Assert.Equal(RigStatus.Ok, test.Read(Sample, out var reading));
            Assert.Equal(-30, reading.StressMpa.Left, 0.01);
            Assert.Equal(2, reading.PositionMm.Left, 0.001);

            // The position's conversion is abandoned, and must not come back as the next stress.
            chip.StuckOn = 6;
            Assert.Equal(RigStatus.Timeout, test.Rig.Read(Wait.Ms(100), out _));
            chip.StuckOn = null;
        }
    }

    [Fact]
    public void Each_channel_takes_the_one_conversion_that_the_budget_counts()
    {
        var chip = new EmulatedAds1115();
        using var test = TestRig.Around(chip);
        var rig = test.Rig;
        int before = chip.Conversions;
        rig.Read(Wait.Long, out _);
        Assert.Equal(2, chip.Conversions - before);
    }

    [Theory]
    [InlineData(5.0)]
    [InlineData(-3.0)]
    public void Full_scale_either_way_is_a_broken_wire(double volts)
    {
        var chip = new EmulatedAds1115();
        using var test = TestRig.Around(chip);
        chip.PinsV[0] = volts;
        Assert.Equal(RigStatus.SensorFault, test.Rig.Read(Wait.Long, out _));
        Assert.Matches("force_left_kn: dut.ain0_ain1 .*broken wire", test.Rig.DescribeFailure());
    }

    [Fact]
    public void All_ones_on_i2c_are_a_fault_but_a_true_minus_one_count_is_not()
    {
        var chip = new EmulatedAds1115();
        using var test = TestRig.Around(chip);
        chip.PinsV[0] = chip.PinsV[1] - (2.048 / 32768);
        Assert.Equal(RigStatus.Ok, test.Rig.Read(Wait.Long, out _));
        chip.ReadsAllOnes = true;
        Assert.Equal(RigStatus.SensorFault, test.Rig.Read(Wait.Long, out _));
    }

    [Fact]
    public void All_ones_on_spi_and_a_pin_at_the_rail_are_faults()
    {
        var chip = new EmulatedMcp3208();
        using var test = TestRig.Around(chip);
        chip.PinsV[3] = 3.3;
        Assert.Equal(RigStatus.SensorFault, test.Rig.Read(Wait.Long, out _));
        Assert.Equal(RigStatus.Ok, test.Read(Sample, out _));
        chip.OutputFloats = true;
        Assert.Equal(RigStatus.SensorFault, test.Rig.Read(Wait.Long, out _));
        Assert.Contains("all ones", test.Rig.DescribeFailure());
    }

    [Fact]
    public void A_value_outside_the_valid_range_is_a_fault()
    {
        var chip = new EmulatedMcp3208();
        using var test = TestRig.Around(
            chip, toml => toml + "position_left_mm = { channel = \"dut.ch0\", scale = 4, zero = 1.65, valid = [0.1, 3.2] }");
        Assert.Equal(RigStatus.Ok, test.Read(Sample, out _));
        chip.PinsV[0] = 0;
        Assert.Equal(RigStatus.SensorFault, test.Rig.Read(Wait.Long, out _));
    }

    [Fact]
    public void A_wrong_i2c_address_is_named()
    {
        using var test = TestRig.Around(
            new EmulatedAds1115(), toml => toml.Replace("range_v", "address = 0x49\nrange_v", StringComparison.Ordinal));
        Assert.Matches(@"device `dut` \(/dev/i2c-1, address 0x49\).*ADDR pin", Assert.Throws<InputException>(() => test.Rig).Message);
    }

    [Fact]
    public void The_dac_rests_at_the_calibrated_zero_from_the_moment_it_is_opened()
    {
        var chip = new EmulatedAd5328();
        using var test = TestRig.Around(chip);
        Assert.Equal(0, chip.Code);
        var rig = test.Rig;
        Assert.Equal(2055, chip.Code);
        rig.Write(Wait.Long, new RigCommand(Ends.Both(1e6), true, 1));
        Assert.Equal(4095, chip.Code);
        rig.Write(Wait.Long, new RigCommand(Ends.Both(double.NaN), true, 2));
        Assert.Equal(2055, chip.Code);
    }

    [Fact]
    public async Task A_write_that_a_stop_has_overtaken_is_undone()
    {
        var chip = new EmulatedAd5328();
        using var test = TestRig.Around(chip);
        var rig = test.Rig;
        using var hanging = new ManualResetEventSlim();
        using var release = new ManualResetEventSlim();
        chip.BeforeTransfer = () =>
        {
            chip.BeforeTransfer = null;
            hanging.Set();
            release.Wait();
        };

        var loop = Task.Factory.StartNew(
            () => rig.Write(Wait.Long, new RigCommand(Ends.Both(1), true, 1)), TaskCreationOptions.LongRunning);
        hanging.Wait();
        Assert.True(rig.Stop());
        release.Set();
        await loop;
        test.AssertAtRest();
    }

    [Theory]
    [InlineData(EmulatedPins.Enable, EmulatedPins.Pulse, false)]
    [InlineData(EmulatedPins.Pulse, EmulatedPins.Enable, false)]
    [InlineData(EmulatedPins.Enable, EmulatedPins.Pulse, true)]
    [InlineData(EmulatedPins.Pulse, EmulatedPins.Enable, true)]
    public void An_output_that_fails_keeps_no_other_from_coming_to_rest(int broken, int sound, bool byStop)
    {
        var pins = new EmulatedPins();
        using var test = TestRig.Around(pins);
        test.Rig.Write(Wait.Long, new RigCommand(Ends.Both(1), true, 1));
        Assert.True(pins.LevelOf(sound));

        pins.BrokenLine = broken;
        Assert.False(byStop ? test.Rig.Stop() : test.Rig.Write(Wait.Long, new RigCommand(Ends.Zero, false, 2)) == RigStatus.Ok);
        Assert.False(pins.LevelOf(sound));
        Assert.Contains("setting a line", test.Rig.DescribeFailure());
    }

    [Fact]
    public void A_loose_wire_on_a_pin_reads_as_open_and_not_ready()
    {
        var pins = new EmulatedPins();
        using var test = TestRig.Around(pins);
        test.Read(Sample, out _);
        pins.Show(default);
        Assert.Equal(RigStatus.Ok, test.Rig.Read(Wait.Long, out var reading));
        Assert.Equal((false, false), (reading.StopCircuitClosed, reading.DrivesReady));
    }
}
