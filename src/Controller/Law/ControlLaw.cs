using Stressloop.Hal;

namespace Stressloop.Controller.Law;

/// <summary>
/// At each driven end, w = w* + k (p* − f) + I, where f is the filtered reading and I integrates the ends' mean error. A recipe supplies p*
/// and the feed-forward w*, and a schedule k and k_i. Without those, a filter or an integrator, it is the paper's w = −k (p − p*).
/// A step that prescribes a motion is under a <see cref="MotionLoop"/> instead.
/// It is deterministic, allocates nothing, and leaves limits to the output gate.
/// </summary>
public sealed class ControlLaw(LawPlan plan)
{
    /// <summary>The time in which the difference between two steps' commands fades.</summary>
    public const double TransferS = 0.02;

    /// <summary>The largest multiple of the feed-forward that the integrator carries along when the feed-forward changes.</summary>
    private const double MostCarried = 3;

    private LawPlan plan = plan;
    private LawMemory memory;

    /// <summary>All that changes from cycle to cycle, so that a recording can keep it and a replay can resume from it.</summary>
    public LawMemory Memory { get => memory; set => memory = value; }

    /// <summary>
    /// The stress that the law aims at in this cycle, in the units of the readings; NaN in a step that prescribes the velocity.
    /// </summary>
    public double TargetMpa =>
        plan.Recipe is not { } recipe ? plan.TargetStressMpa
        : recipe.Steps[StepIndex].StressMpa is null ? double.NaN
        : memory.Sequencer.TargetMpa;

    /// <summary>The gain in force in this cycle.</summary>
    public Ends GainMmSPerMpa => plan.Recipe is null && plan.Schedule is null ? plan.GainMmSPerMpa : memory.GainMmSPerMpa;

    /// <summary>Whether the specimen should be carrying load, so that a sudden loss of it is a fault.</summary>
    public bool ExpectsLoad =>
        plan.Recipe is not { } recipe
        || (!Finished && recipe.Steps[StepIndex] is { Kind: not StepKind.Unload } step && !step.IsFreeTravel()
            && (!step.MayLetGo() || memory.Sequencer.PressesOn));

    /// <summary>The setpoint for the furnace's own controller; null for no heating.</summary>
    public double? FurnaceC => memory.Furnace.SetpointC;

    /// <summary>The index of the recipe step in force.</summary>
    public int StepIndex => memory.Sequencer.StepIndex;

    /// <summary>Whether the recipe has run to its end.</summary>
    public bool Finished => memory.Sequencer.Finished;

    /// <summary>Whether a touch has given up. The law then asks for no more motion, and the cycle trips.</summary>
    public bool SearchFailed => memory.Sequencer.SearchFailed;

    /// <summary>The true plastic strain as estimated from the rams' travel; 0 without a recipe. It is for display.</summary>
    public double Strain => plan.Recipe?.Specimen.Strain(memory.Sequencer.FormedMm) ?? 0;

    /// <summary>
    /// What turns a reading or <see cref="TargetMpa"/> into the recipe's measure of stress: h/h₀ for true stress, otherwise 1.
    /// </summary>
    public double MeasurePerReading => plan.Recipe is { TrueStress: true } ? plan.Recipe.Specimen.Stretch(memory.Sequencer.FormedMm) : 1;

    /// <summary>Null for a law that believes every sample, as older recordings have.</summary>
    internal GuardSettings? Guards { get; init; }

    internal LawPlan Plan => plan;

    /// <summary>What the load cells read without load. The caller subtracts it from every reading.</summary>
    internal Ends ZeroMpa => memory.Travel.Search.ZeroMpa;

    internal double NoiseMpa => memory.Travel.Search.NoiseMpa;

    internal FormedPart? Part => memory.Sequencer.Part;

    /// <summary>Why the recipe cannot go on. The law then asks for no more motion, and the cycle trips.</summary>
    internal Fault Fault =>
        SearchFailed ? Fault.NoContact
        : memory.Travel.Fault != Fault.None ? memory.Travel.Fault
        : memory.Motion.HasLostTheExtensometer ? Fault.Extensometer
        : memory.Furnace.Fault;

    internal bool IsOutsideBand => memory.Furnace.IsOutsideBand;

