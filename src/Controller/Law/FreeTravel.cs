using Stressloop.Hal;

namespace Stressloop.Controller.Law;

/// <summary>
/// Governs an approach and a touch. An unexpected force stops a fast ram at once, and until it is explained the touch speed is a ceiling.
/// Contact counts only where a specimen can be.
/// </summary>
internal struct FreeTravel
{
    /// <summary>The ceiling in a recipe that has no touch to take it from.</summary>
    private const double UsualTouchMmS = 0.3;

    // A ram that is hardly faster than a touch is slowed, not stopped.
    private const double TouchesToHalt = 2;

    internal ContactSearch Search;
    private bool isNewSpecimen;

    /// <summary>Why the stroke must not go on. It stays until the next start.</summary>
    public Fault Fault { get; private set; }

    /// <summary>Whether the rams are to stop without braking.</summary>
    public bool Halts { get; private set; }

    /// <summary>Where the rams met the specimen, once that is sure and in order.</summary>
    public readonly Onset? Contact => Search.HasFound && Fault == Fault.None ? Search.Onset : null;

    /// <summary>Begins a search, for the specimen that the sequencer is forming or for a new one.</summary>
    public void Begin(bool newSpecimen, Onset now, in Sequencer sequencer, RecipePlan recipe, GuardSettings guards)
    {
        (isNewSpecimen, Halts) = (newSpecimen, false);
        if (newSpecimen)
            Search.Begin();
        else
            Search.Resume(now.PositionMm, loaded: now.LoadMpa > guards.MaxZeroMpa);
        bool isPastIt = sequencer.UnloadedMm(recipe, now) > ExpectedMm(sequencer, recipe) + guards.GapToleranceMm;
        Fault = isPastIt ? Fault.WrongSpecimen : Fault.None;
    }

    /// <summary>Takes a new sample, while the rams are told to move at <paramref name="speedMmS"/> together.</summary>
    public void Observe(in RigReading sample, double speedMmS, in Sequencer sequencer, LawPlan plan, GuardSettings guards)
    {
        if (Search.HasFound || Fault != Fault.None)
            return;
        var recipe = plan.Recipe!;
        Search.Observe(sample, plan.Driven, recipe.ContactMpa, guards);
        Halts = Search is { Suspects: true, HasLeft: false } && (Halts || speedMmS > TouchesToHalt * TouchMmS(recipe, sequencer.StepIndex));
        Fault = Search.IsZeroTooLarge ? Fault.ZeroError
            : Collides(sequencer, recipe, guards) ? Fault.Collision
            : Search.HasFound && IsMisplaced(sequencer, recipe, guards) ? Fault.WrongSpecimen
            : Fault.None;
    }

    /// <summary>The fastest that the rams may go together; infinite while nothing is in doubt.</summary>
    public readonly double CeilingMmS(RecipePlan recipe, int stepIndex) =>
        Search.IsListening || Halts ? 0
        : Search.Suspects || Search.HasLeft || MayBeLoaded(recipe) ? TouchMmS(recipe, stepIndex)
        : double.PositiveInfinity;

    private static double TouchMmS(RecipePlan recipe, int stepIndex)
    {
        foreach (var step in recipe.Steps.AsSpan(stepIndex))
        {
            if (step.Kind == StepKind.Touch)
                return step.VelocityMmS;
        }

        return UsualTouchMmS;
    }

    private readonly bool MayBeLoaded(RecipePlan recipe) => Math.Abs(Search.UnprovenMpa) >= recipe.ContactMpa;

    private readonly double? ExpectedMm(in Sequencer sequencer, RecipePlan recipe) => isNewSpecimen ? recipe.GapMm : sequencer.Part?.FaceMm;

    // After a blow the force may only fall, so one that no zero can explain need not rise.
    private readonly bool Collides(in Sequencer sequencer, RecipePlan recipe, GuardSettings guards)
    {
        var step = recipe.Steps[sequencer.StepIndex];
        bool mayMeetIt = step.Kind != StepKind.Approach || ExpectedMm(sequencer, recipe) <= step.Until.PositionMm || MayBeLoaded(recipe);
        return !mayMeetIt && (Search.HasFound || (Search.HasLeft && Search.Onset.LoadMpa > guards.MaxZeroMpa));
    }

    // A recipe that names no gap can still tell the last specimen, which is met where its stroke ended and not where it began.
    private readonly bool IsMisplaced(in Sequencer sequencer, RecipePlan recipe, GuardSettings guards)
    {
        double metMm = sequencer.UnloadedMm(recipe, Search.Onset);
        return ExpectedMm(sequencer, recipe) is { } expectedMm
            ? Math.Abs(metMm - expectedMm) > guards.GapToleranceMm
            : sequencer.Part is { } last && last.FormedMm > guards.GapToleranceMm && metMm > last.ContactMm + (last.FormedMm / 2);
    }
}
