using Stressloop.Config;
using Stressloop.Reports.Designing;
using Stressloop.Systems;
using Stressloop.Systems.Files;

namespace Stressloop.Cli.Designing;

/// <summary>What <c>check</c> and <c>design</c> do with a system file.</summary>
internal static class SystemCommands
{
    public static bool Handles(string text) => SystemConfig.Describes(text);

    public static int Check(string path, bool json) => MethodErrors.AsInput(path, () =>
    {
        var network = new Network(SystemConfig.Load(path));
        foreach (double gain in network.Config.Control.GainRange ?? [network.Config.Control.Gain ?? 0])
            network.System.Reflection(network.BoundaryAt(gain));
        if (json)
            JsonOutput.Print(new { Valid = true });
        else
            Console.WriteLine(
                $"{PlainText.OneLine(path)} is a valid, hyperbolic system. `stressloop design` says whether its boundary is certified.");
        return ExitCode.Success;
    });

    public static int Design(string path, bool json, bool details)
    {
        var verdict = WaitingLine.While("Judging", () => MethodErrors.AsInput(path, () => SystemVerdict.Of(new Network(SystemConfig.Load(path)))));
        if (json)
            JsonOutput.Print(verdict);
        else
            SystemView.Print(Console.Out, path, verdict, details);
        return verdict.Certified ? ExitCode.Success : ExitCode.Refused;
    }
}
