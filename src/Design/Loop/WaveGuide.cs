using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics;

namespace Stressloop.Design.Loop;

/// <summary>One segment of a specimen, cut into equal slices that differ only in slope.</summary>
internal sealed record SlicedSegment(double SliceTransitS, double Impedance, double[] Slopes)
{
    public double MinSlope { get; } = Slopes.Min();

    public double MaxSlope { get; } = Slopes.Max();
}

/// <summary>
/// The specimen in the Laplace domain, as slices of constant slope. Each slice is solved exactly, so every wave mode is there with its true
/// frequency and damping: there is no grid to damp it and no highest mode to leave out.
/// </summary>
internal sealed class WaveGuide
{
    // Below this spread of slope × transit time, a quadratic through three exact slices is right to a few parts in 10⁷.
    private const double SmallSpread = 0.05;

    // Below this |γ²|, five terms of the series are exact to a part in 10¹⁵.
    private const double SmallSquare = 0.02;

    private static readonly Polynomial CoshSeries = new(1, 1.0 / 2, 1.0 / 24, 1.0 / 720, 1.0 / 40320);
    private static readonly Polynomial SinhSeries = new(1, 1.0 / 6, 1.0 / 120, 1.0 / 5040, 1.0 / 362880);

    /// <param name="specimen">The specimen.</param>
    /// <param name="reachPerS">The largest |s| that will be asked for. Slices much thinner than a wave at that frequency are merged.</param>
    public WaveGuide(LinearSpecimen specimen, double reachPerS)
    {
        var bar = specimen.Bar;
        int slices = specimen.SlopePerS.Length / bar.Segments.Count;
        double steepest = Math.Max(specimen.SlopePerS.Max(), -specimen.SlopePerS.Min());
        double wanted = Math.Max(2, 8 * (reachPerS + steepest) * bar.TransitS);
        Segments = new SlicedSegment[bar.Segments.Count];
        for (int i = 0; i < Segments.Length; i++)
        {
            double[] slopes = specimen.SlopePerS.AsSpan(i * slices, slices).ToArray();
            while (slopes.Length % 2 == 0 && (slopes.Length >= 2 * wanted || slopes.Min() == slopes.Max()))
                slopes = InPairs(slopes);
            var part = bar.Segments[i];
            Segments[i] = new SlicedSegment(part.LengthMm / part.WaveSpeedMmS / slopes.Length, part.Impedance * part.AreaMm2 / bar.AreaMm2, slopes);
        }
    }

    private WaveGuide(SlicedSegment[] segments) => Segments = segments;

    /// <summary>Left to right.</summary>
    public SlicedSegment[] Segments { get; }

    /// <summary>The angular frequency above which a wave is shorter than every slice.</summary>
    public double FinestRadS => 2 * Math.PI / Segments.Min(segment => segment.SliceTransitS);

    public int SliceCount => Segments.Sum(segment => segment.Slopes.Length);

    /// <summary>Each segment with its mean slope. That is all that a wave above <see cref="FinestRadS"/> feels of the slices.</summary>
    public WaveGuide Averaged() => new(Array.ConvertAll(
        Segments, segment => new SlicedSegment(segment.SliceTransitS * segment.Slopes.Length, segment.Impedance, [segment.Slopes.Average()])));

    /// <summary>e^(−sτ) M, where M carries stress and velocity from the left face to the right one. The factor keeps it bounded.</summary>
    /// <param name="s">Where.</param>
    /// <param name="across">e^(−sτ), for the time τ that a wave takes to cross the specimen.</param>
    public Matrix2 Transfer(in Complex4 s, out Complex4 across)
    {
        var total = new Matrix2(1, 0, 0, 1);
        across = 1;
        foreach (var segment in Segments)
        {
            var fade = Complex4.Exp(-segment.SliceTransitS * s);
            across *= Complex4.Pow(fade, segment.Slopes.Length);
            double spread = segment.MaxSlope - segment.MinSlope;
            if (segment.Slopes.Length > 3 && spread > 0 && spread * segment.SliceTransitS <= SmallSpread)
            {
                total = ThroughSimilarSlices(segment, s, fade, total);
                continue;
            }

            foreach (double slope in segment.Slopes)
                total = Slice(segment, s, fade, slope) * total;
        }

        return total;
    }

    private static double[] InPairs(double[] slopes)
    {
        double[] means = new double[slopes.Length / 2];
        for (int i = 0; i < means.Length; i++)
            means[i] = (slopes[2 * i] + slopes[(2 * i) + 1]) / 2;
        return means;
    }

    /// <summary>Each slice is taken from the quadratic through those of the lowest, the middle and the highest slope.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Matrix2 ThroughSimilarSlices(SlicedSegment segment, in Complex4 s, in Complex4 fade, in Matrix2 start)
    {
        double half = (segment.MaxSlope - segment.MinSlope) / 2, middle = segment.MinSlope + half;
        Matrix2 low = Slice(segment, s, fade, segment.MinSlope), centre = Slice(segment, s, fade, middle), high = Slice(segment, s, fade, segment.MaxSlope);
        Matrix2 rise = default(Matrix2).Plus(0.5, high).Plus(-0.5, low), bend = rise.Plus(1, low).Plus(-1, centre);
        Complex4 a = start.A, b = start.B, c = start.C, d = start.D;
        foreach (double slope in segment.Slopes)
        {
            double t = (slope - middle) / half;
            var diagonal = centre.A + (t * (rise.A + (t * bend.A)));
            var upper = centre.B + (t * (rise.B + (t * bend.B)));
            var lower = centre.C + (t * (rise.C + (t * bend.C)));
            (a, c) = ((diagonal * a) + (upper * c), (lower * a) + (diagonal * c));
            (b, d) = ((diagonal * b) + (upper * d), (lower * b) + (diagonal * d));
        }

        return new Matrix2(a, b, c, d);
    }

    /// <summary>[[cosh γ, Z a sinh γ / γ], [(a − b) sinh γ / (Z γ), cosh γ]] e^(−a), with γ² = a (a − b), a = s Δt and b = slope Δt.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Matrix2 Slice(SlicedSegment segment, in Complex4 s, in Complex4 fade, double slope)
    {
        Complex4 a = segment.SliceTransitS * s, aLessB = a - (slope * segment.SliceTransitS), square = a * aLessB;
        var isSmall = Vector256.LessThan(Vector256.Abs(square.Real) + Vector256.Abs(square.Imaginary), Vector256.Create(SmallSquare));
        Complex4 cosh = 0, sinhOverGamma = 0;
        if (Vector256.AnyWhereAllBitsSet(isSmall))
            (cosh, sinhOverGamma) = (fade * square.Into(CoshSeries), fade * square.Into(SinhSeries));
        if (!Vector256.AllWhereAllBitsSet(isSmall))
        {
            var gamma = Complex4.Sqrt(square);
            Complex4 half = 0.5 / gamma, rising = Complex4.Exp(gamma - a), falling = fade * fade / rising;
            cosh = Complex4.Select(isSmall, cosh, 0.5 * (rising + falling));
            sinhOverGamma = Complex4.Select(isSmall, sinhOverGamma, half * (rising - falling));
        }

        return new Matrix2(cosh, segment.Impedance * a * sinhOverGamma, 1 / segment.Impedance * aLessB * sinhOverGamma, cosh);
    }
}
