using NLog;
using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Hal.Drivers;
using Stressloop.Hal.Modbus;
using Stressloop.Harness;
using Stressloop.Launch.Verdicts;
using Stressloop.Recording;
using Stressloop.Runtime.Host;
using Stressloop.Runtime.Loop;
using Stressloop.Support;

namespace Stressloop.Runtime.Tests;

/// <summary>However the controller ends, the rams do not keep their last velocity.</summary>
[Collection("real time")]
public sealed class ExitTests
{
    // A long period, so that the bus fits it on any machine.
    private static readonly string Slow = Configs.Steel + "period_us = 5000\n";

    [Theory]
    [InlineData("TERM")]
    [InlineData("INT")]
    public void A_signal_leaves_zero_velocity_and_disabled_drives(string signal)
    {
        var bank = new StandardMapBank();
        var reading = new RigReading(Ends.Both(50), Ends.Zero, StopCircuitClosed: true, DrivesReady: true, 0);
        bank.Publish(reading);
        bank.Commanded = command => bank.Publish(reading with { SampleCounter = command.Heartbeat });
        using var server = new ModbusServer(ModbusEndpoint.Parse("modbus-tcp://127.0.0.1:0"), bank).Start();
        using var site = new Site(Slow);

        using var run = new Child(Child.Program, ["run", site.Config, "--connect", server.Endpoint.ToString(), "--start"], site.Environment);
        run.WaitUntil(() => bank.Command is { Enable: true, VelocityMmS.Left: > 0.09 }, "motion");
        run.Signal(signal);
        Assert.Equal(0, run.Finish().ExitCode);
        Assert.Equal((Ends.Zero, false), (bank.Command.VelocityMmS, bank.Command.Enable));
    }

    [Fact]
    public void A_final_stop_that_is_not_confirmed_ends_with_status_3()
    {
        var bank = new StandardMapBank();
        var reading = new RigReading(Ends.Both(50), Ends.Zero, StopCircuitClosed: true, DrivesReady: true, 0);
        bank.Publish(reading);
        bank.Commanded = command => bank.Publish(reading with { SampleCounter = command.Heartbeat });
        using var server = new ModbusServer(ModbusEndpoint.Parse("modbus-tcp://127.0.0.1:0"), new DeafToTheFinalStop(bank)).Start();
        using var site = new Site(Slow);

        var run = site.Run("run", site.Config, "--connect", $"{server.Endpoint}", "--duration", "0.1", "--json");

        Assert.Equal((3, false, 0), (run.ExitCode, run.Json.GetProperty("stopped").GetBoolean(), run.Json.GetProperty("trips").GetInt32()));
    }

