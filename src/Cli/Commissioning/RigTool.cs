using System.CommandLine;
using Stressloop.Commissioning;
using Stressloop.Config;
using Stressloop.Hal.Devices;
using Stressloop.Hal.EtherCat.Drivers;
using Stressloop.Runtime.Os;

namespace Stressloop.Cli.Commissioning;

/// <summary>What <c>probe</c>, <c>calibrate</c>, <c>commission</c> and <c>identify</c> have in common.</summary>
internal static class RigTool
{
    public static Option<string?> ConnectOption() =>
        new("--connect")
        {
            Description =
            "Use the standard map at modbus-tcp://HOST:PORT or modbus-rtu:///dev/PORT?baud=N in place of [hal]."
        };

    public static Option<string?> EtherCatOption(string description) => new("--ethercat") { Description = description, HelpName = "interface" };

    /// <exception cref="InputException">A controller is using the bus, or it cannot be read.</exception>
    public static BusSurvey Survey(string adapter, bool timed)
    {
        using var claim = new RigLock([BusSurvey.ResourceOf(adapter)]);
        return BusSurvey.Take(adapter, Board.OfThisMachine, timed);
    }

    public static Option<bool> YesOption() => new("--yes") { Description = "Move the rams without asking first." };

    /// <summary>Runs a tool, and turns its failure into a message and an exit code.</summary>
    public static int Guard(bool json, Func<int> tool)
    {
        try
        {
            return tool();
        }
        catch (CommissioningException e)
        {
            Console.Error.WriteLine(e.Message);
            if (json)
                JsonOutput.Print(new { Error = e.Message });
            return e.Failure == Failure.Tripped ? ExitCode.Tripped : ExitCode.Refused;
        }
    }
}
