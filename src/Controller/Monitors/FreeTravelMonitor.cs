using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Monitors;

/// <summary>
/// Watches the steps that take the rams for free: a retraction, a move, and cycles of length. A specimen in grips pulls them back, and something
/// may lie in their way. They leave a specimen slowly, until it would have shown that it holds on, and stop at once when it does.
/// </summary>
internal struct FreeTravelMonitor(double startMpa)
{
    /// <summary>A load counts from this many contact stresses, which leaves room for a zero that has drifted.</summary>
    internal const double Contacts = 2;

    internal const double Noises = 7;

    /// <summary>The rams are free once they have gone as far as would give this many, the other way.</summary>
    internal const double ContactsToBeFree = 4;

    private Confirmation confirmation;
    private double backedMm;

    /// <summary>Whether the rams are to stop without braking.</summary>
    public readonly bool Halts => confirmation.Samples > 0;

    /// <inheritdoc cref="Evidence.CeilingMmS"/>
    public double? CeilingMmS { get; private set; }

    public Fault Check(double loadMpa, in Motion motion, ControlPlan plan)
    {
        var (aim, step, recipe) = (motion.Aim, motion.Aim.Step!, motion.Aim.Law.Recipe!);
        backedMm -= aim.Law.Driven.Sum(motion.Applied) * motion.ElapsedS;
        double freeMpa = ContactsToBeFree * recipe.ContactMpa, mmPerMpa = recipe.DeflectionMm(freeMpa, aim.Stretch) / freeMpa;
        bool mayBear = backedMm < recipe.DeflectionMm(startMpa + freeMpa, aim.Stretch);

        // What they may take off, and put on, within their reaction time. A tensile specimen's grips can catch it after any amount of play.
        double? changeMpa = !step.BacksOffTheSpecimen(aim.StepStartMm) ? null
            : mayBear ? (double.MaxNative(0, loadMpa) / 2) + recipe.ContactMpa
            : recipe.Specimen.Tension ? freeMpa
            : null;
        CeilingMmS = changeMpa * mmPerMpa / plan.ReactionS;

        // Clear of the specimen, what the load cell read at the start is its zero.
        double unexpectedMpa = step.IsClear ? Math.Abs(loadMpa - startMpa) : -loadMpa;
        double leastMpa = double.MaxNative(Contacts * recipe.ContactMpa, Noises * motion.NoiseMpa);
        return !motion.IsFresh || !confirmation.Add(unexpectedMpa - leastMpa, motion.NoiseMpa) ? Fault.None
            : step.IsClear && loadMpa > startMpa ? Fault.Collision
            : Fault.ReversedLoad;
    }
}
