using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Results;
using Stressloop.Runtime.Remote;

namespace Stressloop.Line;

/// <param name="Verdict">Without one, nothing else is set.</param>
/// <param name="StartNumber">Of the PLC's command that began the stroke; 0 if somebody else did.</param>
/// <param name="Saved">Null unless the verdict is valid or not valid.</param>
internal sealed record LineResult(ResultVerdict Verdict, ushort StartNumber = 0, SavedResult? Saved = null);

/// <summary>
/// The result that the PLC may see: that of the newest stroke, on the specimen that is in force, and only if the PLC has not asked for
/// another specimen or stroke since that one began.
/// </summary>
internal sealed class ResultLatch
{
    private ControllerStatus? before;
    private SavedResult? saved;
    private ushort startNumber;
    private bool withdrawn;

    public LineResult Result => before switch
    {
        _ when withdrawn || before is null => new(ResultVerdict.None),
        _ when IsInStroke(before) => new(ResultVerdict.Pending, startNumber),
        { LastStroke: null } => new(ResultVerdict.None),
        _ when saved is null || saved.Summary.Id != before.SpecimenId => new(ResultVerdict.Missing, startNumber),
        _ => new(saved.Summary.Valid ? ResultVerdict.Valid : ResultVerdict.NotValid, startNumber, saved),
    };

    public void Withdraw() => withdrawn = true;

    /// <summary>The PLC's start has been carried out, and <see cref="See"/> has had its answer.</summary>
    public void Started(ushort number) => (withdrawn, startNumber) = (false, number);

    /// <summary>Another controller has taken the place of the one seen so far.</summary>
    public void Forget() => (before, saved, startNumber) = (null, null, 0);

    public void See(ControllerStatus now)
    {
        bool strokeBegan = before is not null
            && ((IsInStroke(now) && !IsInStroke(before))
                || (now.State == ControlState.Running && before.State != ControlState.Running)
                || (now.StrokeResult is not null && !IsInStroke(before) && now.StrokeResult != before.StrokeResult));
        if (strokeBegan)
            Started(0);
        if (now.StrokeResult != before?.StrokeResult)
            saved = now.StrokeResult is { } folder ? Read(folder) : null;
        before = now;
    }

    private static bool IsInStroke(ControllerStatus status) => status.State == ControlState.Running || status.ResultPending;

    private static SavedResult? Read(string folder)
    {
        try
        {
            return SavedResult.Read(folder);
        }
        catch (InputException)
        {
            return null;
        }
    }
}
