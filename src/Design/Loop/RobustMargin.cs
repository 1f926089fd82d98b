using System.Numerics;
using Stressloop.Controller.Law;
using Stressloop.Plant;

namespace Stressloop.Design.Loop;

/// <summary>
/// The gain margin of a machine whose response is only known within a bound. At each frequency the loop gain L lies anywhere in a disc about
/// the model's. A loop that is stable with the model stays so for all of them, and for all gains up to the factor at which the first disc
/// reaches −1.
/// </summary>
internal static class RobustMargin
{
    private const double Decades = 4, Coarse = 1.25, FinestStep = 0.03;
    private const int MaxHalvings = 14;

    /// <summary>The least margin over the corners of the rig's tolerances and the tunings between on the mean specimen.</summary>
    public static double Of(LoopProblem problem, LoopGains gains, int aliases, double limit)
    {
        if (problem.Tolerance.Unexplained is not { } bound || limit == 0)
            return limit;
        var corners = problem.RigCorners().Select(corner => corner with { Specimen = problem.Centre.Specimen }).ToList();
        var worst = (At: problem.Centre, Margin: limit);

        void Try(IEnumerable<Variation> places)
        {
            foreach (var at in places.ToList())
            {
                double margin = Of(new SampledLoop(problem.Case(at, gains), aliases), bound, worst.Margin);
                worst = margin < worst.Margin ? (at, margin) : worst;
            }
        }

        Try(corners.Prepend(problem.Centre));
        Try(problem.Retuned(worst.At));
        return worst.Margin;
    }

    /// <summary>
    /// The least factor γ at which |1 + γ L| ≤ γ · radius, or infinity. A disc that only smaller gains would bring to −1 does not count,
    /// and one that holds −1 already gives less than 1.
    /// </summary>
    public static double FirstTouch(Complex loop, double radius)
    {
        double a = (loop.Real * loop.Real) + (loop.Imaginary * loop.Imaginary) - (radius * radius);
        double discriminant = (loop.Real * loop.Real) - a;
        if (discriminant < 0 || (a >= 0 && loop.Real >= 0))
            return double.PositiveInfinity;
        double sum = Math.Sqrt(discriminant) - loop.Real;
        return a > 0 && sum / a < 1 ? double.PositiveInfinity : 1 / sum;
    }

    /// <summary>The bound, times a spring's response, times the law. A length is taken to be off by the same share of a free ram's travel.</summary>
    private static double Radius(LoopCase loop, ResponseBound bound, double radS)
    {
        var (bar, gains, driven) = (loop.Specimen.Bar, loop.Gains, loop.Rig.Driven);
        var back = Complex.FromPolarCoordinates(1, -radS * loop.PeriodS);
        var proportional = gains.Proportional.Only(driven);
        double pole = gains.FilterTimeS > 0 ? Math.Exp(-loop.PeriodS / gains.FilterTimeS) : 0;
        var law = (proportional.Left + proportional.Right + (driven.Rams() * gains.Integral * loop.PeriodS / (1 - back))) * (1 - pole) / (1 - (pole * back));
        double conductance = loop.Specimen.SlopePerS.Average() * bar.ComplianceMmPerMpa;
        double response = loop.Specimen.IsAbsent ? 0 : ResponseBound.SpringResponse(loop.Rig, bar.AreaMm2, bar.ComplianceMmPerMpa, conductance, radS);
        if (gains.Length is { } length)
            response = (1 / radS) + (length.FrameMmPerMpa * response);
        return bound.At(radS / (2 * Math.PI)) * response * law.Magnitude;
    }

    private static double Of(SampledLoop loop, ResponseBound bound, double limit)
    {
        double margin = limit, top = Math.PI / loop.Case.PeriodS;

        // Each stretch of the curve is covered by the disc at its end, widened by the stretch's own length. A resonance between two
        // frequencies turns the phase round, so it is halved down to its peak.
        void Cover(double fromRadS, (Complex Main, Complex Other) start, double toRadS, (Complex Main, Complex Other) end, int halvings)
        {
            double chord = (end.Main - start.Main).Magnitude, small = Math.Min(start.Main.Magnitude, end.Main.Magnitude);
            double radius = Math.Max(Radius(loop.Case, bound, fromRadS), Radius(loop.Case, bound, toRadS));

            // Two rams can also move the specimen without loading it. That weaker loop is let be off by the same share.
            double other = FirstTouch(end.Other, radius * end.Other.Magnitude / end.Main.Magnitude);
            double touch = Math.Min(FirstTouch(end.Main, radius + chord), other);
            bool mayDecide = !(touch >= margin) || chord > small / 2;
            if (mayDecide && chord > FinestStep * small && halvings < MaxHalvings)
            {
                double middleRadS = (fromRadS + toRadS) / 2;
                var middle = loop.LoopGainsAt(middleRadS);
                Cover(fromRadS, start, middleRadS, middle, halvings + 1);
                Cover(middleRadS, middle, toRadS, end, halvings + 1);
            }
            else if (mayDecide)
            {
                var centre = (start.Main + end.Main) / 2;
                double fine = FirstTouch(centre, radius + (chord / 2));
                margin = double.IsNaN(fine) ? 0 : Math.Min(margin, Math.Min(fine, other));
            }
        }

        double radS = top * Math.Pow(10, -Decades);
        for (var here = loop.LoopGainsAt(radS); radS < top;)
        {
            double nextRadS = Math.Min(top, radS * Coarse);
            var next = loop.LoopGainsAt(nextRadS);
            Cover(radS, here, nextRadS, next, 0);
            (radS, here) = (nextRadS, next);
        }

        return margin;
    }
}
