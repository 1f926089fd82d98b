using Stressloop.Recording;

namespace Stressloop.Runtime.Edits;

/// <summary>A line to the judge: the revision in force, or a specimen to certify.</summary>
public sealed record JudgeRequest(Revision? InForce, string? Order)
{
    /// <summary>Whether saves of the config are judged too.</summary>
    public bool Watches { get; init; }
}

/// <summary>A verdict on its way to the loop's process, with the new revision if it was accepted. Without a report it says that a save has been seen.</summary>
public sealed record JudgedEdit(EditReport? Report, Revision? Revision)
{
    /// <summary>The program's own command that judges saves and specimens, and prints one of these for each.</summary>
    public const string ChildCommand = "internal-watch";

    /// <summary>Whether it answers a <see cref="JudgeRequest.Order"/>, and not a save.</summary>
    public bool AnswersOrder { get; init; }

    /// <summary>What the save held; null if it could not be read.</summary>
    public string? SavedText { get; init; }
}
