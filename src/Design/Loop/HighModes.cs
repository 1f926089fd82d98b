using System.Numerics;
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

    private readonly (double TransitS, double Impedance, double SlopePerS)[] slices = [.. new WaveGuide(loop.Specimen, double.PositiveInfinity).Slices];

    /// <summary>Whether all modes above <paramref name="fromRadS"/> lie to the left of Re s = <paramref name="abscissa"/>.</summary>
    public bool AreLeftOf(double abscissa, double fromRadS)
    {
        // The bound has no resonances, so a few frequencies do, up to where the frame and the slope have reached their limits.
        double last = Math.Max(100 * fromRadS, 1e3 / loop.Specimen.Bar.TransitS);
        for (double omega = fromRadS; omega < last; omega *= omega < 4 * fromRadS ? 2 : 8)
        {
            var s = new Complex(abscissa, omega);
            var (left, right) = loop.Specimen.IsAbsent ? (0, 0) : (StressPerVelocity(s, end: 0), StressPerVelocity(s, end: 1));
            if (!(LoopGain(s, left, right) <= LoopGainAllowed))
                return false;
        }

        return true;
    }

    private double LoopGain(Complex s, double left, double right)
    {
        var (rig, gains, period) = (loop.Rig, loop.Gains, loop.PeriodS);
        var gain = gains.Proportional.Only(rig.Driven);
        double back = Math.Exp(-s.Real * period);
        // The hold's zero at z = 1 cancels the integrator's pole.
        double law = ((1 + back) * ((Math.Abs(gain.Left) * left) + (Math.Abs(gain.Right) * right))) + (Math.Abs(gains.Integral) * period * (left + right));
        var sensor = 1 + (s * rig.SensorLagMs / 1e3);
        if (gains.Length is { } length)
            (law, sensor) = ((((1 + back) * Math.Max(gain.Left, gain.Right)) + (gains.Integral * period)) * length.Bound(loop, s, left + right), 1);
        double pole = gains.FilterTimeS > 0 ? Math.Exp(-period / gains.FilterTimeS) : 0;
        double filter = (1 - pole) / Math.Abs(1 - (pole * back));
        double delay = Math.Exp(-s.Real * ((rig.DelayCycles * period) + loop.ExtraDelayS));
        return law * filter * delay / (period * s * (1 + (s * rig.ActuatorLagMs / 1e3)) * sensor).Magnitude;
    }

    /// <summary>The largest |stress per command| at one end over all phases, or NaN if some phase lets a wave grow.</summary>
    private double StressPerVelocity(Complex s, int end)
    {
        double area = loop.Specimen.Bar.AreaMm2;
        EndResponse near = new RigEnd(loop.Rig, end, area).At(s), far = new RigEnd(loop.Rig, 1 - end, area).At(s);
        Complex admittance = near.Admittance / near.Denominator, source = near.Source / near.Denominator;

        // Carry a bound on the echo from the far frame through each slice to this end.
        double echo = 0;
        Complex impedance = 0;
        for (int i = 0; i < slices.Length; i++)
        {
            var (transit, elastic, slope) = slices[end == 0 ? slices.Length - 1 - i : i];
            var stretch = Complex.Sqrt(1 - (slope / s));
            var next = elastic / stretch;
            echo = i == 0 ? Reflection(far.Admittance / far.Denominator * next) : AcrossStep(echo, (impedance - next) / (impedance + next));
            echo *= Math.Exp(-2 * transit * (s * stretch).Real);
            impedance = next;
        }

        double roundTrip = echo * Reflection(admittance * impedance);
        return roundTrip < 1 ? (source * impedance / (1 + (admittance * impedance))).Magnitude * (1 + echo) / (1 - roundTrip) : double.NaN;
    }

    private static double Reflection(Complex relativeAdmittance) => ((1 - relativeAdmittance) / (1 + relativeAdmittance)).Magnitude;

    /// <summary>The largest |(ρ + m) / (1 + m ρ)| over the disc |ρ| ≤ <paramref name="echo"/>, whose image is again a disc.</summary>
    private static double AcrossStep(double echo, Complex m)
    {
        double shrink = 1 - Math.Pow(echo * m.Magnitude, 2);
        return shrink > 0 ? ((m - (echo * echo * Complex.Conjugate(m))).Magnitude + (echo * (1 - (m * m)).Magnitude)) / shrink : double.NaN;
    }
}
