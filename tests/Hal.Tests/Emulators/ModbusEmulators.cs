using Stressloop.Hal.Modbus;

namespace Stressloop.Hal.Tests.Emulators;

internal sealed class EmulatedPlc : Emulator
{
    public EmulatedPlc(string transport) => Served = new ServedBank(transport, Bank);

    public StandardMapBank Bank { get; } = new();

    public ServedBank Served { get; }

    public override string Keys => $"driver = \"standard-map\"\nurl = \"{Served.Url}\"";

    public override string Signals => "";

    public override void Show(RigReading sample) => Bank.Publish(sample);

    public override RigCommand Amend(RigCommand command) => Bank.Command;

    public override void SetPlugged(bool plugged) => Served.SetPlugged(plugged);

    public override void Dispose() => Served.Dispose();
}

/// <summary>
/// A weight transmitter that gives a magnitude in newtons with its sign in a status bit, and an int16 velocity output beside it.
/// </summary>
internal sealed class EmulatedTransmitter : Emulator
{
    private readonly bool function23;

    public EmulatedTransmitter(string transport, bool function23 = false)
    {
        this.function23 = function23;
        Served = new ServedBank(transport, Registers.Set(5, RegisterKind.Holding, 6, 0, 0, 0).Set(5, RegisterKind.Holding, 20, 0, 0));
    }

    public Registers Registers { get; } = new();

    public ServedBank Served { get; }

    public int FaultBits { get; set; }

    public override string Keys => $$"""
        driver = "modbus"
        url = "{{Served.Url}}"
        unit = 5
        function_23 = {{(function23 ? "true" : "false")}}
        faults = [{ holding = 6, mask = 0x3F }]
        channels.gross = { holding = 7, type = "uint32", sign = { holding = 6, mask = 0x80 } }
        channels.speed = { holding = 20, type = "int16" }
        channels.run = { holding = 21, bit = 3 }
        """;

    public override string Signals => """
        force_left_kn = { channel = "dut.gross", scale = 0.001 }
        velocity_left_mm_s = { channel = "dut.speed", scale = 0.0001 }
        enable = ["dut.run"]
        heartbeat = ["plc.heartbeat"]
        """;

    public override void Show(RigReading sample)
    {
        int newtons = (int)Math.Round(1e3 * Math.Abs(ForceKn(sample)));
        Registers.Set(5, RegisterKind.Holding, 6, FaultBits | (ForceKn(sample) < 0 ? 0x80 : 0), newtons >> 16, newtons);
    }

    public override RigCommand Amend(RigCommand command) =>
        command with { VelocityMmS = new Ends((short)Registers[5, 20] * 0.0001, 0), Enable = Registers[5, 21] == 8 };

    public override void SetPlugged(bool plugged) => Served.SetPlugged(plugged);

    public override void Dispose() => Served.Dispose();
}

/// <summary>
/// A servo drive on unit 1 with the state machine of CiA 402 and Kinco's registers, and an I/O module on unit 2 of the same bus.
/// </summary>
internal sealed class EmulatedDrive : Emulator
{
    public const int Control = 0x3100, Status = 0x3200, Mode = 0x3500, Position = 0x3700, Velocity = 0x6F00, Watchdog = 0x2010;
    public const int Disabled = 0x240, Ready = 0x221, SwitchedOn = 0x223, Running = 0x227, QuickStopping = 0x207, Faulted = 0x208;
    public const double MmSPerUnit = 6.1035e-7;

    private int lastControl;

    public EmulatedDrive(string transport = "rtu")
    {
        foreach (int address in (int[])[Control, Mode, Watchdog, Position, Position + 1, Velocity, Velocity + 1])
            Registers.Set(1, RegisterKind.Holding, address, 0);
        Registers.Set(2, RegisterKind.Holding, 0, 0).Set(2, RegisterKind.Input, 0, 0).Written = OnWrite;
        State = Disabled;
        Served = new ServedBank(transport, Registers);
    }

    public Registers Registers { get; } = new();

    public ServedBank Served { get; }

    public List<int> ControlWords { get; } = [];

    /// <summary>As with quick-stop option codes 5 to 8.</summary>
    public bool StaysInQuickStop { get; set; }

    public bool ForgetsWatchdog { get; set; }

    /// <summary>While set, it stays switched on when told to run, as a drive does that is releasing its brake.</summary>
    public bool IsSlow { get; set; }

    /// <summary>The encoder's count where the ram's position is 0.</summary>
    public int CountAtZero { get; set; }

    public int State { get => Registers[1, Status]; set => Registers.Set(1, RegisterKind.Holding, Status, value); }

    public override string Keys => $$"""
        driver = "cia402"
        url = "{{Served.Url}}"
        control_word = 0x3100
        status_word = 0x3200
        mode = 0x3500
        target_velocity = 0x6F00
        actual_position = 0x3700
        order = "cdab"
        watchdog = { holding = 0x2010, value = 100 }
        """;

    public override string Signals => """
        position_left_mm = { channel = "dut.position", scale = 1e-5 }
        velocity_left_mm_s = { channel = "dut.velocity", scale = 6.1035e-7 }
        """;

    public override void Show(RigReading sample)
    {
        int counts = CountAtZero + (int)Math.Round(sample.PositionMm.Left * 1e5);
        Registers.Set(1, RegisterKind.Holding, Position, counts, counts >> 16)
            .Set(2, RegisterKind.Input, 0, sample.StopCircuitClosed ? 1 : 0);
    }

    public override RigCommand Amend(RigCommand command) => new(
        new Ends((Registers[1, Velocity] | (Registers[1, Velocity + 1] << 16)) * MmSPerUnit, 0),
        State == Running && Registers[1, Mode] == 3,
        (ushort)(command.Heartbeat + Registers[2, 0]));

    public override void SetPlugged(bool plugged) => Served.SetPlugged(plugged);

    public override void Dispose() => Served.Dispose();

    private void OnWrite(int unit, int address)
    {
        if (address == Watchdog && ForgetsWatchdog)
            Registers.Set(1, RegisterKind.Holding, Watchdog, 0);
        if (unit != 1 || address != Control)
            return;
        int word = Registers[1, Control];
        ControlWords.Add(word);
        State = (State, word) switch
        {
            (Faulted, _) => (word & ~lastControl & 0x80) != 0 ? Disabled : Faulted,
            _ when (word & 2) == 0 => Disabled,
            (Running or QuickStopping, 0x02) when StaysInQuickStop => QuickStopping,
            (_, 0x02) => Disabled,
            (not QuickStopping, 0x06) => Ready,
            (Ready or Running, 0x07) => SwitchedOn,
            (SwitchedOn, 0x0F) when !IsSlow => Running,
            _ => State,
        };
        lastControl = word;
    }
}
