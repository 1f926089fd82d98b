using Stressloop.Controller.Law;
using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;
using Stressloop.Plant.Materials;

namespace Stressloop.Design.Forming;

/// <summary>
/// An instant of a stroke in which the rams do exactly what the recipe needs. Velocity and position are sums over the rams.
/// </summary>
/// <param name="Step">The index of the step in force.</param>
/// <param name="Flow">The state of the metal, with the stress that the mean specimen would have at that strain and rate.</param>
/// <param name="ReadingMpa">Force over the initial area.</param>
/// <param name="VelocityMmS">What the step takes.</param>
/// <param name="PositionMm">Where the rams are.</param>
/// <param name="DurationS">The time that this instant stands for.</param>
public readonly record struct Instant(
    int Step, OperatingPoint Flow, double ReadingMpa, double VelocityMmS, double PositionMm, double DurationS);

/// <summary>What a recipe demands of the press, whatever the controller: the stroke without lags, limits or control error.</summary>
public sealed class IdealStroke
{
    /// <summary>A hundred days.</summary>
    public const double MaxS = 8_640_000;

    /// <summary>Just past the largest strain that a step may ask for.</summary>
    public const double MaxStrain = 2.95;

    private const int MostInstants = 2_000_000, CyclesPerInstant = 5, InstantsPerWave = 40, MostWaves = 200, Bisections = 40;
    private const double StrainPerInstant = 0.002;

    // The longer a step has lasted, the more slowly it changes. So days take only some thousand instants.
    private const double InstantOfAge = 0.002;

    private readonly FormingProblem problem;
    private readonly RecipePlan recipe;
    private readonly double strength;
    private Sequencer sequencer;
    private IFlowLaw flowLaw;
    private double positionMm, readingMpa, formedMm, offsetMm, ageS;

    private IdealStroke(FormingProblem problem, double strength)
    {
        (this.problem, this.strength, flowLaw) = (problem, strength, problem.FlowAt(problem.Recipe.Steps[0].TemperatureC));
        recipe = problem.Recipe with { Steps = Array.ConvertAll(problem.Recipe.Steps, step => WithFewWaves(WithoutLag(step))) };
    }

    private Workpiece Specimen => recipe.Specimen;

    private double Stretch => Specimen.Stretch(formedMm);

    private double Strain => Specimen.Strain(formedMm);

    /// <summary>Follows the recipe to its end, or until it exceeds <see cref="MaxS"/>, <see cref="MaxStrain"/> or a bound on the work.</summary>
    /// <param name="problem">The recipe and the mean specimen.</param>
    /// <param name="strength">The specimen's flow stress relative to the mean.</param>
    /// <param name="visit">Sees each instant in turn.</param>
    /// <returns>Whether the recipe ended.</returns>
    public static bool Follow(FormingProblem problem, double strength, Action<Instant> visit) => new IdealStroke(problem, strength).Follow(visit);

    /// <summary>How many times longer a step really takes than its instants, which leave out most of very many waves.</summary>
    public static double WavesForEach(RecipeStep step) =>
        step.Wave is { Count: > MostWaves, Of: not ControlMode.Stress } wave ? (double)wave.Count / MostWaves : 1;

    // Ideal rams are where a hit's plan wants them, and turn back at once.
    private static RecipeStep WithoutLag(RecipeStep step) =>
        step.Hit is { } hit ? step with { Hit = hit with { OverrunMm = 0, StoppingS = 0 } }
        : step.CommandMmS is { } lift && Array.IndexOf(lift.Y, lift.Y.Min()) is var turned
            ? step with { CommandMmS = new Polyline(lift.X[turned..], lift.Y[turned..]) }
        : step;

    // Cycles in stress creep as much in a few slow waves as in many fast ones. The others come back to where they were.
    private static RecipeStep WithFewWaves(RecipeStep step) => step.Wave is not { Count: > MostWaves } wave ? step : step with
    {
        Wave = wave with { Count = MostWaves, FrequencyHz = wave.FrequencyHz * (wave.Of == ControlMode.Stress ? (double)MostWaves / wave.Count : 1) },
    };

    private bool Follow(Action<Instant> visit)
    {
        double timeS = 0, durationS = 0;
        sequencer.Start(recipe, default, slackMm: 0);
        for (int instants = 0; instants < MostInstants && timeS < MaxS && Strain < MaxStrain; instants++)
        {
            // The sequencer works with the load of the instant before, and would take the deflection since then for flow.
            bool movesUnderLoad = recipe.Steps[sequencer.StepIndex] is { StressMpa: null } before && !before.IsFreeTravel();
            double newDeflectionMm = movesUnderLoad
                ? Deflection(readingMpa, Stretch, withMachine: true) - Deflection(sequencer.TargetMpa, Stretch, withMachine: true)
                : 0;
            if (Advance(positionMm - newDeflectionMm, durationS))
                (ageS, offsetMm, flowLaw) = (0, 0, problem.FlowAt(recipe.Steps[sequencer.StepIndex].TemperatureC));
            if (sequencer.Finished)
                return true;
            var step = recipe.Steps[sequencer.StepIndex];
            var instant = step.IsFreeTravel() ? TravelFreely(step) : step.StressMpa is null ? Move(step) : Load(step);
            durationS = instant.DurationS;
            (timeS, ageS) = (timeS + durationS, ageS + durationS);
            visit(instant);
        }

        return false;
    }

