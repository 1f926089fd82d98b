using System.Text.Json;

namespace Stressloop.Controller;

/// <summary>One thing that a certificate takes for granted, and what becomes of a stroke that breaks it.</summary>
/// <param name="Claim">What is assumed.</param>
/// <param name="Trips">The faults that say so.</param>
/// <param name="Warning">The warning for a smaller breach, if there is one.</param>
/// <param name="Advice">What that warning tells an operator.</param>
public sealed record Assumption(string Claim, IReadOnlyList<Fault> Trips, Warnings Warning = Warnings.None, string Advice = "")
{
    /// <summary>The warning as users meet it in JSON and logs: <c>slow_samples</c>.</summary>
    public string WarningName { get; } = JsonNamingPolicy.SnakeCaseLower.ConvertName(Warning.ToString());
}

/// <summary>All that a certificate assumes of the rig. The manual's table is tested against this list.</summary>
public static class Assumptions
{
    private const string Again = "The press is not as it was described; commission it again.";

    public static IReadOnlyList<Assumption> All { get; } =
    [
        new("Every cycle brings a new sample", [Fault.SlowSamples, Fault.StaleReading], Warnings.SlowSamples,
            "New samples came less often than the certificate assumes. Speed up the sensors, or lengthen the period."),
        new("Every cycle runs", [Fault.Overrun], Warnings.MissedCycles,
            "More than 1 % of the cycles were missed. Qualify this PC with `stressloop latency`."),
        new("A command acts within the delay and lag", [Fault.Oscillation], Warnings.LateRam,
            $"A ram followed its command later than the certificate assumes. {Again}"),
        new("The drives are enabled", [Fault.DriveNotReady]),
        new("A ram moves at the commanded velocity", [Fault.MarginLost], Warnings.DriveGain,
            $"In free air, a ram moved faster or slower than it was told. {Again}"),
        new("A ram keeps up under load", [Fault.FollowingError], Warnings.RamBehind,
            "A ram fell behind its command, so stress or strain rate were off for a while. The drive saturates, sticks or is too coarse."),
        new("Machine and specimen are as stiff as described", [Fault.MarginLost], Warnings.Stiffness,
            $"The stress rose with travel at another rate than the certificate assumes. Check the specimen's size and modulus. {Again}"),
        new("The load cell is as quiet as when it was measured", [], Warnings.Noise,
            $"The stress reading is much noisier than when the machine was measured. Check its cable and shield. {Again}"),
        new("The load cell reads zero without load", [Fault.ZeroError], Warnings.ZeroUnchecked,
            "The rams bore on the specimen from the start, so the load cell was not tared. Begin with the rams clear of it."),
        new("The load cell follows the load", [Fault.LoadNotRising, Fault.FrozenReading]),
        new("Positions count from the reference", [Fault.NoReference]),
        new("A new specimen is in its place", [Fault.WrongSpecimen, Fault.Collision, Fault.NoContact]),
        new("Cycles reach their peaks", [], Warnings.PeaksMissed,
            "In the last cycle or after the eighth, a peak was off by more than a tenth of the range. Lower the frequency or the range."),
        new("The extensometer follows the specimen", [Fault.Extensometer]),
        new("The specimen is at its temperature", [Fault.Temperature, Fault.Thermocouple], Warnings.Temperature,
            "The specimen was outside `temperature.band_k` while it was worked. Soak it for longer, or widen the band."),
        new("The rams are free on their way back", [Fault.ReversedLoad]),
        new("The specimen stays whole", [Fault.LoadLost]),
    ];

    /// <summary>The assumptions behind the warnings that a status or a summary names.</summary>
    public static IEnumerable<Assumption> Named(IReadOnlyList<string> warnings) => All.Where(assumption => warnings.Contains(assumption.WarningName));

    /// <summary>The assumptions behind these warnings. It allocates, so it is not for the cycle.</summary>
    public static IEnumerable<Assumption> Broken(this Warnings warnings) => All.Where(assumption => (assumption.Warning & warnings) != 0);
}
