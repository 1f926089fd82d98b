using Stressloop.Setup.Control;

namespace Stressloop.Runtime.Edits;

/// <summary>One line of the change log: what became of an edit or a rollback, and why.</summary>
public sealed record EditReport(DateTimeOffset Time, EditVerdict Verdict, string Reason, IReadOnlyList<KeyChange> Changes);
