using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Tests;

/// <summary>A plan for testing one monitor alone. Its figures are binary fractions, and a few of its long cycles fill any window.</summary>
internal static class Coarse
{
    public const double T = 0.125;

    public static MonitorSettings Thresholds { get; } = new()
    {
        StaleS = 0.5,
        StressRangeMpa = 600,
        PositionRangeMm = 1000,
        MaxMissedCycles = 10,
        MissedForgivenPerCycle = 2,
        FrozenS = 0.5,
        FrozenStressMpa = 7,
        FrozenTravelMm = 2,
        DisagreementMpa = 14,
        DisagreementS = 0.5,
        FollowingErrorMm = 0.125,
        FollowingWindowS = 0.5,
        LoadLeftShare = 0.25,
        LoadMemoryS = 0.375,
        LeastLoadMpa = 16,
        OscillationMpa = 16,
        OscillationWindowS = 0.5,
        MaxZeroMpa = 16,
        ClearMm = 0.25,
        GapToleranceMm = 0.5,
        GainTolerance = 0.125,
        LeastMmPerMpa = 1 / 64.0,
        StiffnessFromMpa = 3,
        SteepestMpaPerMm = 128,
    };

    public static ControlPlan Plan { get; } = new(
        T, ReactionS: 0.25, new Limits(StressMpa: 100, VelocityMmS: 50, AccelerationMmS2: 2000, StrokeMm: 64), JogVelocityMmS: 10, Thresholds,
        new LawPlan(DrivenEnds.Both, 64, Ends.Both(1)));

    /// <summary>A new sample of rams at rest under the law, which expects load but aims at no stress.</summary>
    public static Motion AtRest { get; } = new(Ends.Zero, Ends.Zero, IsFresh: true, Ends.Zero, Ends.Zero, T)
    {
        IsUnderLaw = true,
        Aim = new Aim(Plan.Law, StepIndex: 0, double.NaN, ExpectsLoad: true) { Stretch = 1 },
    };

    /// <summary>A rigid specimen of 16 mm on a rigid frame, which counts as touched at 4 MPa.</summary>
    public static RecipePlan RecipeOf(params RecipeStep[] steps) => new(steps, new Workpiece(16, false, 0, 0), TrueStress: false, ContactMpa: 4);

    public static LawPlan LawOf(RecipePlan recipe) => new(DrivenEnds.Left, 64, new Ends(0.5, 0)) { Recipe = recipe, PeriodS = T };

    public static RigReading Sample(double stressMpa, double positionMm = 0, int counter = 0) =>
        new(Ends.Both(stressMpa), new Ends(positionMm, 0), StopCircuitClosed: true, DrivesReady: true, (ushort)counter);

    public static Ends AtEnd(int end, double value, double other = 0) => end == 0 ? new Ends(value, other) : new Ends(other, value);

    public static bool Has(this FaultSet faults, Fault fault) => faults.Without(fault) != faults;

    /// <summary>A search that has listened at rest, at position 0, and heard exactly this level and this noise.</summary>
    public static ContactSearch Listened(double levelMpa = 0, double noiseMpa = 0)
    {
        var search = default(ContactSearch);
        search.Begin();
        search.Wait(1);
        foreach (double noises in (double[])[0, 1, 1, 1, -1, -1, -1, 30])
            search.Observe(Sample(levelMpa + (noises * noiseMpa)), DrivenEnds.Left, 4, Thresholds);
        return search;
    }
}
