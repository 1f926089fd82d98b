using Stressloop.Hal.Modbus;
using Stressloop.Hal.Tests.Emulators;

namespace Stressloop.Hal.Tests;

/// <summary>
/// A drive that still hears, but whose replies are lost or late. Every request feeds its communication watchdog, so only a command stops it.
/// </summary>
public sealed class UnansweredStopTests
{
    private static readonly Dictionary<string, Func<(Emulator, ServedBank)>> Devices = new()
    {
        ["standard map on TCP"] = () => Pair(new EmulatedPlc("tcp"), plc => plc.Served),
        ["standard map"] = () => Pair(new EmulatedPlc("rtu"), plc => plc.Served),
        ["function 23"] = () => Pair(new EmulatedTransmitter("rtu", function23: true), transmitter => transmitter.Served),
        ["cia402"] = () => Pair(new EmulatedDrive(), drive => drive.Served),
    };

    private static readonly RigCommand Moving = new(Ends.Both(1), Enable: true, 0);

    public static TheoryData<string> Names => [.. Devices.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_trip_reaches_a_drive_whose_replies_are_lost(string name) => Trip(name, timeoutMs: 15, new ReplyFate(Drop: true));

    [Theory]
    [MemberData(nameof(Names))]
    public void A_trip_reaches_a_drive_that_always_answers_too_late(string name) =>
        Trip(name, timeoutMs: 1000, new ReplyFate(DelayNs: 15_000_000));

    [Theory]
    [MemberData(nameof(Names))]
    public void The_last_stop_does_not_wait_out_a_long_timeout(string name)
    {
        var (device, served) = Devices[name]();
        using var test = TestRig.Around(device);
        test.Run(8);
        served.Server.Tamper = (_, _) => new ReplyFate(Drop: true);
        Assert.NotEqual(RigStatus.Ok, test.Rig.Write(Wait.Ms(2), Moving));

        Assert.False(test.Rig.Stop());
        Wait.Until(() => !Moves(test));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_mute_drive_beside_a_sound_unit_gets_its_zero_and_its_quick_stop(bool forGood)
    {
        var drive = new EmulatedDrive();
        string module = $$"""
            [hal.devices.io]
            driver = "modbus"
            url = "{{drive.Served.Url}}"
            unit = 2
            channels.stop = { input = 0, bit = 0 }
            channels.pulse = { holding = 0, bit = 0 }
            [hal.signals]
            stop_circuit = ["io.stop"]
            heartbeat = ["io.pulse"]
            """;
        using var test = TestRig.Around(drive, toml => WithTimeout(toml.Replace("[hal.signals]", module, StringComparison.Ordinal), 50));
        test.Run(8);
        drive.Served.Server.Tamper = (request, _) => new ReplyFate(Drop: request[0] == 1);
        Assert.NotEqual(RigStatus.Ok, test.Rig.Read(Wait.Ms(1), out _));

        if (forGood)
            Assert.False(test.Rig.Stop());
        Wait.Until(() => !Moves(test) || (!forGood && Cycle(test, default)));
    }

    private static string WithTimeout(string toml, int timeoutMs) =>
        toml.Replace("timeout_ms=1000", $"timeout_ms={timeoutMs}", StringComparison.Ordinal);

    private static bool Moves(TestRig test) => test.AtPress is not { Enable: false, VelocityMmS.Left: 0 };

    /// <summary>A cycle whose write finds its time used up, as it does behind another slow device.</summary>
    /// <returns>Whether the ram is at rest.</returns>
    private static bool Cycle(TestRig test, RigCommand command)
    {
        test.Rig.Read(Wait.Ms(1), out _);
        test.Rig.Write(Wait.Ms(0), command);
        return !Moves(test);
    }

    private static (Emulator, ServedBank) Pair<T>(T device, Func<T, ServedBank> served)
        where T : Emulator => (device, served(device));

    private static void Trip(string name, int timeoutMs, ReplyFate fate)
    {
        var (device, served) = Devices[name]();
        using var test = TestRig.Around(device, toml => WithTimeout(toml, timeoutMs));
        test.Run(8);
        Assert.True(test.AtPress is { Enable: true, VelocityMmS.Left: > 0.02 });

        // The bound is in requests, so that a stalled machine cannot break it.
        int heard = 0;
        served.Server.Tamper = (_, _) =>
        {
            Interlocked.Increment(ref heard);
            return fate;
        };
        Wait.Until(() => !Cycle(test, Moving) && heard >= 3);
        int atTrip = heard;
        Wait.Until(() => Cycle(test, default) || heard > atTrip + 12);
        Assert.False(Moves(test), $"still moving after {heard - atTrip} requests");
    }
}
