namespace Stressloop.Plant;

/// <summary>What a simulated press does that no linear model holds.</summary>
/// <param name="FrictionN">On a sliding ram. It takes <see cref="BreakawayFactor"/> times that to start one.</param>
/// <param name="BacklashMm">Play between drive and ram. The ram hangs in it by its weight, until the load lifts it.</param>
/// <param name="StallForceKn">The force at which a valve's flow has fallen to nothing; it falls as the root of the pressure left.</param>
/// <param name="ToolMassKg">Between load cell and specimen, so that the cell also reads its inertia.</param>
public sealed record Nonlinearities(
    double FrictionN = 0, double BacklashMm = 0, double StallForceKn = double.PositiveInfinity, double ToolMassKg = 0)
{
    public const double BreakawayFactor = 1.3;

    public static Nonlinearities None { get; } = new();

    /// <summary>The share of its free flow that a valve gives against this force.</summary>
    internal double FlowShare(double flowMmS, double forceN) =>
        Math.Sqrt(Math.Max(0, 1 - ((flowMmS > 0 ? forceN : -forceN) / (1e3 * StallForceKn))));
}

/// <summary>
/// <see cref="Drive"/> in time, by leapfrog steps, which neither damp a resonance nor feed it. The caller keeps the state. Without nonlinearities,
/// null, dead band and a return gain, a step is linear in state, command and force.
/// </summary>
internal readonly struct DriveMotion(Drive drive, int end, Nonlinearities nonlinearities, double stepS)
{
    public const int StateLength = 6;

    /// <summary>The angle through which the fastest mode may turn in one step.</summary>
    public const double RadiansPerStep = 0.15;

    private const int Opening = 0, OpeningRate = 1, Stretch = 2, Speed = 3, Behind = 4, Sensed = 5;
    private const double Gravity = 9.80665;

    private readonly double gain = drive.VelocityGain.At(end), nullMmS = drive.NullMmS.At(end), deadBandMmS = drive.DeadBandMmS.At(end);
    private readonly double weightN = nonlinearities.BacklashMm > 0 ? Gravity * (drive.Ram?.MassKg ?? 0) : 0;

    public static double SensedMm(ReadOnlySpan<double> state) => state[Sensed];

    /// <summary>What is left of a value outside a band about zero.</summary>
    public static double Beyond(double value, double halfWidth) => value - Math.Clamp(value, -halfWidth, halfWidth);

    /// <summary>Loads the drive's spring as if the ram had carried this force for long.</summary>
    public void Preload(Span<double> state, double forceN)
    {
        if (drive.Ram is { } ram)
            state[Stretch] += ((forceN - weightN) / (1e3 * ram.DriveStiffnessKnMm)) + Math.CopySign(nonlinearities.BacklashMm / 2, forceN - weightN);
    }

    /// <summary>Returns the ram's velocity over the step. A disabled drive is shut off, and holds the ram through its spring.</summary>
    public double Step(Span<double> state, double commandMmS, double forceN, bool enabled)
    {
        double flow = drive.Directed(Beyond(Open(state, enabled ? Demand(state, commandMmS) : 0), gain * deadBandMmS), end);
        if (drive.Ram is { } ram)
        {
            double pushN = Push(ram, state[Stretch]);
            flow *= nonlinearities.FlowShare(flow, pushN);
            state[Speed] = Accelerated(ram, state[Speed], pushN + weightN - forceN);
            state[Stretch] += stepS * (flow - state[Speed] - (enabled ? ram.LeakageMmSPerKn * pushN / 1e3 : 0));
        }
        else
        {
            state[Speed] = flow * nonlinearities.FlowShare(flow, forceN);
        }

        state[Behind] = enabled && drive.PositionLoopPerS > 0 ? state[Behind] + (stepS * ((gain * commandMmS) - state[Speed])) : 0;
        state[Sensed] += stepS * (drive.Ram is { PositionAtMotor: true } ? flow : state[Speed]);
        return state[Speed];
    }

    private double Demand(ReadOnlySpan<double> state, double commandMmS) => drive.PositionLoopPerS > 0
        ? (gain * ((drive.FeedForward * commandMmS) - nullMmS)) + (drive.PositionLoopPerS * state[Behind])
        : gain * (commandMmS - nullMmS);

    /// <summary>The valve's mean opening over the step, as the velocity that it would give.</summary>
    private double Open(Span<double> state, double demandMmS)
    {
        if (drive.FrequencyHz == 0)
            return demandMmS;
        double radS = 2 * Math.PI * drive.FrequencyHz, drag = drive.DampingRatio * radS * stepS;
        double middle = state[Opening] + (stepS / 2 * state[OpeningRate]);
        state[OpeningRate] = ((state[OpeningRate] * (1 - drag)) + (stepS * radS * radS * (demandMmS - middle))) / (1 + drag);
        state[Opening] = middle + (stepS / 2 * state[OpeningRate]);
        return middle;
    }

    private double Push(SprungRam ram, double stretchMm) => 1e3 * ram.DriveStiffnessKnMm * Beyond(stretchMm, nonlinearities.BacklashMm / 2);

    /// <summary>Friction stops a ram but never turns it round, and holds one that is at rest up to the force of breakaway.</summary>
    private double Accelerated(SprungRam ram, double speedMmS, double netN)
    {
        if (speedMmS == 0 && Math.Abs(netN) < Nonlinearities.BreakawayFactor * nonlinearities.FrictionN)
            return 0;
        double perNewton = 1e3 * stepS / ram.MassKg, drag = ram.DampingKnSM * perNewton / 2;
        return Beyond((speedMmS * (1 - drag)) + (perNewton * netN), perNewton * nonlinearities.FrictionN) / (1 + drag);
    }
}
