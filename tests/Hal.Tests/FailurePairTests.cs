using Stressloop.Controller;
using Stressloop.Hal.Tests.Emulators;
using Stressloop.Support;

namespace Stressloop.Hal.Tests;

/// <summary>
/// Whatever becomes of a device's reads, and whatever of its writes, the ram comes to rest: by the command if the device still carries it out,
/// and otherwise by a heartbeat that stands still and a watchdog that hears nothing.
/// </summary>
public sealed class FailurePairTests
{
    private const int WatchdogMs = 130;
    private const string OwnWatchdog = "has_watchdog = true\nwatchdog_ms = 130";

    private static readonly Dictionary<string, Func<ModbusRig>> ModbusRigs = new()
    {
        ["standard-map on TCP"] = () => ModbusRig.Of(new EmulatedPlc("tcp"), plc => plc.Served, ""),
        ["standard-map on RTU"] = () => ModbusRig.Of(new EmulatedPlc("rtu"), plc => plc.Served, ""),
        ["modbus on TCP"] = () => ModbusRig.Of(new EmulatedTransmitter("tcp"), unit => unit.Served, OwnWatchdog),
        ["modbus on RTU"] = () => ModbusRig.Of(new EmulatedTransmitter("rtu"), unit => unit.Served, OwnWatchdog),
        ["function 23 on TCP"] = () => ModbusRig.Of(new EmulatedTransmitter("tcp", function23: true), unit => unit.Served, ""),
        ["function 23 on RTU"] = () => ModbusRig.Of(new EmulatedTransmitter("rtu", function23: true), unit => unit.Served, OwnWatchdog),
        ["cia402 on TCP"] = () => ModbusRig.Of(new EmulatedDrive("tcp"), drive => drive.Served, "watchdog_ms = 130"),
        ["cia402 on RTU"] = () => ModbusRig.Of(new EmulatedDrive("rtu"), drive => drive.Served, "watchdog_ms = 130"),
    };

    public static TheoryData<string> ModbusNames => [.. ModbusRigs.Keys];

    [Theory]
    [MemberData(nameof(ModbusNames))]
    public async Task A_modbus_ram_comes_to_rest_under_every_pair_of_read_and_write_failures(string name)
    {
        void TryEveryRead(WireFault writes)
        {
            using var rig = ModbusRigs[name]();
            foreach (var reads in Enum.GetValues<WireFault>().Where(reads => (reads, writes) != (WireFault.None, WireFault.None)))
                rig.FailAndRecover(reads, writes);
        }

        // They mostly wait, so they run side by side.
        await Task.WhenAll(Enum.GetValues<WireFault>().Select(writes => Task.Factory.StartNew(() => TryEveryRead(writes), TaskCreationOptions.LongRunning)));
    }

    [Fact]
    public void A_board_comes_to_rest_whichever_of_its_chips_fail_together()
    {
        for (int failing = 1; failing < 16; failing++)
        {
            var (dac, pins) = (new EmulatedAd5328(), new EmulatedPins());
            Emulator[] chips = [new EmulatedAds1115(), new EmulatedMcp3208(), dac, pins];
            using var test = new TestRig(File.ReadAllText(Repo.PathOf("config/analogue-board.toml")), chips);
            test.Run(4);
            bool Fails(Emulator chip) => ((failing >> Array.IndexOf(chips, chip)) & 1) != 0;

            foreach (var chip in chips.Where(Fails))
                chip.SetPlugged(false);
            test.StepUntil(ControlState.Tripped);

            Assert.True(Fails(pins) || !test.AtPress.Enable);
            Assert.True(Fails(dac) || Math.Abs(test.AtPress.VelocityMmS.Left) < 0.0005);
            ushort heartbeat = test.AtPress.Heartbeat;
            test.Step();
            Assert.Equal(Fails(dac) || Fails(pins), test.AtPress.Heartbeat == heartbeat);
        }
    }

