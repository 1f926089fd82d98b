using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Hil.Expectations;
using Stressloop.Hil.Scenarios;
using Stressloop.Runtime.Os;

namespace Stressloop.Hil.Live;

/// <summary>How <c>run</c> ended: its exit status, the fault in its summary, and the end of what it wrote to standard error.</summary>
internal sealed record ControllerExit(int Status, Fault Fault, string Said)
{
    public const int EndedBySignal = 128;

    private const int Killed = EndedBySignal + (int)ProcessSignal.Kill;

    /// <summary>A crash stops the heartbeat and so the rams, which could otherwise pass for a good stop.</summary>
    public Finding Judge(Scenario scenario)
    {
        bool orderly = Status is ExitCode.Success or ExitCode.Refused or ExitCode.Tripped
            || (Status == Killed && scenario.Events.Any(each => each.What is ControllerEvent { Fault: ControllerFault.Kill }));
        return new Finding(
            "`run` ends in order", orderly ? Outcome.Met : Outcome.Broken, orderly ? $"status {Status}" : $"status {Status}: {Said}", 0);
    }
}