    internal bool MissesPeaks => memory.Sequencer.MissesPeaks;

    /// <summary>The error of the loop on position or strain; null in a step that has none.</summary>
    internal double? MotionErrorMm => plan.Recipe is { } recipe && plan.LoopOf(recipe.Steps[StepIndex]) is not null ? memory.Motion.SwingMm : null;

    /// <inheritdoc cref="Sequencer.SwingMm"/>
    internal double SwingMm => memory.Sequencer.SwingMm;

    /// <summary>Whether the rams are to stop in this cycle, without braking.</summary>
    internal bool Halts => memory.Travel.Halts;

    internal bool IsInFreeTravel => plan.Recipe?.Steps[StepIndex].IsFreeTravel() == true;

    internal bool ApproachesFreely => plan.Recipe?.Steps[StepIndex].Kind == StepKind.Approach && !memory.Restrained;

    /// <summary>Whether the rams bore on the specimen before they could show that a reading at rest was load and not a wrong zero.</summary>
    internal bool IsZeroUnchecked => Math.Abs(memory.Travel.Search.UnprovenMpa) > Math.Max(NoiseMpa, plan.Recipe?.ContactMpa / 4 ?? 0);

    private int Rams => plan.Driven.Rams();

    /// <summary>The time in which the motion of the step before dies down, on rams that trail their command by this.</summary>
    public static double SettlingS(double lagS) => TransferS + (4 * lagS);

    /// <summary>Forgets the past and begins from the measured state.</summary>
    public void Start(in RigReading reading)
    {
        var now = new Onset(Sum(reading.PositionMm), Mean(reading.StressMpa));
        memory = new LawMemory
        {
            Sequencer = memory.Sequencer,
            Travel = new FreeTravel { Search = memory.Travel.Search },
            SampleCounter = reading.SampleCounter,
            Load = new MedianOfThree(now.LoadMpa),
            FilteredMpa = reading.StressMpa,
            StepHasBegun = true,
        };
        if (plan.Recipe is not { } recipe)
            return;
        if (Guards is not { } guards)
        {
            memory.Sequencer.Start(recipe, now.PositionMm, now.LoadMpa);
            return;
        }

        bool sameSpecimen = memory.Sequencer.StartAt(recipe, now, guards.ClearMm);
        memory.IsUntouched = !sameSpecimen;
        if (recipe.Steps[0].Searches())
            memory.Travel.Begin(newSpecimen: !sameSpecimen, now, memory.Sequencer, recipe, guards);
    }

    /// <summary>The velocity wanted now.</summary>
    /// <param name="reading">This cycle's sample.</param>
    /// <param name="elapsedS">The time that has really passed since the last step.</param>
    /// <param name="applied">What the gate let through in the cycle before.</param>
    public Ends Step(in RigReading reading, double elapsedS, Ends applied) => Step(reading, elapsedS, applied, ramsBehind: 0, stalled: false);

    /// <summary>Takes new gains and a new target between two cycles. The caller has checked <see cref="LawPlan.CanReplace"/>.</summary>
    public void Retune(LawPlan next)
    {
        if (plan.Recipe is { } before && next.Recipe is { } recipe)
            memory.Sequencer.Retune(before, recipe);
        plan = next;
    }

    /// <summary>The same for rams that fall behind when loading (<paramref name="ramsBehind"/> is 1) or unloading (−1), and after missed cycles.</summary>
    internal Ends Step(in RigReading reading, double elapsedS, Ends applied, int ramsBehind, bool stalled)
    {
        var stress = reading.StressMpa;
        memory.FilteredMpa = plan.FilterMemory > 0 ? stress + (FilterMemoryOver(elapsedS) * (memory.FilteredMpa - stress)) : stress;
        var wanted = plan.Recipe is { } recipe
            ? Follow(recipe, reading, elapsedS, applied, ramsBehind, stalled)
            : Feedback(applied, elapsedS, ramsBehind);
        memory.WantedMmS = wanted.Only(plan.Driven);
        return memory.WantedMmS;
    }

    /// <summary>Takes over what an earlier controller knew.</summary>
    internal void Recall(Ends zeroMpa, FormedPart? part) => (memory.Travel.Search.ZeroMpa, memory.Sequencer.Part) = (zeroMpa, part);

