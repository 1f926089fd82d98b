using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Results;
using Stressloop.Runtime.Remote;

namespace Stressloop.Launch.Specimens;

/// <summary>An operator's steps through a batch. How far it has got is read from the results, so it outlasts any restart.</summary>
public static class LabDay
{
    /// <exception cref="InputException">The list has no row of this id.</exception>
    public static ControllerStatus LoadNext(ControlClient client, BatchList list, string? id, BatchChoice choice)
    {
        var named = id is null ? null
            : list.Rows.FirstOrDefault(row => row.Id == id) ?? throw new InputException($"--id: the list has no `{PlainText.OneLine(id)}`");
        var status = client.Until(now => !now.ResultPending || now.HasDrivesOn());
        if (named is null && status.HasDrivesOn())
            return status with { Refusal = "A specimen can change only while the drives are off." };
        if (status.ResultsDir is not { } folder)
        {
            return named is not null ? client.Load(named.OrderIn(list.Name))
                : status with { Refusal = "This controller keeps no results, which tell what is done. Run it with --results, or choose a row with --id." };
        }

        var progress = BatchProgress.Of(list, new ResultCatalogue(folder).Batches(), choice);
        var next = named ?? (progress.Next is { } at ? list.Rows[at] : null);
        string? refusal = progress.Doubt is { } doubt ? $"{doubt} Add --carry-on if this is that batch, or --new-batch to begin at the first row."
            : next is null ? $"All {list.Rows.Count} specimens of {progress.Batch} have a result in {folder}. For another series, add --new-batch."
            : named is null && AwaitsResult(status, next) ? $"{next.Id} has been formed, but got no result; the controller's log says why. Choose with --id."
            : null;
        return refusal is null ? client.Load(next!.OrderIn(progress.Batch)) : status with { Refusal = refusal };
    }

    /// <summary>Whether this row's specimen has just been formed, although no result says so.</summary>
    public static bool AwaitsResult(ControllerStatus status, BatchRow row) =>
        status is { ResultsDir: not null, SpecimenUsed: true, LastStroke: not null, StrokeResult: null } && status.SpecimenId == row.Id;

    /// <summary>Waits for the end of a stroke that has just been started. A trip or a result that is not valid comes as a refusal.</summary>
    public static ControllerStatus AwaitResult(ControlClient client, ControllerStatus started)
    {
        var status = client.Until(now => !now.HasDrivesOn() && !now.ResultPending);
        string? against = status.ResultsDir is null ? status.Fault is { } fault ? $"The stroke tripped: {fault.Name()}." : null
            : status.StrokeResult is not { } result || result == started.StrokeResult ? "The stroke has no result; the controller's log says why."
            : SavedResult.Read(result).Summary is { Valid: false } summary ? $"{result} is not valid. {string.Join(' ', summary.Reasons)}"
            : null;
        return status with { Refusal = against };
    }
}