    /// <summary>Ideal sensors give the samples that confirm a step's end at once.</summary>
    /// <returns>Whether another step has begun.</returns>
    private bool Advance(double atMm, double elapsedS)
    {
        var contact = readingMpa >= recipe.ContactMpa ? new LoadPoint(problem.Billet.GapMm + formedMm, 0) : (LoadPoint?)null;
        var evidence = new Evidence(IsFresh: true, readingMpa, NoiseMpa: 0, contact);
        bool hasBegun = sequencer.Advance(recipe, atMm, readingMpa, elapsedS, evidence);
        while (!hasBegun && sequencer is { IsConfirming: true, Finished: false })
            hasBegun = sequencer.Advance(recipe, atMm, readingMpa, elapsedS: 0, evidence);
        return hasBegun;
    }

    private Instant TravelFreely(RecipeStep step)
    {
        double durationS = step.IsClear ? Duration(step, ratePerS: 0) : problem.PeriodS;
        positionMm += Travel(step, durationS);
        readingMpa = Math.Clamp((positionMm - problem.Billet.GapMm - formedMm) / Specimen.Compliance(Stretch), 0, recipe.ContactMpa);
        return Now(OperatingPoint.AtStress(flowLaw, Strain, 0), sequencer.VelocityMmS, durationS);
    }

    private Instant Load(RecipeStep step)
    {
        double stretch = Stretch;
        var flow = OperatingPoint.AtStress(flowLaw, Strain, sequencer.TargetMpa * stretch / strength);

        // Rams that only back away form nothing, and a soak's creep counts as expansion.
        flow = step.NeverLoads || step.FollowsExpansion() ? flow with { RatePerS = 0 } : flow;
        double durationS = Duration(step, flow.RatePerS), flowMmS = flow.FeedForwardMmS(Specimen.LengthMm * stretch);
        readingMpa = flow.StressMpa * strength / stretch;
        formedMm += flowMmS * durationS;
        positionMm = problem.Billet.GapMm + formedMm + Deflection(readingMpa, stretch, withMachine: true);
        double hurry = problem.Recipe.Steps[sequencer.StepIndex].Wave?.FrequencyHz / step.Wave?.FrequencyHz ?? 1;
        return Now(flow, (hurry * sequencer.VelocityMmS) + flowMmS, durationS);
    }

    /// <summary>The prescribed travel goes into elastic deflection and flow, which a backward Euler step shares out.</summary>
    private Instant Move(RecipeStep step)
    {
        double stretch = Stretch, strain = Strain, lengthMm = Specimen.LengthMm * stretch;
        double durationS = Duration(step, Math.Max(step.Hit is null ? 0 : step.StrainRatePerS, Math.Abs(sequencer.VelocityMmS) / lengthMm));
        bool withMachine = step.Controls() != ControlMode.Strain;
        double machineMm = withMachine ? 0 : Deflection(readingMpa, stretch, withMachine: true) - Deflection(readingMpa, stretch, withMachine: false);
        double overlapMm = positionMm - problem.Billet.GapMm - formedMm - machineMm + Travel(step, durationS);

        double low = 0, high = Math.Max(0, overlapMm) / (Specimen.ElasticMmPerMpa * stretch * stretch);
        for (int i = 0; i < Bisections && high > 0; i++)
        {
            double middle = (low + high) / 2, flowedMm = durationS * lengthMm * flowLaw.StrainRate(strain, middle * stretch / strength);
            (low, high) = Deflection(middle, stretch, withMachine) + flowedMm < overlapMm ? (middle, high) : (low, middle);
        }

        var flow = OperatingPoint.AtStress(flowLaw, strain, low * stretch / strength);
        readingMpa = low;
        formedMm += flow.FeedForwardMmS(lengthMm) * durationS;
        positionMm = problem.Billet.GapMm + formedMm + Math.Min(0, overlapMm) + Deflection(readingMpa, stretch, withMachine: true);
        return Now(flow, sequencer.VelocityMmS, durationS);
    }

    private double Deflection(double loadMpa, double stretch, bool withMachine) => withMachine
        ? recipe.DeflectionMm(loadMpa, stretch)
        : Specimen.ElasticMmPerMpa * stretch * stretch * loadMpa;

    private double Travel(RecipeStep step, double durationS)
    {
        if (!step.Kind.Traits().FollowsAPath && step.Hit is null)
            return sequencer.VelocityMmS * durationS;
        double beforeMm = offsetMm;
        offsetMm = sequencer.OffsetMm;
        return offsetMm - beforeMm;
    }

    private double Duration(RecipeStep step, double ratePerS)
    {
        double shortS = CyclesPerInstant * problem.PeriodS;
        double toPointS = step.StressMpa?.X is { } times && ~Array.BinarySearch(times, ageS) is >= 0 and var next && next < times.Length
            ? times[next] - ageS
            : double.PositiveInfinity;
        double longS = Math.Min(InstantOfAge * ageS, Math.Min(toPointS, step.Until.TimeS - ageS ?? toPointS));
        return Math.Min(1 / (InstantsPerWave * step.Wave?.FrequencyHz) ?? Math.Max(shortS, longS), StrainPerInstant / ratePerS);
    }

    private Instant Now(OperatingPoint flow, double velocityMmS, double durationS) =>
        new(sequencer.StepIndex, flow, readingMpa, velocityMmS, positionMm, durationS);
}
