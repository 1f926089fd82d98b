using System.Globalization;
using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Hal.Modbus;
using Stressloop.Results;
using Stressloop.Runtime.Remote;

namespace Stressloop.Line;

/// <summary>The answer to the PLC's newest command, and why in words if it was not done.</summary>
internal sealed record Acknowledgement(ushort Number, LineCommand Command, CommandOutcome Outcome, string? Reason = null);

/// <summary>All that the PLC can read, at one moment.</summary>
/// <param name="Heartbeat">The controller's.</param>
/// <param name="Link">The bits that describe the link rather than the controller.</param>
/// <param name="Status">Null while no controller's loop turns.</param>
/// <param name="Answer">To the newest command.</param>
/// <param name="Result">Of the newest stroke.</param>
internal sealed record LineView(ushort Heartbeat, LineBits Link, ControllerStatus? Status, Acknowledgement Answer, LineResult Result)
{
    public ushort[] Registers(RegisterFormat number)
    {
        ushort[] words = new ushort[LineMap.Count];
        (words[LineMap.MapVersion], words[LineMap.Heartbeat], words[LineMap.Flags]) = (LineMap.Version, Heartbeat, (ushort)(Link | ControllerBits()));
        (words[LineMap.AnsweredNumber], words[LineMap.AnsweredCommand]) = (Answer.Number, (ushort)Answer.Command);
        words[LineMap.Outcome] = (ushort)Answer.Outcome;
        number.Encode(LineMap.CheckNumber, words.AsSpan(LineMap.Check));
        WriteController(words, number);
        WriteResult(words, number);
        RegisterText.Write(Message(), words.AsSpan(LineMap.Message, LineMap.MessageWords));
        return words;
    }

    /// <summary>A figure that is not there is NaN, which passes no comparison with a limit.</summary>
    private static void WriteFigures(Span<ushort> words, RegisterFormat number, params double?[] figures)
    {
        foreach (var (index, figure) in figures.Index())
            number.Encode(figure ?? double.NaN, words[(2 * index)..]);
    }

    private void WriteController(ushort[] words, RegisterFormat number)
    {
        WriteFigures(
            words.AsSpan(LineMap.Readings), number, Status?.RecipeStressMpa, Status?.ForceKn, Status?.PositionMm[0], Status?.PositionMm[1], Status?.Strain,
            Status?.ValueOf(Accessory.Temperature));
        if (Status is null)
            return;

        // Counted from 1, so that registers full of zeros read as no controller.
        words[LineMap.State] = (ushort)(Status.State + 1);
        (words[LineMap.Trip], words[LineMap.Obstacle]) = ((ushort)(Status.Fault ?? Fault.None), (ushort)(Status.Obstacle ?? Fault.None));
        words[LineMap.Step] = (ushort)(Status.State == ControlState.Running ? Status.Step + 1 : 0);
        RegisterText.Write(Status.SpecimenId, words.AsSpan(LineMap.SpecimenId, LineMap.IdWords));
    }

    private void WriteResult(ushort[] words, RegisterFormat number)
    {
        var summary = Result.Saved?.Summary;
        (words[LineMap.Verdict], words[LineMap.StartNumber]) = ((ushort)Result.Verdict, Result.StartNumber);
        WriteFigures(
            words.AsSpan(LineMap.ResultFigures), number, summary?.PeakForceKn, summary?.PeakFlowStressMpa, summary?.ProofStressMpa, summary?.PlasticStrain,
            summary?.FinalLengthMm, summary?.MainStep()?.RateReachedPerS, summary?.TemperatureReachedC);
        if (summary is null)
            return;
        words[LineMap.End] = summary.End switch { StrokeEnd.Finished => 1, StrokeEnd.Stopped => 2, StrokeEnd.Tripped => 3, _ => 4 };
        (words[LineMap.ResultTrip], words[LineMap.ResultWarnings]) = ((ushort)(summary.Fault ?? Fault.None), (ushort)summary.Warnings.Count);
        words[LineMap.ResultSimulated] = (ushort)(summary.Simulated ? 1 : 0);
        if (uint.TryParse(Result.Saved!.Name.Split('-')[0], CultureInfo.InvariantCulture, out uint folderNumber))
            (number with { Type = RegisterType.Uint32 }).Encode(folderNumber, words.AsSpan(LineMap.ResultNumber));
        RegisterText.Write(summary.Id, words.AsSpan(LineMap.ResultId, LineMap.IdWords));
    }

    private string? Message() => Answer.Reason
        ?? (Status is null ? "No controller answers, or its loop stands still."
        : Status.Fault is { } fault ? $"Tripped: {fault.Name()}. {fault.Advice()}"
        : Result.Saved is { Summary: { Valid: false } summary } ? string.Join(' ', summary.Reasons)
        : null);

    private LineBits ControllerBits()
    {
        if (Status is not { } now)
            return LineBits.None;
        bool canStart = now is { State: ControlState.Ready, Change: null, SpecimenUsed: false, NeedsReference: false, ResultPending: false };
        (LineBits Bit, bool IsSet)[] bits =
        [
            (LineBits.Online, true), (LineBits.CanStart, canStart), (LineBits.DrivesOn, now.HasDrivesOn()),
            (LineBits.Tripped, now.State == ControlState.Tripped), (LineBits.UnderLoad, now.UnderLoad), (LineBits.SpecimenUsed, now.SpecimenUsed),
            (LineBits.ChangePending, now.Change is not null), (LineBits.NeedsReference, now.NeedsReference), (LineBits.Warning, now.Warnings.Count > 0),
            (LineBits.Simulated, now.Simulated),
        ];
        return bits.Where(each => each.IsSet).Aggregate(LineBits.None, (all, each) => all | each.Bit);
    }
}
