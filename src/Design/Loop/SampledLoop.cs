using System.Numerics;
using Stressloop.Hal;
using Stressloop.Plant;

namespace Stressloop.Design.Loop;

/// <summary>
/// The characteristic function Φ of the loop as deployed. Φ(s) = 0 exactly when z = e^(sT) is an eigenvalue of one cycle.
/// <para>
/// Sampling folds every frequency onto the strip |Im s| ≤ π/T, so the held and sampled plant is a sum over aliases s_k = s + 2πik/T:
/// P(z) = (1 − 1/z)/T · Σ_k H(s_k)/s_k, with H the continuous response from command to reading. Then Φ = det(I + z^(−d) P C) times the
/// denominators of everything in it. That leaves no poles, so that no pole can mask a zero, and it keeps the modes that the rams cannot
/// reach or the sensors cannot see. The sum runs over |k| ≤ <see cref="Aliases"/>; <see cref="HighModes"/> bounds what lies beyond.
/// </para>
/// <para>A loop on a <see cref="LengthSensor"/> has one input and one output, and the same denominators besides its own.</para>
/// </summary>
internal sealed class SampledLoop
{
    private readonly WaveGuide sliced, averaged;
    private readonly double period, transitS, actuatorLagS, sensorLagS, fractionS, filterPole;
    private readonly int delay, slicedAliases;
    private readonly Ends gain, driven, feedthrough;
    private readonly RigEnd left, right;
    private readonly double[] scales;
    private readonly LengthSensor? length;
    private readonly bool lengthIsAState;

    public SampledLoop(LoopCase loop, int aliases)
    {
        var (bar, rig) = (loop.Specimen.Bar, loop.Rig);
        (Case, Aliases, period, transitS) = (loop, aliases, loop.PeriodS, bar.TransitS);
        sliced = new WaveGuide(loop.Specimen, TopOf(loop, aliases));
        averaged = sliced.Averaged();
        slicedAliases = (int)Math.Min(aliases, (sliced.FinestRadS * period / (2 * Math.PI)) + 0.5);
        (left, right) = (new RigEnd(rig, 0, bar.AreaMm2), new RigEnd(rig, 1, bar.AreaMm2));
        actuatorLagS = rig.ActuatorLagMs / 1e3;
        sensorLagS = rig.SensorLagMs / 1e3;
        // Two equal lags are a double pole; parting them by 0.01 % spares a special case.
        if (Math.Abs(sensorLagS - actuatorLagS) < 1e-4 * actuatorLagS)
            sensorLagS = actuatorLagS * (1 + 1e-4);
        delay = rig.DelayCycles + (int)(loop.ExtraDelayS / period);
        fractionS = Math.Max(0, loop.ExtraDelayS - ((delay - rig.DelayCycles) * period));
        filterPole = loop.Gains.FilterTimeS > 0 ? Math.Exp(-period / loop.Gains.FilterTimeS) : 0;
        gain = loop.Gains.Proportional.Only(rig.Driven);
        driven = Ends.Both(1).Only(rig.Driven);
        (length, lengthIsAState) = (loop.Gains.Length, loop.Gains.Length?.IsAState(loop) ?? false);
        feedthrough = loop.Specimen.IsAbsent ? Ends.Zero : new Ends(left.InstantStress(bar.ImpedanceAt(0)), right.InstantStress(bar.ImpedanceAt(1)));

        // The specimen is passive but for its slope, so no mode of the open loop grows faster than the largest slope.
        // A position loop can be unstable by itself, but not much faster than its own gain.
        double positionLoop = rig.Drive is { } drive ? drive.PositionLoopPerS * Math.Max(2, 1 / drive.DampingRatio) : 0;
        OpenLoopBound = Math.Max(positionLoop, loop.Specimen.SlopePerS.Max());
        scales = new double[(2 * aliases) + 1];
        for (int k = 0; k <= aliases; k++)
        {
            var far = new Complex(OpenLoopBound + (1 / period), k * 2 * Math.PI / period);
            scales[aliases + k] = scales[aliases - k] = 1 / MechanicsAt(k, far, out _).Magnitude;
        }
    }

    public LoopCase Case { get; }

    /// <summary>How many multiples of the sampling frequency are resolved on each side of the base strip.</summary>
    public int Aliases { get; }

    /// <summary>No pole of the open loop lies to the right of this.</summary>
    public double OpenLoopBound { get; }

    /// <summary>The longest dead time in Φ, which sets how fast it can turn along a vertical line.</summary>
    public double MemoryS => (2 * transitS * scales.Length) + LoopMemoryS;

    /// <summary>The part of <see cref="MemoryS"/> that is left far to the right, where echoes in the specimen have died away.</summary>
    public double LoopMemoryS => ((2 * delay) + 6) * period;

    /// <summary>The work of one sweep along the strip, in exact slices evaluated.</summary>
    public double SweepCost =>
        ((2 * MemoryS / period) + 60) * ((scales.Length * (averaged.SliceCount + 1)) + (((2 * slicedAliases) + 1) * sliced.SliceCount / 8));

    /// <summary>The highest angular frequency that this many aliases resolve.</summary>
    public static double TopOf(LoopCase loop, int aliases) => ((2 * aliases) + 1) * Math.PI / loop.PeriodS;

