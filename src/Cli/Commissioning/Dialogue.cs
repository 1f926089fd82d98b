using System.CommandLine;
using Stressloop.Config;

namespace Stressloop.Cli.Commissioning;

/// <summary>Questions to the operator. They go to standard error, and the answers may come from a script.</summary>
internal sealed class Dialogue(TextReader input, TextWriter output, bool motionIsConfirmed)
{
    public static Option<string?> ConnectOption() =>
        new("--connect")
        {
            Description =
            "Use the standard map at modbus-tcp://HOST:PORT or modbus-rtu:///dev/PORT?baud=N in place of [hal]."
        };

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
            return e.ExitCode;
        }
    }

    public void Say(string text) => output.WriteLine(text);

    /// <exception cref="InputException">The input has ended.</exception>
    public string Ask(string question)
    {
        output.Write($"{question} ");
        return input.ReadLine()?.Trim().TrimStart('\uFEFF')
            ?? throw new InputException("\nThe input ended before this step was complete, so it has changed nothing.");
    }

    /// <exception cref="CommissioningException">The operator did not type yes.</exception>
    public void ConfirmMotion(string what)
    {
        Say(what);
        if (motionIsConfirmed)
            return;
        output.Write("Keep clear, with the emergency stop in reach. Type yes to move: ");
        if (!"yes".Equals(input.ReadLine()?.Trim(), StringComparison.OrdinalIgnoreCase))
            throw new CommissioningException(ExitCode.Refused, "Not confirmed, so nothing has moved.");
    }
}
