using Stressloop.Hal.Devices;
using Stressloop.Hal.Links;
using Stressloop.Hil.Terminals;

namespace Stressloop.Hal.Tests.Emulators;

internal enum FrameFate
{
    Arrives,
    LostGoing,
    LostComing,

    /// <summary>Its reply comes only with that of the next frame.</summary>
    Late,
}

/// <summary>Joins a master to simulated slaves in memory. A reply is there as soon as its frame is sent, so a busy machine loses none.</summary>
internal sealed class MemoryCable(SimulatedLine line)
{
    private long skippedNs;

    /// <summary>Held while a frame passes. A test holds it to touch the slaves.</summary>
    public Lock Gate { get; } = new();

    public Func<FrameFate> Fate { get; set; } = () => FrameFate.Arrives;

    public Board Board => Board.OfThisMachine with { OpenEthernet = Open };

    public IFramePort Open(string name, byte sender) => new Port(this);

    /// <summary>Lets time pass for the slaves alone.</summary>
    public void Skip(double seconds)
    {
        lock (Gate)
            line.Advance(MonotonicClock.NowNs + (skippedNs += (long)(seconds * 1e9)));
    }

    private bool Pass(Span<byte> frame, out FrameFate fate)
    {
        lock (Gate)
        {
            Skip(0);
            fate = Fate();
            return fate != FrameFate.LostGoing && line.Pass(frame) && fate != FrameFate.LostComing;
        }
    }

    private sealed class Port(MemoryCable cable) : IFramePort
    {
        private const int Slots = 4;

        private readonly byte[][] frames = [.. Enumerable.Range(0, Slots).Select(_ => new byte[1514])];
        private readonly int[] lengths = new int[Slots];
        private long sent, arrived, taken;

        public void Send(ReadOnlySpan<byte> frame)
        {
            var slot = frames[sent % Slots].AsSpan(0, lengths[sent % Slots] = frame.Length);
            frame.CopyTo(slot);
            if (!cable.Pass(slot, out var fate))
                return;
            sent++;
            (arrived, taken) = (fate == FrameFate.Late ? arrived : sent, Math.Max(taken, sent - Slots + 1));
        }

        public int Receive(Span<byte> buffer, long deadlineNs)
        {
            if (taken >= arrived)
                return 0;
            frames[taken % Slots].CopyTo(buffer);
            return lengths[taken++ % Slots];
        }

        public void Dispose()
        {
        }
    }
}

/// <summary>A CiA 402 drive that wakes set up for positions at 2 ms, to run on when its master falls silent, and with a lazy quick stop.</summary>
internal sealed class SimulatedDrive(SlaveModel? model = null) : SimulatedSlave(model ?? Usual)
{
    private const int Disabled = 0x40, Ready = 0x21, On = 0x23, Running = 0x27, Fault = 0x08;

    private int phase = Disabled;
    private long lastControl;

    public static SlaveModel Usual { get; } = new(
        "SD1", 0x402,
        new(0x1600, true, 0x60400010, 0x607A0020), new(0x1601, false, 0x60400010, 0x60FF0020, 0x60600008),
        new(0x1A00, true, 0x60410010, 0x60640020), new(0x1A01, false, 0x60410010, 0x60640020, 0x60610008, 0x603F0010))
    {
        Vendor = 0xFFFFFE,
        CanMap = true,
        NeedsSync0 = true,
        Settings = [(0x100000, 4, 0x20192), (0x600700, 2, 0), (0x606000, 1, 8), (0x608500, 4, 10), (0x60C201, 1, 2), (0x60C202, 1, 0xFD)],
    };

    public bool HasTorque => phase == Running && (State == Op || Objects[0x600700] == 0);

    public long Velocity => HasTorque && Objects[0x606000] == 9 ? Objects.Signed(0x60FF00) : 0;

    public void Measure(double counts)
    {
        (Objects[0x606400], Objects[0x604100], Objects[0x606100]) = ((long)Math.Round(counts), phase, Objects[0x606000]);
        Publish();
    }

    public void Fail(int code)
    {
        (phase, Objects[0x603F00]) = (Fault, code);
        Measure(Objects[0x606400]);
    }

