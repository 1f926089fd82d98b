using System.Text.Json.Serialization;
using MathNet.Numerics;
using Stressloop.Hal;

namespace Stressloop.Plant;

/// <summary>
/// A real drive: a valve or a motor that answers in second order, perhaps inside a position loop, and that moves the ram through a spring.
/// Two rams have the same dynamics, and each its own gain, null and dead band.
/// </summary>
public sealed record Drive
{
    /// <summary>Real over commanded velocity, in free air and in the loading direction.</summary>
    public Ends VelocityGain { get; init; } = Ends.Both(1);

    /// <summary>The same when backing off, as on a differential cylinder; null if it does not differ. A position loop hides the difference.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Ends? ReturnVelocityGain { get; init; }

    /// <summary>The command at which the valve is shut. A position loop hides it.</summary>
    public Ends NullMmS { get; init; }

    /// <summary>How far from the null, either way, the command must be for any flow. A position loop hides it.</summary>
    public Ends DeadBandMmS { get; init; }

    /// <summary>The natural frequency of the spool or of the motor's velocity loop; 0 for one that answers at once.</summary>
    public double FrequencyHz { get; init; }

    public double DampingRatio { get; init; } = 0.7;

    /// <summary>The gain of a loop that holds the ram to the sum of its commands; 0 for none.</summary>
    public double PositionLoopPerS { get; init; }

    /// <summary>The share of the command that such a loop passes straight to the valve.</summary>
    public double FeedForward { get; init; } = 1;

    /// <summary>Null for a ram that is fixed to its drive.</summary>
    public SprungRam? Ram { get; init; }

    /// <summary>The same drive with a valve or motor that gives this many times the velocity.</summary>
    public Drive Amplified(double factor) => PositionLoopPerS > 0
        ? this with { PositionLoopPerS = factor * PositionLoopPerS, FeedForward = factor * FeedForward }
        : this with { VelocityGain = factor * VelocityGain, ReturnVelocityGain = factor * ReturnVelocityGain };

    /// <summary>The velocity that an opening of the valve gives, from the one that it would give in the loading direction.</summary>
    internal double Directed(double flowMmS, int end) =>
        flowMmS < 0 && ReturnVelocityGain is { } back ? flowMmS * back.At(end) / VelocityGain.At(end) : flowMmS;

    /// <summary>How long a free ram trails a slow command.</summary>
    public double LagS()
    {
        double valve = FrequencyHz > 0 ? DampingRatio / (Math.PI * FrequencyHz) : 0;
        double loop = PositionLoopPerS > 0 ? Math.Max(0, 1 - FeedForward) / PositionLoopPerS : 0;
        return valve + loop + (Ram is null ? 0 : Ram.DampingKnSM / (1e3 * Ram.DriveStiffnessKnMm));
    }

    /// <summary>
    /// The linear response, for a velocity gain of 1. The valve gives v = u / d, with d = 1 + 2ζs/ω + s²/ω². The spring passes on
    /// v − w = E P, with E = s/K + leakage. The ram obeys (m s + c) w = P − F. A position loop replaces u by f u + K_p (u − w) / s.
    /// </summary>
    internal DriveResponse Response()
    {
        Polynomial one = new([1.0]);
        double perRadS = FrequencyHz > 0 ? 1 / (2 * Math.PI * FrequencyHz) : 0;
        var valve = FrequencyHz > 0 ? new Polynomial(1, 2 * DampingRatio * perRadS, perRadS * perRadS) : one;
        var spring = Ram is null ? new Polynomial([0.0]) : new Polynomial(Ram.LeakageMmSPerKn / 1e3, 1 / (1e3 * Ram.DriveStiffnessKnMm));
        var mass = Ram is null ? one : one + (spring * new Polynomial(Ram.DampingKnSM, Ram.MassKg / 1e3));
        Polynomial perCommand = one, denominator = valve * mass, perNewton = valve * spring;
        if (PositionLoopPerS > 0)
        {
            var slow = new Polynomial(0, 1 / PositionLoopPerS);
            (perCommand, denominator, perNewton) = (one + (FeedForward * slow), one + (slow * denominator), slow * perNewton);
        }

        return Ram is { PositionAtMotor: true }
            ? new DriveResponse(denominator, perCommand, perNewton, mass * perCommand, (mass * perNewton) - (spring * denominator))
            : new DriveResponse(denominator, perCommand, perNewton, perCommand, perNewton);
    }
}

/// <summary>A ram's mass on the oil column or the screw.</summary>
/// <param name="DriveStiffnessKnMm">Of that spring.</param>
/// <param name="MassKg">All that moves with the ram.</param>
/// <param name="DampingKnSM">The viscous drag on the ram.</param>
/// <param name="LeakageMmSPerKn">The velocity that is lost past the piston.</param>
/// <param name="PositionAtMotor">Whether the position is read before the spring, as by a motor's encoder.</param>
public sealed record SprungRam(
    double DriveStiffnessKnMm, double MassKg, double DampingKnSM, double LeakageMmSPerKn = 0, bool PositionAtMotor = false)
{
    /// <summary>The ram's resonance against a load of this stiffness.</summary>
    public double ResonanceRadS(double loadKnMm) => Math.Sqrt(1e6 * (DriveStiffnessKnMm + loadKnMm) / MassKg);
}

/// <summary>
/// The ram's velocity is (PerCommand · u − PerNewton · F) / Denominator, and the position sensor sees the same with the other two. All five
/// are polynomials in s.
/// </summary>
internal sealed record DriveResponse(
    Polynomial Denominator, Polynomial PerCommand, Polynomial PerNewton, Polynomial SensedPerCommand, Polynomial SensedPerNewton);