    [Fact]
    public void A_killed_controller_had_the_rig_to_itself_and_leaves_a_press_that_stops_and_a_recording_that_opens()
    {
        using var site = new Site(Slow);
        string url = $"modbus-tcp://127.0.0.1:{Child.FreePort()}";
        var plant = site.Start("plant", site.Config, "--listen", url, "--json");
        plant.WaitFor("Serving");
        var (run, client) = site.Controller("State: ready", "--connect", url);
        Assert.Contains("in use by another", site.Run("run", site.Config, "--connect", url).Errors, StringComparison.Ordinal);
        Assert.Equal(ControlState.Running, client.Start().State);
        run.WaitUntil(
            () => new RecordingReader(Path.Combine(site.State, "recordings")).Cycles().Count(cycle => cycle.Record.Enable) > 20,
            "recorded cycles");

        run.Signal("KILL");
        using (var observer = StandardMapDriver.Connect(ModbusEndpoint.Parse(url)))
            plant.WaitUntil(
                () => observer.Read(MonotonicClock.NowNs + 1_000_000_000, out var now) == RigStatus.Ok && !now.DrivesReady,
                "the press stop");
        plant.Signal("TERM");
        Assert.Equal(1, plant.Finish().Json.GetProperty("watchdog_stops").GetInt32());

        var reader = new RecordingReader(Path.Combine(site.State, "recordings"));
        Assert.True(Replay.Run(reader.Cycles(), Fingerprint.Build).Identical);
        Assert.Contains("cut short", Assert.Single(reader.Notes), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(true, Fault.Watchdog)]
    [InlineData(false, Fault.InternalError)]
    public void A_loop_that_hangs_or_throws_is_stopped_and_its_last_seconds_are_kept(bool hangs, Fault fault)
    {
        using var scratch = new Scratch();
        using var rig = new FailingRig(hangs);
        var options = new ControllerHostOptions
        {
            Revision = new VirtualRun(Configs.Steel, 1).Revision,
            StateFolder = scratch.Folder,
            SocketPath = scratch.PathOf("control.sock"),
            Run = new RunOptions { StartByItself = true },
        };
        using var host = new ControllerHost(rig, options, LogManager.CreateNullLogger());
        var summary = host.Run();
        Assert.Equal((ControlState.Tripped, fault, true), (summary.State, summary.Fault, rig.WasStopped));
        Assert.Equal(summary.Cycles, new RecordingReader(summary.TripRecording!).Cycles().Count());
    }

    [Fact]
    public void A_final_stop_that_outlasts_the_watchdog_is_no_hang()
    {
        using var scratch = new Scratch();
        using var rig = new BrakingRig();
        var options = new ControllerHostOptions
        {
            Revision = new VirtualRun(Configs.Steel, 1).Revision,
            StateFolder = scratch.Folder,
            SocketPath = scratch.PathOf("control.sock"),
            Run = new RunOptions { DurationS = 0.005 },
            WatchdogS = 0.5,
        };
        using var host = new ControllerHost(rig, options, LogManager.CreateNullLogger());

        var summary = host.Run();

        Assert.Equal((1, true), (rig.Stops, summary.Stopped));
        Assert.NotEqual(Fault.Watchdog, summary.Fault);
    }

    /// <summary>Only the final stop, and the command before the first cycle, have a heartbeat of 0.</summary>
    private sealed class DeafToTheFinalStop(StandardMapBank bank) : IRegisterBank
    {
        public bool Serves(byte unit) => bank.Serves(unit);

        public ModbusRefusal Read(byte unit, RegisterKind kind, int address, Span<ushort> words) => bank.Read(unit, kind, address, words);

        public ModbusRefusal Write(byte unit, int address, ReadOnlySpan<ushort> words) =>
            words[StandardMap.Heartbeat] == 0 && bank.Command.Heartbeat != 0 ? ModbusRefusal.DeviceFailure : bank.Write(unit, address, words);
    }

    private sealed class BrakingRig : IRig
    {
        private ushort counter;
        private int stops;

        public int Stops => stops;

        public IReadOnlyList<string> Resources => [];

        public RigStatus Read(long deadlineNs, out RigReading reading)
        {
            reading = new RigReading(Ends.Zero, Ends.Zero, true, true, ++counter);
            return RigStatus.Ok;
        }

        public RigStatus Write(long deadlineNs, in RigCommand command) => RigStatus.Ok;

        public bool Stop()
        {
            Interlocked.Increment(ref stops);
            Thread.Sleep(1200);
            return true;
        }

        public string DescribeFailure() => "";

        public void Dispose()
        {
        }
    }

    private sealed class FailingRig(bool hangs) : IRig
    {
        private readonly TaskCompletionSource released = new();
        private ushort counter;

        public bool WasStopped { get; private set; }

        public IReadOnlyList<string> Resources => [];

        public RigStatus Read(long deadlineNs, out RigReading reading)
        {
            reading = new RigReading(Ends.Both(60), Ends.Zero, true, true, ++counter);
            if (counter < 20)
                return RigStatus.Ok;
            if (hangs)
                released.Task.Wait();
            throw new InvalidOperationException("A driver's bug.");
        }

        public RigStatus Write(long deadlineNs, in RigCommand command) => RigStatus.Ok;

        public bool Stop() => WasStopped = true;

        public string DescribeFailure() => "";

        public void Dispose() => released.SetResult();
    }
}
