using Stressloop.Controller.Plans;
using Stressloop.Hal;
using static Stressloop.Controller.Tests.Strokes.Chance.RandomPlans;

namespace Stressloop.Controller.Tests.Strokes.Chance;

/// <summary>Lagging rams, a furnace, and a specimen that flows above its yield stress, with one thing at a time wrong with them.</summary>
internal sealed class RandomPress(Random random, ControlPlan rig)
{
    private const double ShareOfLag = 0.3;

    private readonly int enablingCycles = random.Next(2) * 15;
    private Ends velocityMmS;
    private double contactMm = GapMm, formedMm, yieldMpa = 40, temperatureC = 20, zeroMpa, size;
    private int enabledCycles, cyclesLeft, cycles;
    private RigFault fault;
    private RigReading sample;

    private enum RigFault
    {
        None,
        StopCircuit,
        DriveFault,
        ReadFails,
        WriteFails,
        CounterStands,
        SlowSamples,
        WildStress,
        WildPosition,
        PositionJump,
        ZeroJump,
        OneCellOff,
        CellFreezes,
        CellClips,
        CellRings,
        DriveGain,
        Fracture,
        Extensometer,
        Thermocouple,
        Heat,
        Stalls,
    }

    /// <summary>Where the rams really are.</summary>
    public Ends PositionMm { get; private set; }

    public RigStatus ReadStatus => fault == RigFault.ReadFails ? (RigStatus)(int)(6 * size) : RigStatus.Ok;

    public RigStatus WriteStatus => fault == RigFault.WriteFails ? (RigStatus)(int)(6 * size) : RigStatus.Ok;

    private double StressMpa => fault == RigFault.Fracture ? 0 : Math.Max(0, PositionMm.Left + PositionMm.Right - contactMm - formedMm) / MmPerMpa;

    public static double Wild(Random random, double scale) => random.Next(8) switch
    {
        0 => random.Next(4) switch { 0 => double.NaN, 1 => double.PositiveInfinity, 2 => double.NegativeInfinity, _ => 1e308 },
        _ => scale * ((2 * random.NextDouble()) - 1),
    };

    /// <summary>Takes the rams back and puts in a new specimen, which may be missing or of the wrong size.</summary>
    public void Load()
    {
        (PositionMm, velocityMmS, formedMm) = (Ends.Zero, Ends.Zero, 0);
        contactMm = random.Next(10) == 0 ? 0.1 + (1.2 * random.NextDouble()) : GapMm;
        (yieldMpa, zeroMpa) = (20 + (200 * random.NextDouble()), 4 * (random.NextDouble() - 0.5));
    }

    public void Break() =>
        (fault, size, cyclesLeft) = ((RigFault)random.Next(1, (int)RigFault.Stalls + 1), random.NextDouble(), random.Next(3) == 0 ? 1 : random.Next(800));

    public int MissedCycles() => fault == RigFault.Stalls && random.Next(8) == 0 ? random.Next(14) : 0;

    public RigReading Read()
    {
        fault = cyclesLeft-- > 0 ? fault : RigFault.None;
        if (fault == RigFault.CounterStands || (fault == RigFault.SlowSamples && ++cycles % 6 != 0))
            return sample;

        double noiseMpa = 0.3 * (random.NextDouble() - 0.5), stressMpa = StressMpa;
        var healthy = new RigReading(Ends.Both(stressMpa + zeroMpa + noiseMpa), PositionMm, true, true, (ushort)(sample.SampleCounter + 1))
        {
            AwaitsEnable = enabledCycles < enablingCycles,
            ExtensionMm = (formedMm + (stressMpa * MmPerMpa / 2)) * GaugeMm / LengthMm,
            TemperatureC = temperatureC,
        };
        return sample = fault == RigFault.None ? healthy : Spoil(healthy);
    }

    public void Follow(in RigCommand command)
    {
        enabledCycles = command.Enable ? enabledCycles + 1 : 0;
        var asked = rig.Compensation?.Velocity(command.VelocityMmS).Only(rig.Law.Driven) ?? command.VelocityMmS;
        double gain = enabledCycles < Math.Max(1, enablingCycles) ? 0 : fault == RigFault.DriveGain ? (5 * size) - 1 : 1;
        velocityMmS += ShareOfLag * ((gain * asked) - velocityMmS);

        // Decaying for ever would end in numbers that the processor is slow at.
        velocityMmS = Math.Abs(velocityMmS.Left) + Math.Abs(velocityMmS.Right) < 1e-12 ? Ends.Zero : velocityMmS;
        PositionMm += PeriodS * velocityMmS;
        formedMm += PeriodS * 0.07 * Math.Max(0, StressMpa - yieldMpa);
        temperatureC += 0.05 * ((command.FurnaceC ?? 20) - temperatureC);
    }

    private RigReading Spoil(in RigReading healthy) => fault switch
    {
        RigFault.StopCircuit => healthy with { StopCircuitClosed = false },
        RigFault.DriveFault => healthy with { DrivesReady = false },
        RigFault.ReadFails when ReadStatus != RigStatus.Ok => new RigReading { SawStopCircuitOpen = random.Next(200) == 0 },
        RigFault.WildStress => healthy with { StressMpa = new Ends(Wild(random, 300), Wild(random, 300)) },
        RigFault.WildPosition => healthy with { PositionMm = new Ends(Wild(random, 3), Wild(random, 3)) },
        RigFault.PositionJump => healthy with { PositionMm = Ends.Both(rig.Limits.StrokeMm * (size < 0.5 ? -1 : 1)) + (0.01 * PositionMm) },
        RigFault.ZeroJump => healthy with { StressMpa = healthy.StressMpa + Ends.Both(2000 * Math.Pow(size - 0.5, 3)) },
        RigFault.OneCellOff => healthy with { StressMpa = healthy.StressMpa + new Ends(0, 60 * (size - 0.5)) },
        RigFault.CellFreezes => healthy with { StressMpa = sample.StressMpa },
        RigFault.CellClips => healthy with { StressMpa = Ends.Both(Math.Min(StressMpa, 15 + (20 * size)) + (0.3 * random.NextDouble())) },
        RigFault.CellRings => healthy with { StressMpa = healthy.StressMpa + Ends.Both(cyclesLeft / 4 % 2 * 30 * size) },
        RigFault.Extensometer => healthy with { ExtensionMm = size < 0.5 ? sample.ExtensionMm : Wild(random, 1) },
        RigFault.Thermocouple => healthy with { TemperatureC = Wild(random, 4000) },
        RigFault.Heat => healthy with { TemperatureC = temperatureC + (300 * (size - 0.5)) },
        _ => healthy,
    };
}