    [Theory]
    [InlineData("ascii")]
    [InlineData("gsv")]
    public void A_dead_amplifier_keeps_neither_the_stop_nor_the_silence_from_a_drive(string kind)
    {
        foreach (var writes in new[] { WireFault.None, WireFault.Refused })
        {
            EmulatedAmplifier amplifier = kind == "gsv" ? new EmulatedGsv() : new EmulatedIndicator();
            var (plc, drive) = (new EmulatedPlc("tcp"), new EmulatedDrive("tcp"));
            string devices = $"[hal.devices.plc]\n{plc.Keys}\n[hal.devices.cell]\n{amplifier.Keys}\n[hal.devices.dut]\n{drive.Keys}\nwatchdog_ms = 130\n";
            string signals = $"{amplifier.Signals.Replace("dut.", "cell.", StringComparison.Ordinal)}\n{drive.Signals}";
            using var rig = new ModbusRig(new TestRig($"{TestRig.Preamble}{devices}[hal.signals]\n{signals}", plc, amplifier, drive), drive.Served);
            rig.Move();

            amplifier.Send([]);
            Wait.Until(() => rig.Test.Rig.Read(Wait.Ms(5), out _) == RigStatus.Timeout);
            drive.Served.Wire.Writes = writes;

            rig.AssertComesToRest(writes, kind);
        }
    }

    private sealed record ModbusRig(TestRig Test, ServedBank Served) : IDisposable
    {
        private ushort heartbeat;

        private bool Moves => Test.AtPress is not { Enable: false, VelocityMmS.Left: 0 };

        public static ModbusRig Of<T>(T device, Func<T, ServedBank> served, string keys)
            where T : Emulator
        {
            string Edit(string toml) => toml.Replace("[hal.signals]", $"{keys}\n[hal.signals]", StringComparison.Ordinal)
                .Replace("timeout_ms=1000", "timeout_ms=10", StringComparison.Ordinal);
            return new ModbusRig(TestRig.Around(device, Edit), served(device));
        }

        public void Move() => Until("it never moved", () => Cycle(moving: true, patienceMs: 200) && Test.AtPress is { Enable: true, VelocityMmS.Left: > 0 });

        public void FailAndRecover(WireFault reads, WireFault writes)
        {
            string pair = $"reads {reads}, writes {writes}";
            Move();
            (Served.Wire.Reads, Served.Wire.Writes) = (reads, writes);
            Until($"{pair}: no failure was reported", () => !Cycle(moving: true));
            // The loop rides out a few cycles before it trips.
            for (int i = 0; i < 3; i++)
                Cycle(moving: true);

            AssertComesToRest(writes, pair);

            (Served.Wire.Reads, Served.Wire.Writes) = (WireFault.None, WireFault.None);
            int sound = 0;
            Until($"{pair}: it did not recover", () => (sound = Cycle(moving: false, patienceMs: 200) ? sound + 1 : 0) > 3 && !Moves);
        }

        public void AssertComesToRest(WireFault writes, string pair)
        {
            if (FaultyWire.IsCarriedOut(writes))
            {
                Until($"{pair}: the stop did not arrive", () => Cycle(moving: false) is var _ && !Moves);
                return;
            }

            Cycle(moving: false);
            bool hasWatchdog = Test.Rig.Wiring.Devices["dut"].HasWatchdog;
            var (beat, heard, quietSinceNs, quietCycles) = (Test.AtPress.Heartbeat, Served.Wire.Heard, MonotonicClock.NowNs, 0);
            Until($"{pair}: a watchdog was kept fed", () =>
            {
                Cycle(moving: false);
                if (Test.AtPress.Heartbeat != beat || (hasWatchdog && Served.Wire.Heard != heard))
                    (beat, heard, quietSinceNs, quietCycles) = (Test.AtPress.Heartbeat, Served.Wire.Heard, MonotonicClock.NowNs, 0);
                // In cycles too, so that a stalled machine does not pass for silence.
                return ++quietCycles > 10 && MonotonicClock.NowNs - quietSinceNs > WatchdogMs * 1_000_000L;
            });
        }

        public void Dispose() => Test.Dispose();

        private void Until(string complaint, Func<bool> condition)
        {
            for (long endNs = Wait.Long; !condition(); Thread.Sleep(2))
            {
                if (MonotonicClock.NowNs > endNs)
                    Assert.Fail($"{complaint}; {Test.Rig.DescribeFailure()}");
            }
        }

        /// <returns>Whether the read and the write went well.</returns>
        private bool Cycle(bool moving, double patienceMs = 5)
        {
            var read = Test.Rig.Read(Wait.Ms(patienceMs), out _);
            var written = Test.Rig.Write(Wait.Ms(patienceMs), new RigCommand(Ends.Both(moving ? 1 : 0), moving, ++heartbeat));
            return (read, written) == (RigStatus.Ok, RigStatus.Ok);
        }
    }
}