    /// <summary>Φ(s). It is real on the real axis.</summary>
    public Complex At(Complex s)
    {
        var back = Complex.Exp(-s * period);
        var result = ReturnDifference(s, out var mechanics) * mechanics;
        Complex sensing = (1 + (sensorLagS * s)) * (1 - (filterPole * back)), actuator = 1 + (actuatorLagS * s);
        result *= sensing * sensing * (driven.Left + driven.Right == 2 ? actuator * actuator : actuator);
        if (length is not null)
            result *= length.Lag(s) * (lengthIsAState ? 1 - back : 1);
        return Case.Gains.Integral == 0 ? result : result * (1 - back);
    }

    /// <summary>det(I + z^(−d) P C), with the product of the specimen's denominators over all aliases.</summary>
    public Complex ReturnDifference(Complex s, out Complex mechanics) => (Matrix2.Identity + LoopGain(s, out mechanics)).Determinant();

    /// <summary>The two eigenvalues of the loop gain at a frequency, the larger first. With one ram the other is 0.</summary>
    public (Complex Main, Complex Other) LoopGainsAt(double radS)
    {
        var loop = LoopGain(new Complex(0, radS), out _);
        Complex mean = (loop.A + loop.D) / 2, apart = Complex.Sqrt((mean * mean) - loop.Determinant());
        return (mean * Complex.Conjugate(apart)).Real >= 0 ? (mean + apart, mean - apart) : (mean - apart, mean + apart);
    }

    private Matrix2 LoopGain(Complex s, out Complex mechanics)
    {
        var back = Complex.Exp(-s * period);
        Matrix2 sum = default;
        Complex lagSum = 0, lengthSum = 0;
        mechanics = 1;
        for (int k = -Aliases; k <= Aliases; k++)
        {
            var alias = new Complex(s.Real, s.Imaginary + (k * 2 * Math.PI / period));
            var denominator = MechanicsAt(k, alias, out var numerator);
            var lags = 1 / (alias * (1 + (actuatorLagS * alias)) * (1 + (sensorLagS * alias)));
            if (fractionS > 0)
                lags *= Complex.Exp(-alias * fractionS);
            sum += lags / denominator * numerator;
            lagSum += lags;
            if (length is not null)
                lengthSum += lags * (1 + (sensorLagS * alias)) * LengthAt(length, alias, 1 / denominator * numerator);
            mechanics *= denominator * scales[Aliases + k];
        }

        // The stress that answers a step of velocity at once makes the sum converge slowest, so its share is taken exactly instead.
        var hold = (1 - back) / period;
        var missing = SampledLags(back) - (hold * lagSum);
        var plant = (hold * sum) + new Matrix2(missing * feedthrough.Left, 0, 0, missing * feedthrough.Right);

        var integral = Case.Gains.Integral * period / (driven.Left + driven.Right) / (1 - back);
        var filterAndDelay = (1 - filterPole) / (1 - (filterPole * back)) * Complex.Exp(-s * (period * delay));
        if (length is not null)
        {
            var (atLeft, atRight) = PerCommand(plant);
            double rams = driven.Left + driven.Right;
            var measured = (hold * lengthSum) - (length.FrameMmPerMpa * ((driven.Left * atLeft) + (driven.Right * atRight)) / rams);
            return new Matrix2(filterAndDelay * measured * (((gain.Left + gain.Right) / rams) + (rams * integral)), 0, 0, 0);
        }

        var shared = integral * driven.Left * driven.Right;
        var law = new Matrix2(gain.Left + (integral * driven.Left), shared, shared, gain.Right + (integral * driven.Right));
        return filterAndDelay * (plant * law);
    }

    /// <summary>The stress at each face when every driven ram gets a unit command.</summary>
    private (Complex Left, Complex Right) PerCommand(in Matrix2 stress) =>
        ((stress.A * driven.Left) + (stress.B * driven.Right), (stress.C * driven.Left) + (stress.D * driven.Right));

    private Complex LengthAt(LengthSensor sensor, Complex s, in Matrix2 stress)
    {
        var (atLeft, atRight) = PerCommand(stress);
        return (sensor.Velocity(left.At(s), driven.Left, atLeft) + sensor.Velocity(right.At(s), driven.Right, atRight)) / (s * sensor.Lag(s));
    }

    private Complex MechanicsAt(int alias, Complex s, out Matrix2 numerator)
    {
        numerator = default;
        if (Case.Specimen.IsAbsent)
            return left.At(s).Denominator * right.At(s).Denominator;
        var transfer = (Math.Abs(alias) <= slicedAliases ? sliced : averaged).Transfer(s);
        return Mechanics.Solve(transfer, Complex.Exp(-s * transitS), left.At(s), right.At(s), out numerator);
    }

    /// <summary>The two lags alone, held and sampled, at 1/z = <paramref name="back"/>. A sample is taken just before its cycle's command acts.</summary>
    private Complex SampledLags(Complex back) => back * (1 - ((1 - back) * (Tail(actuatorLagS, sensorLagS, back) + Tail(sensorLagS, actuatorLagS, back))));

    private Complex Tail(double lag, double other, Complex back) =>
        lag == 0 ? 0 : lag / (lag - other) * Math.Exp((fractionS - period) / lag) / (1 - (Math.Exp(-period / lag) * back));
}
