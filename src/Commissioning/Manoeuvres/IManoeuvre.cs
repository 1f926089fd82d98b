using Stressloop.Hal;

namespace Stressloop.Commissioning.Manoeuvres;

/// <summary>One cycle of a jog.</summary>
/// <param name="Reading">The newest reading that could be trusted.</param>
/// <param name="AppliedMmS">What the output gate let through in the cycle before.</param>
/// <param name="Periods">How many periods have passed since then: more than one after a stall.</param>
/// <param name="Regular">Whether the read and the write before it went well.</param>
public readonly record struct JogStep(RigReading Reading, Ends AppliedMmS, int Periods, bool Regular)
{
    /// <summary>Whether it came one period after the last, with nothing lost between.</summary>
    public bool IsOnTime => Periods == 1 && Regular;
}

/// <summary>
/// A small motion for commissioning. It only asks: the controller's trips and output gate decide. Stepping allocates nothing.
/// </summary>
public interface IManoeuvre
{
    /// <returns>The velocity wanted now; null when it is over.</returns>
    Ends? Next(in JogStep step);
}
