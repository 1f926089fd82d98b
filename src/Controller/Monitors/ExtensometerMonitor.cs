using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Monitors;

/// <summary>One sample of the two ways to know the specimen's change of length.</summary>
/// <param name="ExtensionMm">The extensometer's, scaled to the whole length.</param>
/// <param name="PositionMm">The rams' position.</param>
/// <param name="DeflectionMm">The machine's deflection under the present load.</param>
internal readonly record struct Lengths(double ExtensionMm, double PositionMm, double DeflectionMm)
{
    public static Lengths Of(in RigReading reading, MotionLoop loop, LawPlan law)
    {
        double loadMpa = law.Driven.Mean(reading.StressMpa);
        return new Lengths(loop.Measure(reading, law.Driven), law.Driven.Sum(reading.PositionMm), law.Recipe!.DeflectionMm(loadMpa, stretch: 0));
    }
}

/// <summary>
/// Holds an extensometer against the rams' travel while a loop is closed on it. One that sticks, slips or has lost the specimen leaves that
/// loop open, and its integrator would run the rams away.
/// </summary>
internal struct ExtensometerMonitor(Lengths start)
{
    // A neck or a barrel puts more or less than its share of the travel into the gauge length.
    internal const double MostFactor = 4;
    internal const double SlackMm = 0.03, DoubtOfDeflection = 0.25;

    // Agreement long ago must not excuse what happens now.
    private const double WindowMm = 0.5;
    private const int CyclesToConfirm = 3;

    private Lengths from = start;
    private Residual extension;
    private int cycles;

    /// <summary>The extension that is believed, scaled to the whole length; NaN if the step began without one.</summary>
    public readonly double BelievedMm => extension.Value ?? double.NaN;

    public readonly bool IsSetAside => extension.Samples > 0;

    /// <param name="now">This cycle's sample.</param>
    /// <param name="travel">How far the rams can have gone since the last.</param>
    /// <param name="elapsedS">The time since then.</param>
    public bool Fails(in Lengths now, in Reach travel, double elapsedS)
    {
        // What the frame gives back goes into the specimen, as when a ram stops on a flowing metal.
        double mostMm = MostFactor * (travel.Most - travel.Least);
        extension.Take(now.ExtensionMm, new Reach(-mostMm, travel.Expected, mostMm, travel.Slack), elapsedS);
        if (IsSetAside)
            return extension.Value is null || extension.Lasts();

        double deflectionMm = now.DeflectionMm - from.DeflectionMm, travelMm = now.PositionMm - from.PositionMm - deflectionMm;
        double extensionMm = now.ExtensionMm - from.ExtensionMm, slackMm = SlackMm + (DoubtOfDeflection * Math.Abs(deflectionMm));
        bool agrees = extensionMm >= Math.Min(travelMm / MostFactor, travelMm * MostFactor) - slackMm
            && extensionMm <= Math.Max(travelMm / MostFactor, travelMm * MostFactor) + slackMm;
        cycles = agrees ? 0 : cycles + 1;
        if (agrees && Math.Abs(travelMm) > WindowMm)
            from = now;
        return cycles >= CyclesToConfirm;
    }
}
