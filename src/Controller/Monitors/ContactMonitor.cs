using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Monitors;

/// <summary>
/// Governs an approach and a touch. An unexpected force stops a fast ram at once, and until it is explained the touch speed is a ceiling.
/// Contact counts only where a specimen can be.
/// </summary>
internal struct ContactMonitor
{
    /// <summary>The ceiling in a recipe that has no touch to take it from.</summary>
    private const double UsualTouchMmS = 0.3;

    // A ram that is hardly faster than a touch is slowed, not stopped.
    private const double TouchesToHalt = 2;

    internal ContactSearch Search;
    private bool isNewSpecimen;

    /// <summary>Why the stroke must not go on. It stays until the next search.</summary>
    public Fault Fault { get; private set; }

    /// <summary>Whether the rams are to stop without braking.</summary>
    public bool Halts { get; private set; }

    /// <inheritdoc cref="Evidence.Contact"/>
    public readonly LoadPoint? Contact => Search.HasFound && Fault == Fault.None ? Search.Onset : null;

    /// <summary>Begins a search, for the specimen that is being formed or for a new one.</summary>
    public void Begin(LoadPoint now, in Aim aim, MonitorSettings settings)
    {
        (isNewSpecimen, Halts) = (aim.IsUntouched, false);
        if (isNewSpecimen)
            Search.Begin();
        else
            Search.Resume(now.PositionMm, loaded: now.LoadMpa > settings.MaxZeroMpa);
        bool isPastIt = aim.Law.Recipe!.UnloadedMm(now, aim.Stretch) > ExpectedMm(aim) + settings.GapToleranceMm;
        Fault = isPastIt ? Fault.WrongSpecimen : Fault.None;
    }

    /// <summary>Takes a new sample, while the rams are told to move at <paramref name="speedMmS"/> together.</summary>
    public void Observe(in RigReading sample, double speedMmS, in Aim aim, MonitorSettings settings)
    {
        if (Search.HasFound || Fault != Fault.None)
            return;
        Search.Observe(sample, aim.Law.Driven, aim.Law.Recipe!.ContactMpa, settings);
        Halts = Search is { Suspects: true, HasLeft: false } && (Halts || speedMmS > TouchesToHalt * TouchMmS(aim));
        Fault = Search.IsZeroTooLarge ? Fault.ZeroError
            : Search.HasLeft && Math.Max(sample.StressMpa.Left, sample.StressMpa.Right) < -settings.MaxZeroMpa ? Fault.ReversedLoad
            : Collides(aim, settings) ? Fault.Collision
            : Search.HasFound && IsMisplaced(aim, settings) ? Fault.WrongSpecimen
            : Fault.None;
    }

    /// <inheritdoc cref="Evidence.CeilingMmS"/>
    public readonly double? CeilingMmS(in Aim aim) =>
        Search.IsListening || Halts || Fault != Fault.None ? 0
        : Search.Suspects || Search.HasLeft || MayBeLoaded(aim) ? TouchMmS(aim)
        : null;

    /// <summary>Whether the rams bore on the specimen before they could show that a reading at rest was load and not a wrong zero.</summary>
    public readonly bool IsZeroUnchecked(double contactMpa) => Math.Abs(Search.UnprovenMpa) > Math.Max(Search.NoiseMpa, contactMpa / 4);

    private static double TouchMmS(in Aim aim)
    {
        foreach (var step in aim.Law.Recipe!.Steps.AsSpan(aim.StepIndex))
        {
            if (step.Kind == StepKind.Touch)
                return step.VelocityMmS;
        }

        return UsualTouchMmS;
    }

    private readonly bool MayBeLoaded(in Aim aim) => Math.Abs(Search.UnprovenMpa) >= aim.Law.Recipe!.ContactMpa;

    private readonly double? ExpectedMm(in Aim aim) => isNewSpecimen ? aim.Law.Recipe!.GapMm : aim.Part?.FaceMm;

    // After a blow the force may only fall, so one that no zero can explain need not rise.
    private readonly bool Collides(in Aim aim, MonitorSettings settings)
    {
        bool mayMeetIt = aim.Step!.Kind != StepKind.Approach || ExpectedMm(aim) <= aim.Step.Until.PositionMm || MayBeLoaded(aim);
        return !mayMeetIt && (Search.HasFound || (Search.HasLeft && Search.Onset.LoadMpa > settings.MaxZeroMpa));
    }

    // A recipe that names no gap can still tell the last specimen, which is met where its stroke ended and not where it began.
    private readonly bool IsMisplaced(in Aim aim, MonitorSettings settings)
    {
        double metMm = aim.Law.Recipe!.UnloadedMm(Search.Onset, aim.Stretch);
        return ExpectedMm(aim) is { } expectedMm
            ? Math.Abs(metMm - expectedMm) > settings.GapToleranceMm
            : aim.Part is { } last && last.FormedMm > settings.GapToleranceMm && metMm > last.ContactMm + (last.FormedMm / 2);
    }
}
