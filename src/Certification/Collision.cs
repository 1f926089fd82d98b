using Stressloop.Controller.Law;
using Stressloop.Controller.Plans;

namespace Stressloop.Certification;

/// <summary>The stress that the rams reach if they meet something during free travel, and stop as soon as the loop can make them.</summary>
/// <param name="Step">The recipe's step, counted from 1.</param>
/// <param name="VelocityMmS">Its speed.</param>
/// <param name="SpecimenMpa">Against the specimen, if it does not yield.</param>
/// <param name="RigidMpa">Against something rigid, where only the machine gives.</param>
/// <param name="PassesLimit">Whether the second is beyond the stress limit.</param>
/// <param name="SafeMmS">The speed at which it would just reach the limit.</param>
public sealed record Collision(int Step, double VelocityMmS, double SpecimenMpa, double RigidMpa, bool PassesLimit, double SafeMmS)
{
    // A touch goes on until contact is confirmed, which takes six samples, and then hands over to the next step.
    private const double SamplesToConfirm = 6;

    public static IEnumerable<Collision> Of(ControlPlan plan)
    {
        if (plan.Law.Recipe is not { Specimen.FrameMmPerMpa: > 0 } recipe)
            yield break;
        double roomMm = (plan.Limits.StressMpa - recipe.ContactMpa) * recipe.Specimen.FrameMmPerMpa;
        foreach (var step in recipe.Steps.Where(step => step.Searches()).DistinctBy(step => step.Number))
        {
            double confirmingS = step.Kind == StepKind.Touch ? (SamplesToConfirm * plan.PeriodS) + (ControlLaw.TransferS / 2) : 0;
            double goesOnS = plan.ReactionS + confirmingS, travelMm = step.VelocityMmS * goesOnS;
            yield return new Collision(
                step.Number,
                step.VelocityMmS,
                recipe.ContactMpa + (travelMm / recipe.Specimen.Compliance(1)),
                recipe.ContactMpa + (travelMm / recipe.Specimen.FrameMmPerMpa),
                travelMm > roomMm,
                roomMm / goesOnS);
        }
    }

    public string Describe() =>
        FormattableString.Invariant(
            $"at {VelocityMmS:G3} mm/s, {SpecimenMpa:0} MPa engineering stress against the specimen, {RigidMpa:0} against something rigid");

    public string Warning() => FormattableString.Invariant(
        $"Warning: a collision in step {Step} would pass limits.stress_mpa: {Describe()}. Below {SafeMmS:G3} mm/s it would not.");
}
