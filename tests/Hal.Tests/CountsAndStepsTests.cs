using Stressloop.Hal.Devices;
using Stressloop.Hal.Modbus;
using Stressloop.Hal.Tests.Emulators;

namespace Stressloop.Hal.Tests;

/// <summary>What whole numbers do to a position and to a velocity.</summary>
public sealed class CountsAndStepsTests
{
    [Theory]
    [InlineData("type = \"int32\"", int.MaxValue - 3.0, 1)]
    [InlineData("type = \"int32\"", int.MinValue + 3.0, -1)]
    [InlineData("type = \"uint32\"", 3, -1)]
    [InlineData("type = \"uint32\"", uint.MaxValue - 3.0, 1)]
    [InlineData("type = \"int16\", wraps = true", 0, 20_000)]
    [InlineData("type = \"uint16\", wraps = true", 3, -20_000)]
    public void A_counter_runs_on_through_the_end_of_its_range(string keys, double zero, int countsEachRead)
    {
        using var encoder = new Encoder(keys, zero);

        for (long read = 0; read < 10; read++)
            Assert.Equal(read * countsEachRead, encoder.Read((long)zero + (read * countsEachRead)));
    }

    [Fact]
    public void An_unsigned_counter_that_starts_just_below_zero_reads_as_negative()
    {
        using var encoder = new Encoder("type = \"uint32\"", zero: 0);

        Assert.Equal(-40, encoder.Read(-40));
    }

    [Theory]
    [InlineData("type = \"int32\"", int.MaxValue)]
    [InlineData("type = \"int16\"", short.MaxValue)]
    [InlineData("type = \"uint32\", wraps = false", uint.MaxValue)]
    public void A_jump_to_the_end_of_the_range_is_still_a_fault_and_leaves_no_offset(string keys, long end)
    {
        using var encoder = new Encoder(keys, zero: 0);

        Assert.Equal([5, null, 6], [encoder.Read(5), encoder.Read(end), encoder.Read(6)]);
    }

    [Fact]
    public void The_loop_holds_its_target_while_a_drives_encoder_wraps()
    {
        const int countAtZero = int.MaxValue - 1000;
        using var test = TestRig.Around(
            new EmulatedDrive("tcp") { CountAtZero = countAtZero },
            toml => toml.Replace("scale = 1e-5", $"scale = 1e-5, zero = {countAtZero}", StringComparison.Ordinal));

        test.Run(60);

        test.Press.Read(0, out var sample);
        Assert.Equal(RigStatus.Ok, test.Read(sample, out var reading));
        Assert.Equal(Math.Round(sample.PositionMm.Left * 1e5), reading.PositionMm.Left * 1e5, 0.01);
        Assert.Equal(RigStatus.Ok, test.Read(sample with { PositionMm = Ends.Both(2) }, out reading));
        Assert.Equal(2, reading.PositionMm.Left, 1e-9);
    }

    [Theory]
    [InlineData("modbus", 0.0001)]
    [InlineData("cia402", EmulatedDrive.MmSPerUnit)]
    [InlineData("ad5328", 0.2 * 20 / 4096)]
    public void Travel_stays_within_half_a_step_of_what_was_asked_however_slow(string driver, double stepMmS)
    {
        using var test = TestRig.Around(driver switch
        {
            "modbus" => new EmulatedTransmitter("tcp"),
            "cia402" => new EmulatedDrive("tcp"),
            _ => new EmulatedAd5328(),
        });
        double Send(double velocityMmS)
        {
            test.Rig.Read(Wait.Long, out _);
            test.Rig.Write(Wait.Long, new RigCommand(Ends.Both(velocityMmS), Enable: true, 0));
            return test.AtPress.VelocityMmS.Left;
        }

        // What lies beyond the channel's range must not be paid back later.
        Wait.Until(() => Send(-1e6) < -1);
        var (random, owed) = (new Random(31), 0.0);
        foreach (double steps in new[] { 0.4, -0.02, 0, 7.3 }.Concat(Enumerable.Range(0, 6).Select(_ => (4 * random.NextDouble()) - 2)))
        {
            for (int cycle = 0; cycle < 60; cycle++)
            {
                owed += steps - (Send(steps * stepMmS) / stepMmS);
                Assert.InRange(owed, -0.501, 0.501);
            }
        }

        test.Rig.Write(Wait.Long, default);
        Assert.InRange(test.AtPress.VelocityMmS.Left, -stepMmS / 2, stepMmS / 2);
    }

    private sealed class Encoder : IDisposable
    {
        private readonly Registers registers = new();
        private readonly ServedBank served;
        private readonly DeviceRig rig;
        private readonly bool isWide;

        public Encoder(string keys, double zero)
        {
            isWide = keys.Contains("32", StringComparison.Ordinal);
            served = new ServedBank("tcp", registers.Set(1, RegisterKind.Input, 0, 0, 0));
            rig = Wirings.Of(
                $"driver = \"modbus\"\nurl = \"{served.Url}\"\nchannels.count = {{ input = 0, {keys} }}",
                [Wirings.Left(Quantity.Position, "count", zero: zero)]).Connect(Board.OfThisMachine);
        }

        /// <returns>The position in counts; null for a sensor fault.</returns>
        public double? Read(long count)
        {
            registers.Set(1, RegisterKind.Input, 0, isWide ? [(ushort)(count >> 16), (ushort)count] : [(ushort)count]);
            return rig.Read(Wait.Long, out var reading) == RigStatus.SensorFault ? null : reading.PositionMm.Left;
        }

        public void Dispose()
        {
            rig.Dispose();
            served.Dispose();
        }
    }
}
