using System.Numerics;
using System.Runtime.Intrinsics;
using Stressloop.Controller.Plans;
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
    private readonly Tail actuatorTail, sensorTail;
    private readonly double[] scales;
    private readonly LengthSensor? length;
    private readonly bool lengthIsAState;
    private readonly Notch? notch;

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
        (filterPole, notch) = (loop.FilterPole, loop.Gains.Notch);
        gain = loop.Gains.Proportional.Only(rig.Driven);
        driven = Ends.Both(1).Only(rig.Driven);
        (length, lengthIsAState) = (loop.Gains.Length, loop.Gains.Length?.IsAState(loop) ?? false);
        feedthrough = loop.Specimen.IsAbsent ? Ends.Zero : new Ends(left.InstantStress(bar.ImpedanceAt(0)), right.InstantStress(bar.ImpedanceAt(1)));

        // The specimen is passive but for its slope, so no mode of the open loop grows faster than the largest slope.
        // A position loop can be unstable by itself, but not much faster than its own gain.
        double positionLoop = rig.Drive is { } drive ? drive.PositionLoopPerS * Math.Max(2, 1 / drive.DampingRatio) : 0;
        OpenLoopBound = Math.Max(positionLoop, loop.Specimen.SlopePerS.Max());
        (actuatorTail, sensorTail) = (TailOf(actuatorLagS, sensorLagS), TailOf(sensorLagS, actuatorLagS));
        scales = new double[aliases + 1];
        for (int k = 0; k <= aliases; k++)
            scales[k] = 1 / DenominatorAt(k, new Complex(OpenLoopBound + (1 / period), k * 2 * Math.PI / period)).Magnitude;
    }

    public LoopCase Case { get; }

    /// <summary>How many multiples of the sampling frequency are resolved on each side of the base strip.</summary>
    public int Aliases { get; }

    /// <summary>No pole of the open loop lies to the right of this.</summary>
    public double OpenLoopBound { get; }

    /// <summary>The longest dead time in Φ, which sets how fast it can turn along a vertical line.</summary>
    public double MemoryS => (2 * transitS * Strips) + LoopMemoryS;

    /// <summary>The part of <see cref="MemoryS"/> that is left far to the right, where echoes in the specimen have died away.</summary>
    public double LoopMemoryS => ((2 * delay) + (notch is null ? 6 : 10)) * period;

    /// <summary>The work of one sweep along the strip, in exact slices evaluated.</summary>
    public double SweepCost =>
        ((2 * MemoryS / period) + 60) * ((Strips * (averaged.SliceCount + 1)) + (((2 * slicedAliases) + 1) * sliced.SliceCount / 8));

    private int Strips => (2 * Aliases) + 1;

    /// <summary>The highest angular frequency that this many aliases resolve.</summary>
    public static double TopOf(LoopCase loop, int aliases) => ((2 * aliases) + 1) * Math.PI / loop.PeriodS;

    /// <summary>Φ(s). It is real on the real axis.</summary>
    public Complex At(Complex s) => At(Complex4.Of([s]))[0];

    /// <summary>Φ at many points, which is several times quicker than one by one.</summary>
    public void At(ReadOnlySpan<Complex> points, Span<Complex> values)
    {
        for (int i = 0; i < points.Length; i += Complex4.Count)
            At(Complex4.Of(points[i..])).CopyTo(values[i..]);
    }

    /// <summary>Whether det(I + z^(−d) P C) stays this near to 1 at all of the points.</summary>
    public bool IsWeakAt(ReadOnlySpan<Complex> points, double nearness)
    {
        for (int i = 0; i < points.Length; i += Complex4.Count)
        {
            var departure = LoopGain(Complex4.Of(points[i..]), out _, out _).Determinant(1) - 1;
            if (!Vector256.LessThanAll(departure.Magnitude, Vector256.Create(nearness)))
                return false;
        }

        return true;
    }

    /// <summary>The two eigenvalues of the loop gain at points s, the larger first. With one ram the other is 0.</summary>
    public void LoopGainsAt(ReadOnlySpan<Complex> points, Span<Complex> main, Span<Complex> other)
    {
        for (int i = 0; i < points.Length; i += Complex4.Count)
        {
            var loop = LoopGain(Complex4.Of(points[i..]), out _, out _);
            Complex4 mean = 0.5 * (loop.A + loop.D), apart = Complex4.Sqrt((mean * mean) - loop.Determinant(0));
            apart = Vector256.CopySign(Vector256<double>.One, (mean * apart.Conjugate).Real) * apart;
            (mean + apart).CopyTo(main[i..]);
            (mean - apart).CopyTo(other[i..]);
        }
    }

    private static Complex4 NotchDenominator(Notch notch, in Complex4 back) => 1 + (back * (notch.A1 + (notch.A2 * back)));

    private Complex4 At(in Complex4 s)
    {
        var result = LoopGain(s, out var back, out var mechanics).Determinant(1) * mechanics;
        Complex4 sensing = (1 + (sensorLagS * s)) * (1 - (filterPole * back)), actuator = 1 + (actuatorLagS * s);
        if (notch is not null)
            sensing *= NotchDenominator(notch, back);
        result *= sensing * sensing * (driven.Left + driven.Right == 2 ? actuator * actuator : actuator);
        if (length is not null)
            result *= length.Lag(Case.Rig, s) * (lengthIsAState ? 1 - back : 1);
        return Case.Gains.Integral == 0 ? result : result * (1 - back);
    }

    /// <summary>z^(−d) P C, with 1/z and the product of the specimen's denominators over all aliases.</summary>
    private Matrix2 LoopGain(in Complex4 s, out Complex4 back, out Complex4 mechanics)
    {
        back = Complex4.Exp(-period * s);
        var sum = SumOverAliases(s, out var lagSum, out var lengthSum, out mechanics);

        // The stress that answers a step of velocity at once makes the sum converge slowest, so its share is taken exactly instead.
        var hold = 1 / period * (1 - back);
        var missing = SampledLags(back) - (hold * lagSum);
        var plant = new Matrix2(feedthrough.Left * missing, 0, 0, feedthrough.Right * missing).Plus(hold, sum);

        double rams = driven.Left + driven.Right;
        var integral = Case.Gains.Integral * period / rams / (1 - back);
        var filterAndDelay = (1 - filterPole) * Complex4.Pow(back, delay) / (1 - (filterPole * back));
        if (notch is not null)
            filterAndDelay *= 1 - (notch.Gain * (1 - (back * back)) / NotchDenominator(notch, back));
        if (length is not null)
        {
            var atDrivenEnds = (driven.Left * AtLeft(plant)) + (driven.Right * AtRight(plant));
            var measured = (hold * lengthSum) - (length.FrameMmPerMpa / rams * atDrivenEnds);
            return new Matrix2(filterAndDelay * measured * (((gain.Left + gain.Right) / rams) + (rams * integral)), 0, 0, 0);
        }

        var shared = driven.Left * driven.Right * integral;
        var law = new Matrix2(gain.Left + (driven.Left * integral), shared, shared, gain.Right + (driven.Right * integral));
        return default(Matrix2).Plus(filterAndDelay, plant * law);
    }

    /// <summary>Σ H(s_k)/s_k for the stress; the same for the lags alone and for the length; and the product of the denominators.</summary>
    private Matrix2 SumOverAliases(in Complex4 s, out Complex4 lagSum, out Complex4 lengthSum, out Complex4 mechanics)
    {
        Matrix2 sum = default;
        (lagSum, lengthSum, mechanics) = (0, 0, 1);
        for (int k = -Aliases; k <= Aliases; k++)
        {
            var alias = new Complex4(s.Real, s.Imaginary + Vector256.Create(k * 2 * Math.PI / period));
            var denominator = MechanicsAt(k, alias, out var numerator);
            var sensor = 1 + (sensorLagS * alias);
            var lags = (fractionS > 0 ? Complex4.Exp(-fractionS * alias) : 1) / (alias * (1 + (actuatorLagS * alias)) * sensor);
            sum = sum.Plus(lags / denominator, numerator);
            lagSum += lags;
            if (length is not null)
                lengthSum += lags * sensor * LengthAt(length, alias, numerator, denominator);
            mechanics *= scales[Math.Abs(k)] * denominator;
        }

        return sum;
    }

    /// <summary>The stress at the left face when every driven ram gets a unit command.</summary>
    private Complex4 AtLeft(in Matrix2 stress) => (driven.Left * stress.A) + (driven.Right * stress.B);

    private Complex4 AtRight(in Matrix2 stress) => (driven.Left * stress.C) + (driven.Right * stress.D);

    private Complex4 LengthAt(LengthSensor sensor, in Complex4 s, in Matrix2 numerator, in Complex4 denominator)
    {
        var atLeft = sensor.Velocity(left, s, driven.Left, AtLeft(numerator) / denominator);
        var atRight = sensor.Velocity(right, s, driven.Right, AtRight(numerator) / denominator);
        return (atLeft + atRight) / (s * sensor.Lag(Case.Rig, s));
    }

    private Complex DenominatorAt(int alias, Complex s) => MechanicsAt(alias, Complex4.Of([s]), out _)[0];

    private Complex4 MechanicsAt(int alias, in Complex4 s, out Matrix2 numerator)
    {
        numerator = default;
        if (Case.Specimen.IsAbsent)
            return s.Into(left.Denominator) * s.Into(right.Denominator);
        var transfer = (Math.Abs(alias) <= slicedAliases ? sliced : averaged).Transfer(s, out var across);
        return Mechanics.Solve(transfer, across, new EndResponse(left, s), new EndResponse(right, s), out numerator);
    }

    /// <summary>The two lags alone, held and sampled, at 1/z = <paramref name="back"/>. A sample is taken just before its cycle's command acts.</summary>
    private Complex4 SampledLags(in Complex4 back) => back * (1 - ((1 - back) * (actuatorTail.At(back) + sensorTail.At(back))));

    private Tail TailOf(double lag, double other) =>
        lag == 0 ? new Tail(0, 0) : new Tail(lag / (lag - other) * Math.Exp((fractionS - period) / lag), Math.Exp(-period / lag));

    /// <summary>What one lag leaves of a step: so much at the first sample, and then falling by a factor in each cycle.</summary>
    private sealed record Tail(double First, double Factor)
    {
        public Complex4 At(in Complex4 back) => First / (1 - (Factor * back));
    }
}
