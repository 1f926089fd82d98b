namespace Stressloop.Controller.Plans;

/// <summary>Cycles between two peaks. They set out from the present value toward <paramref name="High"/>, and end at <paramref name="Low"/>.</summary>
/// <param name="Of">A stress is in MPa. A position is in mm, and a strain in shares of the length, both from where the step began.</param>
/// <param name="Low">The peak of least load.</param>
/// <param name="High">The other.</param>
/// <param name="FrequencyHz">Cycles a second.</param>
/// <param name="Count">How many.</param>
/// <param name="IsTriangle">Straight lines, rather than a sine.</param>
public sealed record Waveform(ControlMode Of, double Low, double High, double FrequencyHz, int Count, bool IsTriangle);
