using Stressloop.Controller.Law;
using Stressloop.Controller.Trips;
using Stressloop.Hal;

namespace Stressloop.Controller.Guards;

/// <summary>
/// Checks the rams and the stiffness against the certificate while they move. It begins afresh with every start and every jog. A breach is a
/// warning, until drive and stiffness together have used up the gain margin.
/// </summary>
internal struct StrokeGuards(Ends startMpa, Ends startMm, DrivenEnds driven)
{
    private const double UsableShareOfMargin = 0.9;
    private const double MissedShareToWarn = 0.01;
    private const double LeastCyclesToJudge = 1000;
    private const double SpellsToWarn = 3;
    private const double NoiseFactorToWarn = 3;

    // An integrator that holds no longer drives the command away from a weak drive, so the following trip would not see one.
    private const double WindowsBehindToTrip = 2, TolerancesBehindToTrip = 4;

    // Noise far below the contact stress harms nothing, however it has grown.
    private const double HarmlessNoiseOfContact = 0.05;

    // A step that prescribes the velocity without a loop is judged as a whole too, which finds a ram that is too slow to show in any window.
    private const double LeastStepMm = 0.005;
    private const double LeastShareOfStep = 0.5;
    private const double Jitters = 3;

    private RamTracker rams = new(driven.Sum(startMm));
    private MedianOfThree stress = new(driven.Mean(startMpa));
    private StressSlope slope = new(driven.Mean(startMpa));
    private SaturationWatch saturation;
    private ApproachWatch approach;
    private StiffnessWatch stiffness;
    private double gain = 1;
    private double cycles, missed;
    private int stepIndex;
    private double stepDueMm, stepMovedMm;
    private bool stepFallsShort;

    public Warnings Warnings { get; private set; }

    /// <inheritdoc cref="SaturationWatch.Direction"/>
    public readonly int RamsBehind => saturation.Direction;

    /// <summary>The rise of the stress for each mm that every driven ram travels.</summary>
    public readonly double SlopeMpaPerMm => slope.MpaPerMm * driven.Rams();

    public void Note(Warnings warning, bool applies) => Warnings |= applies ? warning : Warnings.None;

    /// <summary>Judges what only the whole stroke shows. Call it when the law has stopped.</summary>
    public void Conclude()
    {
        Note(Warnings.MissedCycles, missed > MissedShareToWarn * double.MaxNative(cycles, LeastCyclesToJudge));
        Note(Warnings.RamBehind, stepFallsShort);
    }

    public FaultSet Check(in Motion motion, int missedCycles, ControlLaw law, ControlPlan plan, GuardSettings guards)
    {
        double commandMmS = driven.Sum(motion.Applied);
        rams.Advance(commandMmS, motion.ElapsedS, missedCycles > 0, plan.ReactionS);
        (cycles, missed) = (cycles + 1 + missedCycles, missed + missedCycles);
        if (!motion.IsFresh)
            return default;

        var stride = rams.Arrive(driven.Sum(motion.PositionMm));
        double stressMpa = stress.Add(driven.Mean(motion.StressMpa));
        slope.Observe(stride, stressMpa, motion.NoiseMpa, plan.Limits.StressMpa, guards);
        if (!motion.IsUnderLaw)
            return default;

        if (motion.Aim.StepIndex != stepIndex)
            BeginStep(motion.Aim.StepIndex, law, plan);
        if (law.IsInFreeTravel)
        {
            WatchApproach(stride, commandMmS, law.ApproachesFreely, plan, guards);
        }
        else
        {
            saturation.Observe(stride, plan.ReactionS);
            if (!stiffness.HasEnded)
                WatchStiffness(stride, stressMpa, plan, guards);
            if (double.IsNaN(motion.Aim.TargetMpa) && motion.Aim.MotionErrorMm is null)
                WatchStep(stride);
        }

        Note(Warnings.RamBehind, saturation.Spells > SpellsToWarn);
        return FaultSet.When(gain * double.MaxNative(1, stiffness.Factor) > UsableShareOfMargin * law.Plan.Margins?.Gain, Fault.MarginLost)
            | FaultSet.When(StaysBehind(law.Plan, plan.Trips), Fault.FollowingError);
    }

    private readonly bool StaysBehind(LawPlan law, TripSettings trips) =>
        law.IntegralGainMmS2PerMpa > 0
        && saturation.BehindS > WindowsBehindToTrip * trips.FollowingWindowS
        && saturation.BehindMm > TolerancesBehindToTrip * trips.FollowingErrorMm;

    private void BeginStep(int index, ControlLaw law, ControlPlan plan)
    {
        Note(Warnings.RamBehind, stepFallsShort);
        (stepIndex, stepDueMm, stepMovedMm, stepFallsShort) = (index, 0, 0, false);
        if (law.IsInFreeTravel)
        {
            saturation = default;
            return;
        }

        Note(Warnings.ZeroUnchecked, law.IsZeroUnchecked);
        Note(
            Warnings.Noise,
            law.NoiseMpa > NoiseFactorToWarn * plan.Machine?.NoiseMpa && law.NoiseMpa > HarmlessNoiseOfContact * law.Plan.Recipe?.ContactMpa);
    }

    private void WatchStiffness(in Stride stride, double stressMpa, ControlPlan plan, GuardSettings guards)
    {
        stiffness.Observe(stride, stressMpa, plan, guards);
        Note(Warnings.Stiffness, stiffness.IsSofter || stiffness.Factor > 1 + guards.StiffnessTolerance);
    }

    // The figures improve along the way, so they are judged where the free approach ends.
    private void WatchApproach(in Stride stride, double commandMmS, bool approaches, ControlPlan plan, GuardSettings guards)
    {
        if (approaches)
        {
            approach.Observe(stride, commandMmS, plan.ReactionS);
            return;
        }

        if (approach.Gain > 0)
        {
            gain = approach.Gain;
            Note(Warnings.DriveGain, Math.Abs(gain - 1) > guards.GainTolerance);
            Note(Warnings.LateRam, approach.LagS > plan.ReactionS);
        }

        approach = new ApproachWatch(commandMmS);
    }

    private void WatchStep(in Stride stride)
    {
        (stepDueMm, stepMovedMm) = (stepDueMm + stride.DueMm, stepMovedMm + stride.MovedMm);
        stepFallsShort = stepDueMm > LeastStepMm && stepMovedMm + (Jitters * stride.JitterMm) < LeastShareOfStep * stepDueMm;
    }
}