    /// <returns>Whether another step has begun.</returns>
    private bool Advance(RecipePlan recipe, in RigReading reading, double elapsedS, Ends applied)
    {
        double positionMm = Sum(reading.PositionMm);
        if (Guards is not { } guards)
            return memory.Sequencer.Advance(recipe, positionMm, Mean(memory.FilteredMpa), elapsedS);

        bool isFresh = reading.SampleCounter != memory.SampleCounter, searched = recipe.Steps[StepIndex].Searches();
        memory.SampleCounter = reading.SampleCounter;
        memory.Travel.Search.Wait(elapsedS);
        if (isFresh)
            memory.Load.Add(Mean(memory.FilteredMpa));
        if (isFresh && searched)
            memory.Travel.Observe(reading, Sum(applied), memory.Sequencer, plan, guards);

        var evidence = new Evidence(isFresh, Mean(reading.StressMpa), NoiseMpa, memory.Travel.Contact);
        bool begun = memory.Sequencer.Advance(recipe, positionMm, memory.Load.Value, elapsedS, evidence);
        memory.IsUntouched &= recipe.Steps[StepIndex].IsFreeTravel();
        if (begun && !searched && recipe.Steps[StepIndex].Searches())
            memory.Travel.Begin(newSpecimen: memory.IsUntouched, new Onset(positionMm, memory.Load.Value), memory.Sequencer, recipe, guards);
        return begun;
    }

    private Ends Follow(RecipePlan recipe, in RigReading reading, double elapsedS, Ends applied, int ramsBehind, bool stalled)
    {
        if (plan.Heat is { } heat)
            Heat(heat, recipe.Steps[StepIndex], reading, elapsedS);
        double formedBeforeMm = memory.Sequencer.FormedMm;
        memory.StepHasBegun |= Advance(recipe, reading, elapsedS, applied);
        var step = recipe.Steps[StepIndex];
        if (Finished || Fault != Fault.None)
            return Ends.Zero;
        if (memory.StepHasBegun && step.ForgetsFlow)
            memory.IntegralMmS = 0;

        ref readonly var now = ref memory.Sequencer;
        var command = Ends.Both((Guards is not null && step.Searches() ? Restrain(recipe, step) : now.VelocityMmS) / Rams);
        double ratePerS = plan.FeedForward?.RateAt(now.FormedMm, now.TargetMpa * now.Stretch) ?? 0;
        ratePerS *= plan.Heat?.FlowFactor?.At(memory.Furnace.MeasuredC) ?? 1;
        FeedForward(ratePerS * recipe.Specimen.LengthMm * now.Stretch / Rams);
        if (step.StressMpa is not null)
        {
            command += Ends.Both(memory.FlowMmS) + Feedback(applied, elapsedS, ramsBehind);
        }
        else
        {
            // The integrator learns how the metal really flows, so that stress control can take over from there.
            double unexpectedMm = ((now.FormedMm - formedBeforeMm) / Rams) - (elapsedS * (memory.FlowMmS + memory.IntegralMmS));
            memory.IntegralMmS = step.IsFreeTravel() ? 0 : memory.IntegralMmS + (unexpectedMm / (TransferS + elapsedS));
            memory.GainMmSPerMpa = Ends.Zero;
        }

        var loop = plan.LoopOf(step);
        if (loop is not null)
            command += Ends.Both(Track(loop, reading, elapsedS, applied, ramsBehind, stalled) / Rams);
        if (Fault != Fault.None)
            return Ends.Zero;
        if (step.Wave is { } wave && (wave.Of == ControlMode.Stress || loop is not null))
            memory.Sequencer.Observe(recipe, Mean(reading.StressMpa), memory.Motion.TravelMm, elapsedS);
        return command + BumplessTransfer(command, applied, elapsedS);
    }

    private void Heat(HeatPlan heat, RecipeStep step, in RigReading reading, double elapsedS)
    {
        memory.Furnace.Advance(heat, step, reading, elapsedS);

        // The clock then ends this cycle at zero.
        if (step.Kind == StepKind.Soak && !memory.Furnace.IsAtTemperature)
            memory.Sequencer.SetClock(-elapsedS);
    }

