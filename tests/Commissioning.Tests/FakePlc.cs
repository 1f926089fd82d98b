using Stressloop.Hal;
using Stressloop.Hal.Modbus;
using Stressloop.Plant;
using Stressloop.Rigs;
using Stressloop.Setup;
using Stressloop.Support;

namespace Stressloop.Commissioning.Tests;

/// <summary>
/// The simulated press on the standard map, with wires that a test can swap. It steps once for each command, so a stall changes little.
/// </summary>
internal sealed class FakePlc : IDisposable
{
    public const string Steel = """
        format = 1
        specimen = { length_mm = 15, area_mm2 = 100, modulus_mpa = 100000, density_kg_m3 = 7600 }
        material = { model = "linear", slope_per_s = 0 }
        control = { target_stress_mpa = 70, period_us = 2000 }
        rig = { driven = "left", delay_cycles = 2, actuator_lag_ms = 5, frame_stiffness_kn_mm = 300, frame_damping_kn_s_m = 20 }
        limits = { stress_mpa = 120, velocity_mm_s = 2, acceleration_mm_s2 = 500, stroke_mm = 4 }
        safety = { stale_ms = 2000, max_missed_cycles = 1000, max_missed_percent = 95 }
        press = { stress_noise_mpa = 0.03, position_noise_mm = 0.0001, start_offset_percent = -50 }

        """;

    private readonly ModbusServer server;

    public FakePlc()
    {
        Press = PressFactory.CreateRig(RigConfig.Parse(Steel, "steel.toml"));
        server = new ModbusServer(ModbusEndpoint.Parse("modbus-tcp://127.0.0.1:0"), Bank);
        Bank.Commanded = command => Press.Write(0, command with { VelocityMmS = Drive(command.VelocityMmS) });
        server.Hears = _ => Publish();
        server.Start();
        Config = Scratch.Write("rig.toml", $"{Steel}[hal.devices.plc]\ndriver = \"standard-map\"\nurl = \"{Url}\"\n");
    }

    public Scratch Scratch { get; } = new();

    public StandardMapBank Bank { get; } = new();

    public SimulatedRig Press { get; }

    public string Url => $"{server.Endpoint}";

    public string Config { get; }

    public Func<Ends, Ends> Drive { get; set; } = velocity => velocity;

    public Func<RigReading, RigReading> Sensors { get; set; } = reading => reading;

    private ushort Requests { get; set; }

    public void AssertStopped() => Assert.Equal((Ends.Zero, false), (Bank.Command.VelocityMmS, Bank.Command.Enable));

    public void Dispose()
    {
        server.Dispose();
        Scratch.Dispose();
    }

    /// <summary>Until the first command the counter runs with the requests, and from then on with the press.</summary>
    private bool Publish()
    {
        Press.Read(0, out var reading);
        Bank.Publish(Sensors(Bank.Writes == 0 ? reading with { SampleCounter = ++Requests } : reading));
        return true;
    }
}
