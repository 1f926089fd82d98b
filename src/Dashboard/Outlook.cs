using Stressloop.Certification;
using Stressloop.Controller.Plans;
using Stressloop.Design.Forming;
using Stressloop.Results;
using Stressloop.Setup;

namespace Stressloop.Dashboard;

/// <summary>The stress that the recipe and the material give at each strain, in the recipe's measure, from the softest specimen to the hardest.</summary>
internal sealed record StrainBand(double[] Strain, double[] MeanMpa, double[] LowMpa, double[] HighMpa);

/// <summary>What a stroke should look like with perfect control: over strain, where all specimens line up, and how its time is shared out.</summary>
internal sealed class Outlook
{
    private const int BandPoints = 150;

    // Less is no flow.
    private const double LeastStrain = StrokeCurve.ProofStrain;

    private readonly Leg[] legs;

    private Outlook(Leg[] legs) => this.legs = legs;

    /// <summary>Null for a metal that is not known, and for a stroke that stays elastic.</summary>
    public StrainBand? Band { get; private init; }

    /// <summary>Whether the stroke forms the specimen, so that a chart over strain shows something.</summary>
    public bool Forms => legs.Any(leg => leg.ToStrain >= LeastStrain);

    /// <summary>For a recipe of which nothing is known but its number of steps.</summary>
    public static Outlook Even(int steps) => new([.. Enumerable.Repeat(new Leg(1, 0, 0), steps)]);

    public static Outlook OfMetal(RigConfig config)
    {
        var problem = FormingDesign.ProblemOf(config);
        var legs = new Leg[problem.Recipe.Steps.Length];
        IdealStroke.Follow(problem, 1, now =>
        {
            var leg = legs[now.Step];
            legs[now.Step] = new Leg(leg.DurationS + now.DurationS, leg.DurationS == 0 ? now.Flow.Strain : leg.FromStrain, now.Flow.Strain);
        });
        return new Outlook(legs) { Band = problem.IsUntested ? null : BandOf([.. problem.Strengths.Select(strength => CurveOf(problem, strength))]) };
    }

    /// <summary>The share of the stroke that is done. A step that forms the specimen counts by its strain, which holds for soft and hard alike.</summary>
    public double Progress(int step, double inStepS, double strain)
    {
        double totalS = legs.Sum(leg => leg.DurationS);
        if (step >= legs.Length || totalS == 0)
            return 0;
        var now = legs[step];
        double share = now.ToStrain - now.FromStrain >= LeastStrain ? (strain - now.FromStrain) / (now.ToStrain - now.FromStrain)
            : now.DurationS > 0 ? inStepS / now.DurationS
            : 0;
        return (legs.Take(step).Sum(leg => leg.DurationS) + (Math.Clamp(share, 0, 1) * now.DurationS)) / totalS;
    }

    /// <summary>Only while the specimen is being worked: an unloading would drag the band down to zero.</summary>
    private static Polyline? CurveOf(FormingProblem problem, double strength)
    {
        const double LeastAdvance = 1e-5;
        var (recipe, strains, stresses) = (problem.Recipe, new List<double>(), new List<double>());
        IdealStroke.Follow(problem, strength, now =>
        {
            double strain = now.Flow.Strain;
            bool isWorked = now.VelocityMmS > 0 && recipe.Steps[now.Step] is var step && !step.Unloads() && !step.IsFreeTravel();
            if (!isWorked || strain < strains.LastOrDefault() + LeastAdvance)
                return;
            strains.Add(strain);
            stresses.Add(now.ReadingMpa * (recipe.TrueStress ? recipe.Specimen.Stretch(recipe.Specimen.FormedMm(strain)) : 1));
        });
        return strains.LastOrDefault() >= LeastStrain ? new Polyline([.. strains], [.. stresses]) : null;
    }

    private static StrainBand? BandOf(Polyline?[] curves)
    {
        if (curves[0] is not { } mean)
            return null;

        // Closer together at the start, where the curves bend.
        double[] strains = [.. Enumerable.Range(0, BandPoints + 1).Select(i => mean.X[^1] * Math.Pow((double)i / BandPoints, 2))];
        double[] Edge(Func<IEnumerable<double>, double> pick) =>
            [.. strains.Select(strain => Math.Round(pick(curves.OfType<Polyline>().Select(curve => curve.At(strain))), 3))];
        return new StrainBand(strains, Edge(Enumerable.First), Edge(Enumerable.Min), Edge(Enumerable.Max));
    }

    private readonly record struct Leg(double DurationS, double FromStrain, double ToStrain);
}
