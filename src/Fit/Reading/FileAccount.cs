namespace Stressloop.Fit.Reading;

/// <summary>A column that was read. <c>Column</c> counts from 1.</summary>
public sealed record ColumnTaken(Role Role, int Column, string Heading, string? Unit, bool UnitAssumed);

/// <summary>How a file was understood, and what in it was left out.</summary>
public sealed record FileAccount(
    string File, string Separator, DecimalMark DecimalMark, IReadOnlyList<ColumnTaken> Columns, IReadOnlyList<string> Notes);
