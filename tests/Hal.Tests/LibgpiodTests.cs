using Stressloop.Config;
using Stressloop.Hal.Devices;
using Stressloop.Hal.Tests.Emulators;

namespace Stressloop.Hal.Tests;

/// <summary>The gpio driver down to the system calls that a real libgpiod makes.</summary>
public sealed class LibgpiodTests
{
    private const int Stop = 17, Healthy = 27, Enable = 22, Pulse = 23, Loose = -1;

    public static TheoryData<string> Libraries => [.. GpioKernel.Libraries];

    [Fact]
    public void Pins_that_could_float_are_not_opened()
    {
        using var kernel = new GpioKernel(GpioKernel.Libraries.First());
        var rig = Wirings.Of("driver = \"gpio\"\nchannels.enable = { line = 22 }", [], (Role.Enable, "enable"));

        Assert.Contains("Fit a resistor", Assert.Throws<InputException>(() => rig.Connect(kernel.Board)).Message, StringComparison.Ordinal);
        Assert.Equal(0, kernel.Lines[Enable].IsOutput);
    }

    [Theory]
    [MemberData(nameof(Libraries))]
    public void Opening_gives_no_pulse_on_an_output_of_either_polarity(string libgpiod)
    {
        using var kernel = new GpioKernel(libgpiod);

        Open(kernel).Dispose();

        Assert.Equal((1, 0, 1), (kernel.Lines[Enable].IsOutput, kernel.Lines[Enable].TimesLow, kernel.Lines[Enable].Level));
        Assert.Equal((1, 0, 0), (kernel.Lines[Pulse].IsOutput, kernel.Lines[Pulse].TimesHigh, kernel.Lines[Pulse].Level));
    }

    [Theory]
    [MemberData(nameof(Libraries))]
    public void Levels_arrive_both_ways_and_a_loose_wire_reads_as_false(string libgpiod)
    {
        using var kernel = new GpioKernel(libgpiod);
        using var rig = Open(kernel);

        foreach (var (stop, healthy, isTrue) in new[] { (1, 0, true), (0, 1, false), (Loose, Loose, false) })
        {
            (kernel.Lines[Stop].Wire, kernel.Lines[Healthy].Wire) = (stop, healthy);
            Assert.Equal(RigStatus.Ok, rig.Read(Wait.Long, out var reading));
            Assert.Equal((isTrue, isTrue), (reading.StopCircuitClosed, reading.DrivesReady));
        }

        rig.Write(Wait.Long, new RigCommand(Ends.Zero, Enable: true, 1));
        Assert.Equal((0, 1), (kernel.Lines[Enable].Level, kernel.Lines[Pulse].Level));
        Assert.True(rig.Stop());
        Assert.Equal(1, kernel.Lines[Enable].Level);
    }

    [Theory]
    [MemberData(nameof(Libraries))]
    public void A_cycle_allocates_nothing(string libgpiod)
    {
        using var kernel = new GpioKernel(libgpiod);
        using var rig = Open(kernel);
        void Cycle(ushort beat) => _ = (rig.Read(Wait.Long, out _), rig.Write(Wait.Long, new RigCommand(Ends.Zero, true, beat)));
        Cycle(0);

        long before = GC.GetAllocatedBytesForCurrentThread();
        for (ushort beat = 1; beat <= 1000; beat++)
            Cycle(beat);

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.Equal(500, kernel.Lines[Pulse].TimesHigh);
    }

    [Theory]
    [MemberData(nameof(Libraries))]
    public void A_line_that_is_held_or_fails_is_named_with_its_cause(string libgpiod)
    {
        using var kernel = new GpioKernel(libgpiod);
        kernel.Lines[Enable].IsBusy = 1;
        Assert.Matches(@"line 22 cannot be taken \(.*busy\)", Assert.Throws<InputException>(() => Open(kernel)).Message);

        kernel.Lines[Enable].IsBusy = 0;
        using var rig = Open(kernel);
        (kernel.Lines[Stop].IsBroken, kernel.Lines[Pulse].IsBroken) = (1, 1);

        Assert.Equal(RigStatus.LinkLost, rig.Read(Wait.Long, out _));
        Assert.Contains("line 17 cannot be read (Input/output error)", rig.DescribeFailure());
        Assert.Equal(RigStatus.LinkLost, rig.Write(Wait.Long, default));
        Assert.Contains("line 23 cannot be set (Input/output error)", rig.DescribeFailure());
    }

    private static DeviceRig Open(GpioKernel kernel)
    {
        const string keys = """
            driver = "gpio"
            resistors_fitted = true
            channels.stop = { line = 17 }
            channels.healthy = { line = 27, active_low = true }
            channels.enable = { line = 22, active_low = true }
            channels.pulse = { line = 23 }
            """;
        return Wirings.Of(keys, [], (Role.StopCircuit, "stop"), (Role.DrivesReady, "healthy"), (Role.Enable, "enable"), (Role.Heartbeat, "pulse"))
            .Connect(kernel.Board);
    }
}
