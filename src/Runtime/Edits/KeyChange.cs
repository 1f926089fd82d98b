namespace Stressloop.Runtime.Edits;

/// <summary>One key before and after an edit; null where it is absent.</summary>
public sealed record KeyChange(string Key, string? Old, string? New)
{
    public override string ToString() => $"{Key}: {Old ?? "absent"} → {New ?? "absent"}";
}
