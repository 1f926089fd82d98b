using Stressloop.Controller.Law;

namespace Stressloop.Setup.Tables.Steps;

/// <summary>What is known of the rams and the specimen between two steps.</summary>
internal enum ContactState
{
    /// <summary>The rams are clear of it, and only a touch can find it.</summary>
    Clear,

    /// <summary>They have touched it, and may have let go since.</summary>
    Near,
    Touching,
}

internal static class ContactStates
{
    public static ContactState After(this ContactState before, StepSettings step) => step switch
    {
        { Kind: StepKind.Approach } or { BacksAway: true } => ContactState.Clear,
        { Kind: StepKind.Wait or StepKind.Soak } or { Kind: StepKind.Move, ByMm: > 0 } => before,
        { Kind: StepKind.Move } => before == ContactState.Clear ? ContactState.Clear : ContactState.Near,
        { Wave.Of: not ControlMode.Stress } => ContactState.Near,
        { Kind: StepKind.Unload } when before == ContactState.Near => ContactState.Near,
        _ => ContactState.Touching,
    };

    /// <summary>
    /// Stress control in free air would run the ram into the specimen at whatever speed the error asks for, and a ram that has not touched it
    /// does not know where it is.
    /// </summary>
    /// <param name="contact">Before the step.</param>
    /// <param name="step">The step.</param>
    /// <param name="freeUpToMm">The position that an approach vouches for.</param>
    public static bool Allows(this ContactState contact, StepSettings step, double freeUpToMm) => step switch
    {
        { Kind: StepKind.Approach or StepKind.Touch or StepKind.Wait or StepKind.Soak } => true,
        { Kind: StepKind.Move } => contact != ContactState.Clear || step.ByMm < 0 || step.ToMm <= freeUpToMm,
        { Kind: StepKind.Unload } or { Wave.Of: ControlMode.Position } => contact != ContactState.Clear,
        _ => contact == ContactState.Touching,
    };
}