    private double Track(MotionLoop loop, in RigReading reading, double elapsedS, Ends applied, int ramsBehind, bool stalled)
    {
        if (memory.StepHasBegun)
            memory.Motion.Begin(loop, plan, memory.Sequencer, reading);
        double heldBackMmS = Sum(memory.WantedMmS - applied);
        int blocked = heldBackMmS > 0 ? 1 : heldBackMmS < 0 ? -1 : ramsBehind;
        var progress = new Progress(loop.Measure(reading, plan.Driven), Sum(applied), blocked, elapsedS, stalled);
        return memory.Motion.Step(loop, plan, memory.Sequencer, reading, progress);
    }

    // A ceiling holds at once. An approach gathers speed gently afterwards, or the tool's inertia would read as a force.
    private double Restrain(RecipePlan recipe, RecipeStep step)
    {
        double ceilingMmS = memory.Travel.CeilingMmS(recipe, StepIndex);
        bool restrained = double.IsFinite(ceilingMmS);
        if (restrained)
            (memory.StepHasBegun, memory.TransferLeftS) = (false, 0);
        else
            memory.StepHasBegun |= memory.Restrained && step.Kind == StepKind.Approach;
        memory.Restrained = restrained;
        return Math.Min(memory.Sequencer.VelocityMmS, ceilingMmS);
    }

    // A metal that is some per cent softer than its model flows faster by a factor, not by a sum. So what the integrator has learnt
    // grows and shrinks with the feed-forward. At a frozen point the feed-forward stands still, and this adds nothing.
    private void FeedForward(double nextMmS)
    {
        if (memory.FlowMmS > 0)
            memory.IntegralMmS += Math.Clamp(memory.IntegralMmS / memory.FlowMmS, -1, MostCarried) * (nextMmS - memory.FlowMmS);
        memory.FlowMmS = nextMmS;
    }

    private Ends Feedback(Ends applied, double elapsedS, int ramsBehind)
    {
        var (gain, integralGain) = plan.Schedule?.At(Rams * (memory.FlowMmS + memory.IntegralMmS) / TargetMpa)
            ?? new Gains(plan.GainMmSPerMpa, plan.IntegralGainMmS2PerMpa);
        var error = Ends.Both(TargetMpa) - memory.FilteredMpa;
        double meanError = Mean(error);

        // Anti-windup: while the gate holds the command back or the rams fall behind it, the integrator does not push further that way.
        bool heldBack = Mean(memory.WantedMmS - applied) * meanError > 0 || ramsBehind * meanError > 0;

        // One sample says little about a long stall, so it counts for at most the integral time k/k_i: a step no larger than k gives.
        double countedS = Math.Min(elapsedS, Math.Max(2 * plan.PeriodS, Mean(gain) / integralGain));
        if (integralGain == 0)
            memory.IntegralMmS = 0;
        else if (!heldBack)
            memory.IntegralMmS += countedS * integralGain * meanError;

        memory.GainMmSPerMpa = gain;
        return new Ends(gain.Left * error.Left, gain.Right * error.Right) + Ends.Both(memory.IntegralMmS);
    }

    // A new step begins with the velocity that the rams have. The difference fades by the clock, so it is no feedback.
    private Ends BumplessTransfer(Ends command, Ends applied, double elapsedS)
    {
        memory.TransferLeftS = Math.Max(0, memory.TransferLeftS - elapsedS);
        if (memory.StepHasBegun)
            (memory.TransferMmS, memory.TransferLeftS, memory.StepHasBegun) = (applied - command, TransferS, false);
        return memory.TransferLeftS / TransferS * memory.TransferMmS;
    }

    // memory^(elapsed/T), straight between whole cycles. Math.Pow may round differently on the machine that replays a recording.
    private double FilterMemoryOver(double elapsedS)
    {
        double cycles = Math.Min(elapsedS / plan.PeriodS, int.MaxValue), power = plan.FilterMemory;
        double kept = 1 - ((cycles - (int)cycles) * (1 - power));
        for (int whole = (int)cycles; whole > 0; whole /= 2, power *= power)
            kept *= whole % 2 == 1 ? power : 1;
        return kept;
    }

    private double Sum(Ends values) => plan.Driven.Sum(values);

    private double Mean(Ends values) => plan.Driven.Mean(values);
}
