using System.CommandLine;
using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Hal.Devices;
using Stressloop.Runtime.Host;
using Stressloop.Setup;
using Stressloop.Setup.Devices;
using Stressloop.Setup.Devices.Commissioning;
using Stressloop.Setup.Presses;

namespace Stressloop.Cli.Commissioning;

internal sealed class IdentifyCommand : ICliCommand
{
    // A simulated metal starts unloaded, and is elastic at this share of its target.
    private const double SimulatedPreloadShare = 0.1;

    // A specimen that relaxes within a hundred cycles does so during each step.
    private const double FlowingSlopePerKilocycle = 10;

    public Command Build()
    {
        var (path, connect, yes, json) = (Options.Config(), Dialogue.ConnectOption(), Dialogue.YesOption(), Options.Json());
        var duration = Options.Number("--duration", "Seconds of excitation. Default: 3000 cycles, and at most 20 s.", 0.1, 600);
        var swing = Options.Number("--swing", "How far the stress may dip, in percent of the preload. Default: 10.", 0.1, 50);
        var velocity = Options.Number("--velocity", "The fastest that a ram may move, in mm/s. Default: the jog velocity.", 1e-6, 1e6);
        var preload = Options.Number(
            "--preload", "Creep up to this stress first, in MPa. Default: the specimen is loaded already.", 1e-6, 1e9);
        var command = new Command("identify", "Measure the rig's delay, lags and frame with a small excitation, and print its [rig] table.")
        {
            path, connect, duration, swing, velocity, preload, yes, json,
        };
        command.SetAction(parsed => Dialogue.Guard(parsed.GetValue(json), () =>
        {
            var config = RigConfig.Load(parsed.GetRequiredValue(path));
            var plan = JogSession.PlanFor(config);
            plan = plan with { JogVelocityMmS = Math.Min(parsed.GetValue(velocity) ?? plan.JogVelocityMmS, plan.Limits.VelocityMmS) };
            var settings = new ExcitationSettings(
                parsed.GetValue(duration) ?? Math.Min(20, 3000 * plan.PeriodS), (parsed.GetValue(swing) ?? 10) / 100,
                parsed.GetValue(preload));
            if (settings.PreloadMpa > config.Control.TargetStressMpa)
                throw new InputException(
                    $"--preload: is above the target of {config.Control.TargetStressMpa} MPa; stay within the elastic range");
            var dialogue = new Dialogue(Console.In, Console.Error, parsed.GetValue(yes));
            var (excitation, hasPosition) = RigFactory.IsReal(config, parsed.GetValue(connect))
                ? ExciteDevices(config, parsed.GetValue(connect), plan, settings, dialogue)
                : ExciteSimulation(config, plan, settings, dialogue);
            return Report(config, excitation, hasPosition, dialogue, parsed.GetValue(json));
        }));
        return command;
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

    private static int Report(RigConfig config, Excitation excitation, bool hasPosition, Dialogue dialogue, bool json)
    {
        var timeline = excitation.Record.ToTimeline();
        var estimate = RigEstimate.From(config, timeline, hasPosition)
            ?? throw new CommissioningException(
                ExitCode.Refused, $"Not identified: "
                    + $"{excitation.Obstacle ?? "too many cycles were missed. Try again on a quieter machine, or with more --duration"}.");
        if (excitation.Obstacle is { } early)
            dialogue.Say($"It ended early, because {early}.");
        dialogue.Say($"{timeline.Blocks.Count} steps of up to {excitation.LargestStepMm * 1e3:G3} µm from {excitation.PreloadMpa:G3} MPa; "
            + $"the model leaves {estimate.ResidualMpa:G2} MPa RMS.");
        if (estimate.Refusal is { } refusal)
            throw new CommissioningException(ExitCode.Refused, $"Not identified: {refusal}.");
        if (estimate.SlopePerS * estimate.PeriodMs < -FlowingSlopePerKilocycle)
            dialogue.Say($"The specimen flows under this load (slope {estimate.SlopePerS:G3} /s), which blurs the frame's figures. "
                + "Repeat with a lower preload.");
        if (!json)
        {
            Console.WriteLine(estimate.ToToml());
            return ExitCode.Success;
        }

        JsonOutput.Print(new
        {
            estimate.DelayCycles,
            estimate.RivalDelayCycles,
            ActuatorLagMs = estimate.ActuatorLagMs.Value,
            SensorLagMs = estimate.SensorLagMs.Value,
            FrameStiffnessKnMm = estimate.StiffnessKnMm.Value,
            frame_damping_kn_s_m = estimate.DampingKnSM.Value,
            StandardErrorPercent = new
            {
                ActuatorLag = 100 * estimate.ActuatorLagMs.Error,
                SensorLag = 100 * estimate.SensorLagMs.Error,
                FrameStiffness = 100 * estimate.StiffnessKnMm.Error,
                FrameDamping = 100 * estimate.DampingKnSM.Error,
            },
            excitation.PreloadMpa,
            estimate.SlopePerS,
            estimate.ResidualMpa,
            RigTable = estimate.ToToml(),
        });
        return ExitCode.Success;
    }
}
