using Stressloop.Controller;
using Stressloop.Hal.Devices;
using Stressloop.Hal.Tests.Emulators;

namespace Stressloop.Hal.Tests;

/// <summary>What every driver must do. A new driver fails here until it has an emulator in <see cref="Emulators"/>.</summary>
public sealed class DriverContractTests
{
    private static readonly Dictionary<string, Func<Emulator>> Emulators = new()
    {
        ["standard-map"] = () => new EmulatedPlc("tcp"),
        ["standard-map on RTU"] = () => new EmulatedPlc("rtu"),
        ["modbus"] = () => new EmulatedTransmitter("rtu"),
        ["modbus with function 23"] = () => new EmulatedTransmitter("tcp", function23: true),
        ["cia402"] = () => new EmulatedDrive(),
        ["ethercat"] = () => new EmulatedIoSlave(),
        ["ethercat-cia402"] = () => new EmulatedEtherCatDrive(),
        ["ascii"] = () => new EmulatedIndicator(),
        ["gsv"] = () => new EmulatedGsv(),
        ["ads1115"] = () => new EmulatedAds1115(),
        ["mcp3208"] = () => new EmulatedMcp3208(),
        ["ad5328"] = () => new EmulatedAd5328(),
        ["gpio"] = () => new EmulatedPins(),
    };

    public static TheoryData<string> Drivers => [.. DriverCatalog.All.Select(driver => driver.Name).Union(Emulators.Keys)];

    [Theory]
    [MemberData(nameof(Drivers))]
    public void Opening_moves_nothing_and_readings_arrive_scaled_and_signed(string driver)
    {
        using var test = TestRig.Around(Emulators[driver]());
        foreach (var (stress, position, closed) in new[] { (70.0, 1.25, true), (-20.0, -0.5, false) })
        {
            var sample = new RigReading(Ends.Both(stress), Ends.Both(position), closed, DrivesReady: true, 0);
            RigReading reading = default;
            Wait.Until(() => test.Read(sample, out reading) == RigStatus.Ok && Math.Abs(reading.StressMpa.Left - stress) < 0.06);
            Assert.Equal(position, reading.PositionMm.Left, 0.001);
            Assert.Equal((closed, true), (reading.StopCircuitClosed, reading.DrivesReady));
        }

        test.AssertAtRest();
        Assert.NotEmpty(test.Rig.Resources);
    }

    [Theory]
    [MemberData(nameof(Drivers))]
    public void The_whole_loop_reaches_and_holds_its_target(string driver)
    {
        using var test = TestRig.Around(Emulators[driver]());
        Assert.Equal(49, test.Press.Press.StressMpa.Left, 0.01);
        test.Run(80);
        for (int i = 0; i < 20; i++, test.Step())
            Assert.Equal(70, test.Press.Press.StressMpa.Left, 0.15);
    }

    [Theory]
    [MemberData(nameof(Drivers))]
    public async Task A_stop_from_another_thread_is_for_good(string driver)
    {
        using var test = TestRig.Around(Emulators[driver]());
        test.Run(8);
        Assert.True(test.AtPress is { Enable: true, VelocityMmS.Left: > 0.02 });

        Assert.True(await Task.Run(test.Rig.Stop), test.Rig.DescribeFailure());
        test.AssertAtRest();
        for (ushort beat = 0; beat < 5; beat++)
            test.Rig.Write(Wait.Ms(100), new RigCommand(Ends.Both(1), Enable: true, beat));
        test.AssertAtRest();
    }

    [Theory]
    [MemberData(nameof(Drivers))]
    public void Disposing_stops(string driver)
    {
        using var test = TestRig.Around(Emulators[driver]());
        test.Run(8);
        test.Rig.Dispose();
        test.AssertAtRest();
    }

    [Theory]
    [MemberData(nameof(Drivers))]
    public void A_pulled_device_trips_is_named_comes_back_and_moves_only_after_reset_and_start(string driver)
    {
        var device = Emulators[driver]();
        using var test = TestRig.Around(device);
        test.Run(6);

        device.SetPlugged(false);
        test.StepUntil(ControlState.Tripped);
        Assert.Equal(Fault.LinkLost, test.Cycle.Fault);
        Assert.StartsWith(device.Blame, test.Rig.DescribeFailure());

        device.SetPlugged(true);
        Wait.Until(() => test.Rig.Read(Wait.Ms(50), out _) == RigStatus.Ok && test.Rig.Write(Wait.Ms(50), default) == RigStatus.Ok);
        for (int i = 0; i < 5; i++)
            test.Step();
        Assert.Equal(ControlState.Tripped, test.Cycle.State);
        test.AssertAtRest();

        test.Step(Buttons.Reset);
        test.StepUntil(ControlState.Ready);
        test.AssertAtRest();
        test.Run(6);
        Assert.True(test.AtPress.Enable);
    }

    [Theory]
    [MemberData(nameof(Drivers))]
    public void A_cycle_allocates_nothing(string driver)
    {
        using var test = TestRig.Around(Emulators[driver]());
        test.Run(8);
        var rig = test.Rig;

        long before = GC.GetAllocatedBytesForCurrentThread();
        bool allWell = true;
        for (ushort beat = 0; beat < 200; beat++)
            allWell &= rig.Read(Wait.Long, out _) == RigStatus.Ok
                & rig.Write(Wait.Long, new RigCommand(Ends.Both(beat * 1e-3), true, beat)) == RigStatus.Ok;
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.True(allWell);
    }
}
