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
    private const double MostFactor = 4;
    private const double SlackMm = 0.03, DoubtOfDeflection = 0.25;

    // Agreement long ago must not excuse what happens now.
    private const double WindowMm = 0.5;
    private const int CyclesToConfirm = 3;

    private Lengths from = start;
    private int cycles;

    public bool Fails(in Lengths now)
    {
        double deflectionMm = now.DeflectionMm - from.DeflectionMm, travelMm = now.PositionMm - from.PositionMm - deflectionMm;
        double extensionMm = now.ExtensionMm - from.ExtensionMm, slackMm = SlackMm + (DoubtOfDeflection * Math.Abs(deflectionMm));
        bool agrees = extensionMm >= Math.Min(travelMm / MostFactor, travelMm * MostFactor) - slackMm
            && extensionMm <= Math.Max(travelMm / MostFactor, travelMm * MostFactor) + slackMm;
        cycles = agrees ? 0 : cycles + 1;
        if (agrees && Math.Abs(travelMm) > WindowMm)
            from = now;
        return !double.IsFinite(extensionMm) || cycles >= CyclesToConfirm;
    }
}
