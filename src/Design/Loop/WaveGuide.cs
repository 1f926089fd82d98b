using System.Numerics;

namespace Stressloop.Design.Loop;

/// <summary>
/// The specimen in the Laplace domain, as slices of constant slope. Each slice is solved exactly, so every wave mode is there with its true
/// frequency and damping: there is no grid to damp it and no highest mode to leave out.
/// </summary>
internal sealed class WaveGuide
{
    // Below this spread of slope × transit time, a quadratic through three exact slices is right to a few parts in 10⁷.
    private const double SmallSpread = 0.05;

    private readonly Segment[] segments;

    /// <param name="specimen">The specimen.</param>
    /// <param name="reachPerS">The largest |s| that will be asked for. Slices much thinner than a wave at that frequency are merged.</param>
    public WaveGuide(LinearSpecimen specimen, double reachPerS)
    {
        var bar = specimen.Bar;
        int slices = specimen.SlopePerS.Length / bar.Segments.Count;
        double wanted = Math.Max(2, 8 * (reachPerS + specimen.SlopePerS.Max(Math.Abs)) * bar.TransitS);
        segments = new Segment[bar.Segments.Count];
        for (int i = 0; i < segments.Length; i++)
        {
            double[] slopes = specimen.SlopePerS[(i * slices)..((i + 1) * slices)];
            while (slopes.Length % 2 == 0 && (slopes.Length >= 2 * wanted || slopes.Min() == slopes.Max()))
                slopes = [.. slopes.Chunk(2).Select(pair => pair.Average())];
            var part = bar.Segments[i];
            segments[i] = new Segment(
                part.LengthMm / part.WaveSpeedMmS / slopes.Length, part.Impedance * part.AreaMm2 / bar.AreaMm2, slopes, slopes.Min(), slopes.Max());
        }
    }

    private WaveGuide(Segment[] segments) => this.segments = segments;

    /// <summary>The angular frequency above which a wave is shorter than every slice.</summary>
    public double FinestRadS => 2 * Math.PI / segments.Min(segment => segment.SliceTransitS);

    public int SliceCount => segments.Sum(segment => segment.Slopes.Length);

    /// <summary>Each slice, left to right.</summary>
    public IEnumerable<(double TransitS, double Impedance, double SlopePerS)> Slices =>
        segments.SelectMany(segment => segment.Slopes.Select(slope => (segment.SliceTransitS, segment.Impedance, slope)));

    /// <summary>Each segment with its mean slope. That is all that a wave above <see cref="FinestRadS"/> feels of the slices.</summary>
    public WaveGuide Averaged() => new([.. segments.Select(segment =>
    {
        double mean = segment.Slopes.Average();
        return new Segment(segment.SliceTransitS * segment.Slopes.Length, segment.Impedance, [mean], mean, mean);
    })]);

    /// <summary>e^(−sτ) M, where M carries stress and velocity from the left face to the right one. The factor keeps it bounded.</summary>
    public Matrix2 Transfer(Complex s)
    {
        var total = Matrix2.Identity;
        foreach (var segment in segments)
        {
            double half = (segment.MaxSlope - segment.MinSlope) / 2;
            if (segment.Slopes.Length <= 3 || half == 0 || 2 * half * segment.SliceTransitS > SmallSpread)
            {
                foreach (double slope in segment.Slopes)
                    total = Slice(segment, s, slope) * total;
                continue;
            }

            double middle = segment.MinSlope + half;
            Matrix2 low = Slice(segment, s, segment.MinSlope), centre = Slice(segment, s, middle), high = Slice(segment, s, segment.MaxSlope);
            total = SliceProduct.Apply(low, centre, high, segment.Slopes, middle, half, total);
        }

        return total;
    }

    /// <summary>[[cosh γ, Z a sinh γ / γ], [(a − b) sinh γ / (Z γ), cosh γ]] e^(−a), with γ² = a (a − b), a = s Δt and b = slope Δt.</summary>
    private static Matrix2 Slice(Segment segment, Complex s, double slope)
    {
        Complex a = s * segment.SliceTransitS, aLessB = a - (slope * segment.SliceTransitS), square = a * aLessB;
        Complex cosh, sinhOverGamma;
        if (Math.Abs(square.Real) + Math.Abs(square.Imaginary) < 0.02)
        {
            var scale = Complex.Exp(-a);
            cosh = scale * (1 + (square * ((1.0 / 2) + (square * ((1.0 / 24) + (square * ((1.0 / 720) + (square * (1.0 / 40320)))))))));
            sinhOverGamma = scale * (1 + (square * ((1.0 / 6) + (square * ((1.0 / 120) + (square * ((1.0 / 5040) + (square * (1.0 / 362880)))))))));
        }
        else
        {
            var gamma = Complex.Sqrt(square);
            Complex rising = Complex.Exp(gamma - a), falling = Complex.Exp(-gamma - a);
            cosh = 0.5 * (rising + falling);
            sinhOverGamma = 0.5 * (rising - falling) / gamma;
        }

        return new Matrix2(cosh, segment.Impedance * a * sinhOverGamma, aLessB * sinhOverGamma / segment.Impedance, cosh);
    }

    private sealed record Segment(double SliceTransitS, double Impedance, double[] Slopes, double MinSlope, double MaxSlope);
}
