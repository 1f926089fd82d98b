using Stressloop.Config;

namespace Stressloop.Commissioning;

/// <summary>Questions to the operator. They go to standard error, and the answers may come from a script.</summary>
public sealed class Dialogue(TextReader input, TextWriter output, bool motionIsConfirmed)
{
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
            throw new CommissioningException(Failure.Refused, "Not confirmed, so nothing has moved.");
    }
}
