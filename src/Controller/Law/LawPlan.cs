using Stressloop.Hal;

namespace Stressloop.Controller.Law;

/// <summary>Everything that the law needs, as plain numbers computed beforehand. It survives a round trip through JSON bit for bit.</summary>
/// <param name="Driven">Which ends move.</param>
/// <param name="TargetStressMpa">The stress to hold, p*.</param>
/// <param name="GainMmSPerMpa">The Lyapunov gain k at each end.</param>
public sealed record LawPlan(DrivenEnds Driven, double TargetStressMpa, Ends GainMmSPerMpa);
