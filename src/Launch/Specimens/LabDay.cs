using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Results;
using Stressloop.Runtime.Remote;

namespace Stressloop.Launch.Specimens;

/// <summary>An operator's steps through a batch. How far it has got is read from the results, so it outlasts any restart.</summary>
public static class LabDay
{
    /// <exception cref="InputException">The list has no row of this id.</exception>
    public static ControllerStatus LoadNext(ControlClient client, BatchList list, string? id)
    {
        if (id is not null)
            return client.Load((list.Rows.FirstOrDefault(row => row.Id == id)
                ?? throw new InputException($"--id: the list has no `{PlainText.OneLine(id)}`")).Order);
        var status = client.Until(now => !now.ResultPending || IsMoving(now));
        if (IsMoving(status))
            return status with { Refusal = "A specimen can change only while the drives are off." };
        if (status.ResultsDir is not { } folder)
            return status with { Refusal = "This controller keeps no results, which tell what is done. Run it with --results, or choose a row with --id." };
        return list.Next(SavedResult.OfBatch(folder, list.Name).Select(result => result.Summary.Id)) is { } next
            ? client.Load(next.Order)
            : status with { Refusal = $"All {list.Rows.Count} specimens of {list.Name} have a result in {folder}." };
    }

    /// <summary>Waits for the end of a stroke that has just been started. A trip or a result that is not valid comes as a refusal.</summary>
    public static ControllerStatus AwaitResult(ControlClient client, ControllerStatus started)
    {
        var status = client.Until(now => !IsMoving(now) && !now.ResultPending);
        string? against = status.ResultsDir is null ? status.Fault is { } fault ? $"The stroke tripped: {fault.Name()}." : null
            : status.StrokeResult is not { } result || result == started.StrokeResult ? "The stroke has no result; the controller's log says why."
            : SavedResult.Read(result).Summary is { Valid: false } summary ? $"{result} is not valid. {string.Join(' ', summary.Reasons)}"
            : null;
        return status with { Refusal = against };
    }

    private static bool IsMoving(ControllerStatus now) => now.State is ControlState.Running or ControlState.Jogging or ControlState.Stopping;
}
