using Stressloop.Controller;
using Stressloop.Controller.Cycle;
using Stressloop.Controller.Law;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Plant.Forming;

namespace Stressloop.Design.Forming;

/// <summary>
/// One cycle of a simulated stroke. The first two stresses are in the recipe's measure, and the specimen's is its real one.
/// </summary>
public readonly record struct StrokeSample(
    double TimeS, int Step, double SetpointMpa, double StressMpa, double ReadingMpa, double Strain, double VelocityMmS);

/// <summary>How a simulated stroke went.</summary>
/// <param name="Finished">Whether the recipe ran to its end.</param>
/// <param name="Fault">The trip that ended it, if one did.</param>
/// <param name="Last">Its last cycle.</param>
/// <param name="RmsError">
/// Of the specimen's real stress, relative to the setpoint, over all holds and profiles; 0 if there are none.
/// </param>
/// <param name="PeakError">Likewise.</param>
public sealed record StrokeOutcome(bool Finished, Fault Fault, StrokeSample Last, double RmsError, double PeakError)
{
    public Warnings Warnings { get; init; }

    public required StrokePeaks Peaks { get; init; }

    /// <summary>For how long the drives were enabled.</summary>
    public double EnabledS { get; init; }

    /// <summary>The most that the law asked of one ram, before the gate.</summary>
    public double WantedMmS { get; init; }

    /// <summary>The strain at which the specimen came to rest.</summary>
    public double Strain { get; init; }

    /// <inheritdoc cref="StepEnds.Worst"/>
    public MissedEnd WorstEnd { get; init; }

    /// <summary>The first cycle in which the gate cost a hit its rate; null if it never did.</summary>
    public StrokeSample? Braked { get; init; }
}

/// <summary>The most that a simulated press really did: force over the initial area, and the velocity and position of one ram.</summary>
public sealed record StrokePeaks(double LoadMpa, double VelocityMmS, double PositionMm);

/// <summary>
/// Runs a recipe through the real control cycle, with its gate and trips, against the simulated press on a virtual clock.
/// </summary>
public static class StrokeSimulation
{
    // A hit that the gate holds back by this share of its speed, for as long as the rig takes to react, has lost its rate.
    private const double BrakedShare = 0.15;

    /// <param name="plan">The controller, with a recipe.</param>
    /// <param name="press">The press, before its first cycle.</param>
    /// <param name="longestS">When to give up on a recipe that does not end.</param>
    /// <param name="watch">Sees every cycle under control.</param>
    public static StrokeOutcome Run(ControlPlan plan, FormingPress press, double longestS, Action<StrokeSample>? watch = null)
    {
        var recipe = plan.Law.Recipe ?? throw new ArgumentException("The plan has no recipe.", nameof(plan));
        var cycle = new ControlCycle(plan);
        var sample = default(StrokeSample);
        double squares = 0, peak = 0, held = 0, heldBackS = 0;
        var ends = new StepEnds(recipe);
        StrokeSample? braked = null;
        double loadMpa = 0, velocityMmS = 0, positionMm = 0, enabledS = 0, wantedMmS = 0;
        double runOutS = ControlLaw.SettlingS(plan.ReactionS);
        for (long n = 0, running = 0; n * plan.PeriodS < longestS && runOutS > 0 && cycle.Fault == Fault.None; n++)
        {
            var reading = new RigReading(press.StressMpa, press.PositionMm, StopCircuitClosed: true, DrivesReady: true, (ushort)n)
            {
                Accessories = press.Accessories,
            };
            var buttons = cycle is { State: ControlState.Ready, Finished: false } ? Buttons.Start : Buttons.None;
            var command =
                cycle.Step(new CycleInput((long)Math.Round(n * plan.PeriodS * 1e9), RigStatus.Ok, reading, new OperatorInput(buttons)));
            if (cycle.State == ControlState.Running)
            {
                sample = Sample(running++ * plan.PeriodS, cycle, press, recipe);
                watch?.Invoke(sample);
                ends.Observe(sample.Step, sample.Strain);
                heldBackS = recipe.Steps[sample.Step].Hit is null ? 0 : heldBackS + (sample.ReadingMpa > recipe.ContactMpa ? HeldBackS(cycle, plan) : 0);
                braked ??= heldBackS > BrakedShare * plan.ReactionS ? sample : null;
                if (recipe.Steps[sample.Step].Kind.Traits().KeepsAStress)
                {
                    // A profile may pass through zero, where no relative error is small.
                    double error = Math.Abs(sample.StressMpa - sample.SetpointMpa) / Math.Max(sample.SetpointMpa, recipe.ContactMpa);
                    (squares, peak, held) = (squares + (error * error), Math.Max(peak, error), held + 1);
                }
            }

            // Without a loop on its heat, the specimen is at each step's temperature at once.
            press.SetAccessories(
                plan.Law.Heat is null ? command.Accessories.With(Accessory.Furnace, recipe.Steps[cycle.StepIndex].TemperatureC) : command.Accessories);
            if (command.Enable)
                press.Advance(command.VelocityMmS);
            else
                press.Hold();
            loadMpa = Math.Max(loadMpa, press.LoadMpa);
            (velocityMmS, positionMm) = (Largest(velocityMmS, press.VelocityMmS), Largest(positionMm, press.PositionMm));
            (enabledS, wantedMmS) = (enabledS + (command.Enable ? plan.PeriodS : 0), Largest(wantedMmS, cycle.WantedMmS));
            runOutS -= cycle is { Finished: true, State: ControlState.Ready } ? plan.PeriodS : 0;
        }

        if (cycle.Finished)
            ends.Finish(press.Strain);
        return new StrokeOutcome(cycle.Finished && cycle.Fault == Fault.None, cycle.Fault, sample, Math.Sqrt(squares / Math.Max(1, held)), peak)
        {
            Warnings = cycle.Warnings,
            Peaks = new StrokePeaks(loadMpa, velocityMmS, positionMm),
            EnabledS = enabledS,
            WantedMmS = wantedMmS,
            Strain = press.Strain,
            WorstEnd = ends.Worst,
            Braked = braked,
        };
    }

    /// <summary>The time that this cycle's command has lost.</summary>
    private static double HeldBackS(ControlCycle cycle, ControlPlan plan) => plan.Law.Driven.Sum(cycle.WantedMmS) is > 0 and var wantedMmS
        ? plan.PeriodS * (1 - (plan.Law.Driven.Sum(plan.Compensation?.Velocity(cycle.AppliedMmS) ?? cycle.AppliedMmS) / wantedMmS))
        : 0;

    private static double Largest(double yet, Ends now) => Math.Max(yet, Math.Max(Math.Abs(now.Left), Math.Abs(now.Right)));

    private static StrokeSample Sample(double timeS, ControlCycle cycle, FormingPress press, RecipePlan recipe) => new(
        timeS,
        cycle.StepIndex,
        cycle.TargetMpa * cycle.MeasurePerReading,
        recipe.TrueStress ? press.TrueStressMpa : press.LoadMpa,
        press.StressMpa.Left,
        press.Strain,
        press.VelocityMmS.Left + press.VelocityMmS.Right);
}
