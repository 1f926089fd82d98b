using System.Numerics;
using System.Runtime.Intrinsics;
using Stressloop.Hal;
using Stressloop.Plant;

namespace Stressloop.Design.Loop;

/// <summary>
/// A bound on every mode above the frequency that <see cref="SampledLoop"/> resolves. It ignores phase, so it holds however those modes
/// fold onto the sampling: a wave must lose amplitude on each round trip, and the loop must be too weak there to give it back.
/// </summary>
internal sealed class HighModes(LoopCase loop)
{
    /// <summary>The loop gain left to an unresolved alias. It allows for a sensitivity peak of 10 where that alias folds to.</summary>
    private const double LoopGainAllowed = 0.1;

    private readonly SlicedSegment[] segments = new WaveGuide(loop.Specimen, double.PositiveInfinity).Segments;
    private readonly RigEnd[] ends = [new(loop.Rig, 0, loop.Specimen.Bar.AreaMm2), new(loop.Rig, 1, loop.Specimen.Bar.AreaMm2)];

    private static Vector256<double> One => Vector256<double>.One;

    /// <summary>Whether all modes above <paramref name="fromRadS"/> lie to the left of Re s = <paramref name="abscissa"/>.</summary>
    public bool AreLeftOf(double abscissa, double fromRadS)
    {
        // The bound has no resonances, so a few frequencies do, up to where the frame and the slope have reached their limits.
        double last = Math.Max(100 * fromRadS, 1e3 / loop.Specimen.Bar.TransitS);
        var points = new Complex[Complex4.Count];
        for (double omega = fromRadS; omega < last;)
        {
            int count = 0;
            for (; count < points.Length && omega < last; omega *= omega < 4 * fromRadS ? 2 : 8)
                points[count++] = new Complex(abscissa, omega);
            if (!IsWeakAt(points.AsSpan(0, count), abscissa))
                return false;
        }

        return true;
    }

    private static Vector256<double> Reflection(in Complex4 relativeAdmittance) => ((1 - relativeAdmittance) / (1 + relativeAdmittance)).Magnitude;

    /// <summary>The largest |(ρ + m) / (1 + m ρ)| over the disc |ρ| ≤ <paramref name="echo"/>, whose image is again a disc.</summary>
    private static Vector256<double> AcrossStep(Vector256<double> echo, in Complex4 m)
    {
        var reach = echo * m.Magnitude;
        return Over((m - (echo * echo * m.Conjugate)).Magnitude + (echo * (1 - (m * m)).Magnitude), One - (reach * reach));
    }

    /// <summary>The quotient, and NaN where the divisor is not positive.</summary>
    private static Vector256<double> Over(Vector256<double> value, Vector256<double> divisor) =>
        Vector256.ConditionalSelect(Vector256.GreaterThan(divisor, Vector256<double>.Zero), value / divisor, Vector256.Create(double.NaN));

    private bool IsWeakAt(ReadOnlySpan<Complex> points, double abscissa)
    {
        var (rig, gains, period, s) = (loop.Rig, loop.Gains, loop.PeriodS, Complex4.Of(points));
        var gain = gains.Proportional.Only(rig.Driven);
        double back = Math.Exp(-abscissa * period);
        double pole = loop.FilterPole;
        double filter = (1 - pole) / Math.Abs(1 - (pole * back)) * (gains.Notch?.Bound(back) ?? 1);
        double delay = Math.Exp(-abscissa * ((rig.DelayCycles * period) + loop.ExtraDelayS));

        var sensor = (1 + (rig.SensorLagMs / 1e3 * s)).Magnitude;
        Vector256<double> left = StressPerVelocity(s, end: 0), right = StressPerVelocity(s, end: 1);
        // The hold's zero at z = 1 cancels the integrator's pole.
        var law = gains.Length is { } length
            ? (((1 + back) * Math.Max(gain.Left, gain.Right)) + (gains.Integral * period)) * LengthPerVelocity(length, s, left + right, sensor)
            : (((1 + back) * ((Math.Abs(gain.Left) * left) + (Math.Abs(gain.Right) * right))) + (Math.Abs(gains.Integral) * period * (left + right))) / sensor;
        var loopGain = filter * delay / period * law / (s * (1 + (rig.ActuatorLagMs / 1e3 * s))).Magnitude;
        return Vector256.LessThanOrEqualAll(loopGain, Vector256.Create(LoopGainAllowed));
    }

    /// <summary>A bound on the measured length for a unit command to each driven ram, given one on the stress at either face.</summary>
    private Vector256<double> LengthPerVelocity(LengthSensor length, in Complex4 s, Vector256<double> stress, Vector256<double> sensor)
    {
        var velocity = Vector256<double>.Zero;
        for (int end = 0; end < 2; end++)
        {
            velocity += length.Velocity(ends[end], s, Ends.Both(1).Only(loop.Rig.Driven).At(end), 0).Magnitude;
            velocity += length.Velocity(ends[end], s, 0, 1).Magnitude * stress;
        }

        return (velocity / (s * length.Lag(loop.Rig, s)).Magnitude) + (length.FrameMmPerMpa * stress / sensor);
    }

    /// <summary>The largest |stress per command| at one end over all phases, or NaN if some phase lets a wave grow.</summary>
    private Vector256<double> StressPerVelocity(in Complex4 s, int end)
    {
        if (loop.Specimen.IsAbsent)
            return Vector256<double>.Zero;
        EndResponse near = new(ends[end], s), far = new(ends[1 - end], s);

        // Carry a bound on the echo from the far frame through each slice to this end.
        var echo = Vector256<double>.Zero;
        Complex4 impedance = 0, perS = 1 / s;
        for (int part = 0; part < segments.Length; part++)
        {
            var (transit, elastic, slopes) = segments[end == 0 ? segments.Length - 1 - part : part];
            for (int slice = 0; slice < slopes.Length; slice++)
            {
                var stretch = Complex4.Sqrt(1 - (slopes[end == 0 ? slopes.Length - 1 - slice : slice] * perS));
                var next = elastic / stretch;
                echo = part + slice == 0 ? Reflection(far.Admittance / far.Denominator * next) : AcrossStep(echo, (impedance - next) / (impedance + next));
                echo *= Complex4.Exp((-2 * transit * (s * stretch)).Real);
                impedance = next;
            }
        }

        var relative = near.Admittance / near.Denominator * impedance;
        return Over((near.Source / near.Denominator * impedance / (1 + relative)).Magnitude * (One + echo), One - (echo * Reflection(relative)));
    }
}