    protected override int Objection(int state) =>
        state == SafeOp && Chip.Pulses && BitConverter.ToUInt32(Chip.Memory, 0x9A0) != Objects[0x60C201] * Math.Pow(10, 9 + Objects.Signed(0x60C202))
            ? 0x35
            : base.Objection(state);

    protected override void Commanded()
    {
        long control = Objects[0x604000];
        phase = phase == Fault ? (control & ~lastControl & 0x80) != 0 ? Disabled : Fault : (control & 0x0F, phase) switch
        {
            (0x06, _) => Ready,
            (0x07, not Disabled) => On,
            (0x0F, On or Running) => Running,
            _ => Disabled,
        };
        lastControl = control;
        Measure(Objects[0x606400]);
    }
}

/// <summary>One slave behind a coupler.</summary>
internal abstract class EmulatedSlave : Emulator
{
    private readonly SimulatedLine line;

    protected EmulatedSlave(SimulatedSlave slave)
    {
        Slave = slave;
        line = new SimulatedLine([new SimulatedSlave(TerminalModels.Coupler).Chip, slave.Chip]);
        Cable = new MemoryCable(line);
    }

    public MemoryCable Cable { get; }

    protected SimulatedSlave Slave { get; }

    public override string Blame => "EtherCAT on memory: ";

    protected static string Place => "interface = \"memory\"\nposition = 1\nwatchdog_ms = 6000";

    public override void SetPlugged(bool plugged)
    {
        lock (Cable.Gate)
            line.SetBroken(1, !plugged);
    }

    public override void Dispose()
    {
    }
}

/// <summary>A slave of no known make, with a force in newtons and a velocity. Its outputs are zero outside OP.</summary>
internal sealed class EmulatedIoSlave(SimulatedSlave slave) : EmulatedSlave(slave)
{
    public EmulatedIoSlave()
        : this(new SimulatedSlave(new SlaveModel("IO1", 1, new(0x1600, true, 0x70000101, 3, 0x70001110), new(0x1A00, true, 0x60001120)) { Vendor = 0xFFFFFE }))
    {
    }

    public override string Keys => $$"""
        driver = "ethercat"
        {{Place}}
        safe_on_watchdog = true
        channels.force = { object = "6000:11", type = "float32" }
        channels.speed = { object = "7000:11", type = "int16" }
        channels.run = { object = "7000:01", type = "bit" }
        """;

    public override string Signals => """
        force_left_kn = { channel = "dut.force", scale = 1e-3 }
        velocity_left_mm_s = { channel = "dut.speed", scale = -1e-4 }
        enable = ["dut.run"]
        """;

    public override void Show(RigReading sample)
    {
        lock (Cable.Gate)
        {
            Slave.Objects[0x600011] = BitConverter.SingleToUInt32Bits((float)(1e3 * ForceKn(sample)));
            Slave.Publish();
        }
    }

    public override RigCommand Amend(RigCommand command) => command with
    {
        VelocityMmS = new Ends(Slave.State == 8 ? -1e-4 * Slave.Objects.Signed(0x700011) : 0, 0),
        Enable = Slave.State == 8 && Slave.Objects[0x700001] != 0,
    };
}

internal sealed class EmulatedEtherCatDrive(SimulatedDrive drive) : EmulatedSlave(drive)
{
    public EmulatedEtherCatDrive()
        : this(new SimulatedDrive())
    {
    }

    public SimulatedDrive Drive => (SimulatedDrive)Slave;

    public override string Keys => $"driver = \"ethercat-cia402\"\n{Place}";

    public override string Signals => """
        position_left_mm = { channel = "dut.position", scale = 1e-5 }
        velocity_left_mm_s = { channel = "dut.velocity", scale = 1e-5 }
        """;

    public override void Show(RigReading sample)
    {
        lock (Cable.Gate)
            Drive.Measure(1e5 * sample.PositionMm.Left);
    }

    public override RigCommand Amend(RigCommand command) => command with { VelocityMmS = new Ends(1e-5 * Drive.Velocity, 0), Enable = Drive.HasTorque };
}
