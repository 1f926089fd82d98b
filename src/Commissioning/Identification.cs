using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Hal.Devices;
using Stressloop.Rigs;
using Stressloop.Runtime.Os;
using Stressloop.Setup;

namespace Stressloop.Commissioning;

/// <summary>What <c>identify</c> does: it excites the rig, or rehearses on the simulated press, and fits the rig's model.</summary>
public sealed record Identification(RigEstimate Estimate, double PreloadMpa)
{
    // A simulated metal starts unloaded, and is elastic at this share of its target.
    private const double SimulatedPreloadShare = 0.1;

    // A specimen that relaxes within a hundred cycles does so during each step.
    private const double FlowingSlopePerKilocycle = 10;

    /// <exception cref="CommissioningException">The rig tripped, or the figures must not be used.</exception>
    public static Identification Run(RigConfig config, string? url, ControlPlan plan, ExcitationSettings settings, Dialogue dialogue)
    {
        var (excitation, hasPosition) = RigFactory.IsReal(config, url)
            ? ExciteDevices(config, url, plan, settings, dialogue)
            : ExciteSimulation(config, plan, settings, dialogue);
        return new Identification(Fit(config, excitation, hasPosition, dialogue), excitation.PreloadMpa);
    }

    private static (Excitation, bool HasPosition) ExciteDevices(
        RigConfig config, string? url, ControlPlan plan, ExcitationSettings settings, Dialogue dialogue)
    {
        RigFactory.RequireLimits(config);
        using var rig = RigFactory.Assemble(config, url);
        using var claim = new RigLock(rig.Resources);
        rig.Connect(Board.OfThisMachine);
        // The delay is what is to be measured, so only the period can be refused here.
        if (RigFactory.MeasureBudget(config, rig).RefusePeriod(plan.PeriodS) is { } refusal)
            throw new InputException($"{config.Path}: {refusal}");
        dialogue.ConfirmMotion(
            (settings.PreloadMpa is { } preload
                ? $"The rams will creep forward until the stress is {preload} MPa, and leave it there. "
                : "")
            + $"For {settings.DurationS:0.#} s the rams will step back and forth at up to {plan.JogVelocityMmS} mm/s, "
            + $"taking about {settings.SwingShare:P0} off the preload each time.");
        var excitation = new Excitation(config, plan, settings);
        new JogSession(config, plan, rig).Run(excitation);
        var driven = Ends.Both(1).Only(config.Driven);
        return (excitation, Enumerable.Range(0, 2).All(end => driven.At(end) == 0 || rig.Wiring.Find(Quantity.Position, end) is not null));
    }

    private static (Excitation, bool HasPosition) ExciteSimulation(
        RigConfig config, ControlPlan plan, ExcitationSettings settings, Dialogue dialogue)
    {
        dialogue.Say("There is no [hal] and no --connect, so this is a rehearsal on the simulated press.");
        if (config.Material.Flow is not null && settings.PreloadMpa is null)
            settings = settings with { PreloadMpa = SimulatedPreloadShare * config.Control.TargetStressMpa };
        var excitation = new Excitation(config, plan, settings);
        new JogSession(config, plan, new Plant.SimulatedRig(PressFactory.CreateSpecimen(config), config.Press.Rig)).Simulate(excitation);
        return (excitation, true);
    }

    private static RigEstimate Fit(RigConfig config, Excitation excitation, bool hasPosition, Dialogue dialogue)
    {
        var timeline = excitation.Record.ToTimeline();
        var estimate = RigEstimate.From(config, timeline, hasPosition)
            ?? throw new CommissioningException(
                Failure.Refused, $"Not identified: "
                    + $"{excitation.Obstacle ?? "too many cycles were missed. Try again on a quieter machine, or with more --duration"}.");
        if (excitation.Obstacle is { } early)
            dialogue.Say($"It ended early, because {early}.");
        dialogue.Say($"{timeline.Blocks.Count} steps of up to {excitation.LargestStepMm * 1e3:G3} µm from {excitation.PreloadMpa:G3} MPa; "
            + $"the model leaves {estimate.ResidualMpa:G2} MPa RMS.");
        if (estimate.Refusal is { } refusal)
            throw new CommissioningException(Failure.Refused, $"Not identified: {refusal}.");
        if (estimate.SlopePerS * estimate.PeriodMs < -FlowingSlopePerKilocycle)
            dialogue.Say($"The specimen flows under this load (slope {estimate.SlopePerS:G3} /s), which blurs the frame's figures. "
                + "Repeat with a lower preload.");
        return estimate;
    }
}
