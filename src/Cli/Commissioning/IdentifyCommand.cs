using System.CommandLine;
using Stressloop.Commissioning;
using Stressloop.Config;
using Stressloop.Setup;

namespace Stressloop.Cli.Commissioning;

internal sealed class IdentifyCommand : ICliCommand
{
    public Command Build()
    {
        var (path, connect, yes, json) = (Options.Config(), RigTool.ConnectOption(), RigTool.YesOption(), Options.Json());
        var duration = Options.Number("--duration", "Seconds of excitation. Default: 3000 cycles, and at most 20 s.", 0.1, 600);
        var swing = Options.Number("--swing", "How far the stress may dip, in percent of the preload. Default: 10.", 0.1, 50);
        var velocity = Options.Number("--velocity", "The fastest that a ram may move, in mm/s. Default: the jog velocity.", 1e-6, 1e6);
        var preload = Options.Number(
            "--preload", "Creep up to this engineering stress first, in MPa. Default: the specimen is loaded already.", 1e-6, 1e9);
        var command = new Command("identify", "Measure the rig's delay, lags and frame with a small excitation, and print its [rig] table.")
        {
            path, connect, duration, swing, velocity, preload, yes, json,
        };
        command.SetAction(parsed => RigTool.Guard(parsed.GetValue(json), () =>
        {
            var config = RigConfig.Load(parsed.GetRequiredValue(path));
            var plan = JogSession.PlanFor(config);
            plan = plan with { JogVelocityMmS = Math.Min(parsed.GetValue(velocity) ?? plan.JogVelocityMmS, plan.Limits.VelocityMmS) };
            var settings = new ExcitationSettings(
                parsed.GetValue(duration) ?? Math.Min(20, 3000 * plan.PeriodS), (parsed.GetValue(swing) ?? 10) / 100,
                parsed.GetValue(preload));
            if (settings.PreloadMpa > config.Control.TargetStressMpa)
                throw new InputException(
                    $"--preload: is above the target of {config.Control.TargetStressMpa} MPa engineering stress; stay within the elastic range");
            var dialogue = new Dialogue(Console.In, Console.Error, parsed.GetValue(yes));
            return Report(Identification.Run(config, parsed.GetValue(connect), plan, settings, dialogue), parsed.GetValue(json));
        }));
        return command;
    }

    private static int Report(Identification found, bool json)
    {
        var estimate = found.Estimate;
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
            found.PreloadMpa,
            estimate.SlopePerS,
            estimate.ResidualMpa,
            RigTable = estimate.ToToml(),
        });
        return ExitCode.Success;
    }
}
