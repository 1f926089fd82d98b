using Stressloop.Controller.Plans;
using Stressloop.Hal;
using static System.FormattableString;
using static Stressloop.Design.Forming.Wording;

namespace Stressloop.Design.Forming;

/// <summary>The extremes of one specimen's <see cref="IdealStroke"/>, and what they rule out before any gain is chosen.</summary>
public sealed class StrokeDemand
{
    /// <summary>
    /// Every stroke starts and ends at rest, so this much strain may be made at rates that the material was not fitted to.
    /// </summary>
    private const double StrainAllowedOutsideRates = 0.05;

    private const double SlackOfAPrescribedRate = 1.05;

    private readonly FormingProblem problem;
    private readonly bool ends;
    private readonly double[] stepDurationsS, startStrains;
    private bool isPulledApart;
    private Instant fastest, heaviest, furthest, last, outsideRates;
    private double strainOutsideRates, slowestOutside = double.PositiveInfinity, fastestOutside, sensitivityByStrain, controlledStrain;

    /// <param name="problem">The recipe and the mean specimen.</param>
    /// <param name="strength">This specimen's flow stress relative to the mean.</param>
    public StrokeDemand(FormingProblem problem, double strength)
    {
        (this.problem, Strength) = (problem, strength);
        (stepDurationsS, startStrains) = (new double[problem.Recipe.Steps.Length], new double[problem.Recipe.Steps.Length]);
        ends = IdealStroke.Follow(problem, strength, Note);
        foreach (var instant in new[] { last, fastest, heaviest })
            NoteBlindTravel(instant);
    }

    public double Strength { get; }

    public double DurationS { get; private set; }

    public IReadOnlyList<double> StepDurationsS => stepDurationsS;

    public double Strain => last.Flow.Strain;

    /// <summary>Of one ram.</summary>
    public double PeakVelocityMmS => Math.Abs(fastest.VelocityMmS) / problem.Rig.Driven.Rams();

    /// <summary>Of one ram.</summary>
    public double PeakPositionMm => Math.Abs(furthest.PositionMm) / problem.Rig.Driven.Rams();

    public double PeakReadingMpa => heaviest.ReadingMpa;

    public double PeakRatePerS { get; private set; }

    /// <summary>The largest a = w / (m p) under stress control: how much faster the metal flows for one more MPa of reading.</summary>
    public double PeakConductance { get; private set; }

    /// <summary>m, averaged over the strain that is made under stress control.</summary>
    public double RateSensitivity =>
        controlledStrain > 0
            ? sensitivityByStrain / controlledStrain
            : problem.Billet.Flow.RateSensitivity(Strain, problem.Billet.Flow.Range.MinRatePerS);

    /// <summary>Where the rams would reach a limit soonest if the controller fell silent; null if they are never near one.</summary>
    public BlindTravel? Blind { get; private set; }

    public IEnumerable<string> Refusals()
    {
        var (limits, range) = (problem.Limits, problem.Billet.Flow.Range);
        if (PeakVelocityMmS > limits.VelocityMmS)
            yield return Invariant(
                $"{Where(fastest)} needs {PeakVelocityMmS:G3} mm/s{State(fastest)}; limits.velocity_mm_s is {limits.VelocityMmS}");
        if (PeakReadingMpa >= limits.StressMpa)
            yield return Invariant($"{Where(heaviest)} needs {PeakReadingMpa:0.#} MPa engineering stress{State(heaviest)}; ")
                + Invariant($"limits.stress_mpa is {limits.StressMpa}");
        if (PeakReadingMpa > problem.MeasuredUpToMpa)
        {
            double knPerMpa = problem.Billet.Shape.AreaMm2 / 1e3;
            yield return Invariant($"{Where(heaviest)} needs {PeakReadingMpa * knPerMpa:G3} kN, and the machine was measured up to ")
                + Invariant($"{problem.MeasuredUpToMpa * knPerMpa:G3} kN; commission it again with a higher --up-to-kn, or use a thinner specimen");
        }

        if (PeakPositionMm >= limits.StrokeMm)
            yield return Invariant(
                $"{Where(furthest)} takes the ram to {Math.CopySign(PeakPositionMm, furthest.PositionMm):0.##} mm; limits.stroke_mm is {limits.StrokeMm}");
        if (Strain > range.MaxStrain && !isPulledApart)
            yield return Invariant($"the recipe takes {Specimen(Strength)} to a strain of {Strain:0.###}{(ends ? "" : " and beyond")}; ")
                + Invariant($"the material is fitted up to {range.MaxStrain}");

        foreach (string refusal in ends ? HitDemands.Refusals(problem.Recipe, stepDurationsS, startStrains) : [])
            yield return refusal;

        bool isTooFar = !ends && Strain >= IdealStroke.MaxStrain - 0.01;
        if (isTooFar && (Strain <= range.MaxStrain || isPulledApart))
            yield return Invariant($"{Where(last)} goes past a strain of {IdealStroke.MaxStrain}, beyond which no stroke is certified; end it sooner");
        if (!ends && !isTooFar)
        {
            string bound = DurationS >= IdealStroke.MaxS ? Invariant($"{IdealStroke.MaxS / 86_400:0} days, the most that a recipe may take")
                : Invariant($"{DurationS:0} s, and the recipe is too intricate to follow further");
            yield return $"{Where(last)} has not ended after {bound}: "
                + Invariant($"the strain is {Strain:0.###} and grows by {last.Flow.RatePerS:G2}/s");
        }

        // The other specimens are the mean one's curves, scaled; no data speak for or against them.
        if (Strength == 1 && strainOutsideRates > StrainAllowedOutsideRates)
        {
            yield return Invariant(
                $"from {Step(problem.Recipe, outsideRates.Step)} on, a strain of {strainOutsideRates:0.##} is made outside the fitted ")
                + Invariant($"{range.MinRatePerS} to {range.MaxRatePerS}/s, at {slowestOutside:G2} to {fastestOutside:G2}/s; ")
                + "change the stress or its ramp, or accept the guess with recipe.rate_extrapolation";
        }
    }

