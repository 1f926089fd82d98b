using Stressloop.Controller.Law;

namespace Stressloop.Setup.Tables.Steps;

/// <summary>What is known of the rams and the specimen between two steps.</summary>
internal enum Footing
{
    /// <summary>The rams are clear of it, and only a touch can find it.</summary>
    Clear,

    /// <summary>They have touched it, and may have let go since.</summary>
    Near,
    Touching,
}

internal static class Footings
{
    public static Footing After(this Footing before, StepSettings step) => step switch
    {
        { Kind: StepKind.Approach } or { BacksAway: true } => Footing.Clear,
        { Kind: StepKind.Wait or StepKind.Soak } or { Kind: StepKind.Move, ByMm: > 0 } => before,
        { Kind: StepKind.Move } => before == Footing.Clear ? Footing.Clear : Footing.Near,
        { Wave.Of: not Swing.Stress } => Footing.Near,
        { Kind: StepKind.Unload } when before == Footing.Near => Footing.Near,
        _ => Footing.Touching,
    };

    /// <summary>
    /// Stress control in free air would run the ram into the specimen at whatever speed the error asks for, and a ram that has not touched it
    /// does not know where it is.
    /// </summary>
    /// <param name="footing">Before the step.</param>
    /// <param name="step">The step.</param>
    /// <param name="freeUpToMm">The position that an approach vouches for.</param>
    public static bool Allows(this Footing footing, StepSettings step, double freeUpToMm) => step switch
    {
        { Kind: StepKind.Approach or StepKind.Touch or StepKind.Wait or StepKind.Soak } => true,
        { Kind: StepKind.Move } => footing != Footing.Clear || step.ByMm < 0 || step.ToMm <= freeUpToMm,
        { Kind: StepKind.Unload } or { Wave.Of: Swing.Position } => footing != Footing.Clear,
        _ => footing == Footing.Touching,
    };
}
