using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Runtime.Remote;

namespace Stressloop.Line;

/// <summary>Carries the PLC's commands to the controller and its status back, and stops what the PLC began when the PLC falls silent.</summary>
/// <param name="bank">The PLC's side.</param>
/// <param name="options">For the word order.</param>
/// <param name="find">Finds the controller, given the config of the one seen before, if any.</param>
/// <param name="log">Takes a line for each event.</param>
internal sealed class LineRelay(LineBank bank, LineOptions options, Func<string?, ControlClient> find, Action<string> log)
{
    private ControlClient? client;
    private string? configPath, problem = "";

    // The handshake's session in which the PLC began the present motion; null if it began none.
    private int? movingSince;
    private (LineRequest Request, Task<ControllerStatus> Verdict)? loading;

    /// <summary>Call it regularly, from one thread.</summary>
    public void Poll()
    {
        var now = AskStatus();
        bank.See(now);
        if (now is not null && !now.HasDrivesOn())
            movingSince = null;
        if (now is not null && movingSince is not null && movingSince != bank.Session)
            StopOwnMotion("The PLC's heartbeat has stopped");
        if (loading is { Verdict.IsCompleted: true } load)
        {
            loading = null;
            Acknowledge(load.Request, () => StatusAfter(load.Verdict));
        }

        if (bank.Session is var session && bank.Next() is { } request)
            CarryOut(request, now, session);
    }

    /// <summary>A motion that an operator began is the operator's to end.</summary>
    public void StopOwnMotion(string why)
    {
        if (movingSince is null)
            return;
        try
        {
            if (client!.Stop().Refusal is not null)
                return;
            movingSince = null;
            bank.NoteStopForHeartbeat();
            log($"{why}, so the motion that the PLC began is stopped.");
        }
        catch (InputException e)
        {
            log($"{why}, and the stop did not arrive. {e.Message}");
        }
    }

    private ControllerStatus? AskStatus()
    {
        string? before = problem;
        try
        {
            var asked = problem is null ? client! : find(configPath);
            var now = asked.Status();
            (client, configPath, problem) = (asked, now.ConfigPath, null);
            if (before is not null)
                log($"Serving the controller of {configPath}.");
            return now;
        }
        catch (InputException e)
        {
            if ((problem = e.Message) != before)
                log(problem);
            return null;
        }
    }

    // The status that came with the verdict may be older than one that the bank has seen since.
    private ControllerStatus StatusAfter(Task<ControllerStatus> verdict) => client!.Status() with { Refusal = verdict.GetAwaiter().GetResult().Refusal };

    private void CarryOut(LineRequest request, ControllerStatus? now, int? session)
    {
        try
        {
            if (request.Command == LineCommand.Stop && client is not null)
                Acknowledge(request, client.Stop);
            else if (now is null)
                bank.Answer(request, CommandOutcome.NoController, problem);
            else if (loading is not null)
                bank.Answer(request, CommandOutcome.Busy, "A specimen is still being certified.");
            else if (request.Command == LineCommand.Reset)
                Acknowledge(request, client!.Reset);
            else if (request.Command == LineCommand.Unload)
                Move(request, now, session, client!.Unload);
            else if (now.ResultPending || now.State == ControlState.Running)
                bank.Answer(request, CommandOutcome.Busy, "The last stroke has no result yet.");
            else if (request.Command == LineCommand.Load)
                Load(request, now);
            else
                Start(request, now, session);
        }
        catch (InputException e)
        {
            bank.Answer(request, CommandOutcome.Invalid, e.Message);
        }
    }

    // Certifying takes seconds, in which the heartbeat must go on and a stop must get through.
    private void Load(LineRequest request, ControllerStatus now)
    {
        var (order, controller) = (request.Order(Path.GetDirectoryName(now.ConfigPath)!, options.Number), client!);
        loading = (request, Task.Run(() => controller.Load(order)));
    }

    private void Start(LineRequest request, ControllerStatus now, int? session)
    {
        if (request.Id != (now.SpecimenId ?? ""))
            bank.Answer(request, CommandOutcome.OtherSpecimen, $"The specimen in force is `{now.SpecimenId}`, not `{request.Id}`. Load it first.");
        else if (now.SpecimenUsed && now.ForceKn is not null)
            bank.Answer(request, CommandOutcome.Refused, "This specimen has been used. Load the next.");
        else
            Move(request, now, session, () => client!.Start());
    }

    private void Move(LineRequest request, ControllerStatus now, int? session, Func<ControllerStatus> begin)
    {
        // Before it is sent, since a command whose answer is lost may still have been carried out.
        if (!now.HasDrivesOn())
            movingSince = session ?? 0;
        Acknowledge(request, begin);
    }

    private void Acknowledge(LineRequest request, Func<ControllerStatus> send)
    {
        try
        {
            var after = send();
            bank.Answer(request, after.Refusal is null ? CommandOutcome.Done : CommandOutcome.Refused, after.Refusal, after);
        }
        catch (InputException e)
        {
            bank.Answer(request, CommandOutcome.NoController, e.Message);
        }
    }
}