    private string Where(Instant instant) => $"on {Specimen(Strength)}, {Step(problem.Recipe, instant.Step)}";

    private string State(Instant instant) =>
        instant.Flow.RatePerS > 0
            ? Invariant($" ({instant.Flow.StressMpa * Strength:0.#} MPa true stress at a strain of {instant.Flow.Strain:0.###})")
            : "";

    private void Note(Instant now)
    {
        if (now.Step != last.Step)
        {
            NoteBlindTravel(last);
            startStrains[now.Step] = last.Flow.Strain;
        }

        last = now;
        DurationS += now.DurationS;
        stepDurationsS[now.Step] += now.DurationS;

        // Past the fitted strain the recipe is refused anyway, and its numbers would be invented. But no flow curve reaches a fracture, and
        // a step that ends on one prescribes its motion, whatever the metal does.
        var step = problem.Recipe.Steps[now.Step];
        isPulledApart = step.Until.Fracture || (isPulledApart && !step.Kind.Traits().Works);
        if (now.Flow.Strain > problem.Billet.Flow.Range.MaxStrain && !isPulledApart)
            return;
        fastest = Math.Abs(now.VelocityMmS) > Math.Abs(fastest.VelocityMmS) ? now : fastest;
        heaviest = now.ReadingMpa > heaviest.ReadingMpa && !problem.Recipe.Steps[now.Step].Unloads() ? now : heaviest;
        furthest = Math.Abs(now.PositionMm) > Math.Abs(furthest.PositionMm) ? now : furthest;

        var (range, rate, strain) = (problem.Billet.Flow.Range, now.Flow.RatePerS, now.Flow.RatePerS * now.DurationS);
        PeakRatePerS = Math.Max(PeakRatePerS, rate);

        // Under a prescribed rate, the metal flows a little slower while it hardens and faster while it softens.
        double slack = problem.RateExtrapolation * (problem.Recipe.Steps[now.Step].StressMpa is null ? SlackOfAPrescribedRate : 1);

        // A hit's plan lies between a metal that has recovered and one that has not, so its ideal stroke wavers about a rate that the loop will keep.
        double meantPerS = step.Hit is null ? rate : step.StrainRatePerS;
        if (meantPerS < range.MinRatePerS / slack || meantPerS > range.MaxRatePerS * slack)
            NoteExtrapolation(now, strain);
        if (rate > 0 && problem.Recipe.Steps[now.Step].StressMpa is not null)
        {
            double lengthMm = problem.Recipe.Specimen.LengthMm * problem.StretchAt(now.Flow.Strain);
            PeakConductance = Math.Max(PeakConductance, now.Flow.FeedForwardMmS(lengthMm) / (now.Flow.RateSensitivity * now.ReadingMpa));
            controlledStrain += strain;
            sensitivityByStrain += strain * now.Flow.RateSensitivity;
        }
    }

    private void NoteBlindTravel(Instant now)
    {
        if (BlindTravel.From(now, problem, Strength) is { } travel && !(Blind?.TimeS() <= travel.TimeS()))
            Blind = travel;
    }

    private void NoteExtrapolation(Instant now, double strain)
    {
        // The creep at the very start of a ramp would only blur the message.
        bool telling =
            strainOutsideRates > StrainAllowedOutsideRates / 2 && !problem.Recipe.Steps[now.Step].Unloads() && strain > 0;
        strainOutsideRates += strain;
        if (!telling)
            return;
        outsideRates = fastestOutside == 0 ? now : outsideRates;
        (slowestOutside, fastestOutside) = (Math.Min(slowestOutside, now.Flow.RatePerS), Math.Max(fastestOutside, now.Flow.RatePerS));
    }
}
