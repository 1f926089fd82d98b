using System.Diagnostics;
using System.Text;
using System.Text.Json;
using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Hil.Expectations;
using Stressloop.Hil.Scenarios;
using Stressloop.Recording;
using Stressloop.Runtime.Edits;
using Stressloop.Runtime.Os;
using Stressloop.Runtime.Remote;

namespace Stressloop.Hil.Live;

/// <summary><c>stressloop run</c> as a child process, with the operator, the editor and the accidents that a scenario gives it.</summary>
internal sealed class ControllerProcess : IDisposable
{
    private const int LinesToQuote = 12;
    private const int LookMs = 50;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly ConfigCopy config;
    private readonly ControlClient client;
    private readonly ChildProcess process;
    private readonly Task<string> summary;
    private readonly List<string> log = [];

    public ControllerProcess(Scenario scenario, PressAddress press, string folder)
    {
        config = new ConfigCopy(scenario.Config, Path.Combine(folder, "rig.toml"));
        client = new ControlClient(Path.Combine(folder, "ctl"));
        Recording = Path.Combine(folder, "run" + RecordingFormat.Extension);
        // With a duration it stays when its recipe ends or trips.
        List<string> arguments =
        [
            "run", config.Path, "--connect", $"{press}", "--duration", "1e9", "--json",
            "--socket", client.SocketPath, "--state-dir", Path.Combine(folder, "state"), "--record", Recording,
        ];
        if (scenario.StartsItself)
            arguments.Add("--start");
        if (scenario.Uncertified)
            arguments.Add("--uncertified");
        process = new ChildProcess(arguments, log.Add);
        summary = process.Output.ReadToEndAsync();
        // Binds the call now, so that the press's thread does not have to.
        Send(ProcessSignal.None);
    }

    public string Recording { get; }

    /// <summary>The longest that a <c>ctl</c> took, apart from the jog that it waited for.</summary>
    public double SlowestCommandS { get; private set; }

    public bool HasExited => process.ExitStatus is not null;

    /// <summary>Sends the signal at once, from the calling thread.</summary>
    public void Send(ProcessSignal signal) => process.Send(signal);

    /// <summary>Runs <c>ctl</c>, or saves the config and waits for the verdict. A command that is refused shows in the trace.</summary>
    /// <returns>The verdict, if the event has one.</returns>
    public IEnumerable<EditResult> CarryOut(TimedEvent timed)
    {
        int? verdictsBefore = client.TryStatus()?.Edits;
        if (timed.What is ConfigEdit edit)
        {
            config.Save(edit.Changes);
            return AwaitVerdict(timed.AtS, verdictsBefore);
        }

        var command = (OperatorCommand)timed.What;
        var clock = Stopwatch.StartNew();
        string? refusal = Ctl(command);
        SlowestCommandS = Math.Max(SlowestCommandS, clock.Elapsed.TotalSeconds - command.DurationS);
        return command.Verb != OperatorVerb.Rollback ? []
            : refusal is null ? AwaitVerdict(timed.AtS, verdictsBefore)
            : [new EditResult(timed.AtS, EditVerdict.Refused, refusal)];
    }

    /// <summary>Ends it as a service manager would.</summary>
    public ControllerExit End()
    {
        process.Dispose();
        return new ControllerExit(process.ExitStatus!.Value, FaultIn(summary.Result), string.Join('\n', log.TakeLast(LinesToQuote)));
    }

    public void Dispose() => process.Dispose();

    private static Fault FaultIn(string summary)
    {
        try
        {
            return SavedJson.Read<Ending>(Encoding.UTF8.GetBytes(summary)).Fault ?? Fault.None;
        }
        catch (JsonException)
        {
            // A controller that was killed leaves no summary.
            return Fault.None;
        }
    }

    /// <returns>Why it was not done, or null.</returns>
    private string? Ctl(OperatorCommand command)
    {
        string[] figures = command.Verb switch
        {
            OperatorVerb.Jog =>
                ["--velocity", FormattableString.Invariant($"{command.VelocityMmS}"), "--duration", FormattableString.Invariant($"{command.DurationS}")],
            OperatorVerb.Reference => ["--position", FormattableString.Invariant($"{command.PositionMm}")],
            _ => [],
        };
        try
        {
            ChildProcess.Run(["ctl", Names.Of(command.Verb), "--socket", client.SocketPath, .. figures]);
            return null;
        }
        catch (InputException e)
        {
            return e.Message;
        }
    }

    private IEnumerable<EditResult> AwaitVerdict(double atS, int? verdictsBefore)
    {
        for (var waited = Stopwatch.StartNew(); waited.Elapsed < Patience && client.TryStatus() is { } status; Thread.Sleep(LookMs))
        {
            if (status.Edits > verdictsBefore && status.LastEdit is { } report)
                return [new EditResult(atS, report.Verdict, report.Reason)];
        }

        return [];
    }

    private sealed record Ending(Fault? Fault);
}
