using Stressloop.Recording;

namespace Stressloop.Runtime.Edits;

/// <summary>A verdict on its way to the loop's process, with the new revision if it was accepted.</summary>
public sealed record JudgedEdit(EditReport Report, Revision? Revision)
{
    /// <summary>The program's own command that watches the config and prints one of these for each save.</summary>
    public const string ChildCommand = "internal-watch";
}
