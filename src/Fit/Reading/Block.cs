namespace Stressloop.Fit.Reading;

/// <summary>One table of an export, with the lines that stand between it and the table before.</summary>
internal sealed record Block(List<Line> Preamble, Heading[] Headings, List<Line> Rows)
{
    /// <summary>Fewer rows than this are results or settings, not a curve.</summary>
    public const int MinRows = 3;

    /// <summary>Lines among and after the rows that are no part of the table.</summary>
    public List<Line> Skipped { get; } = [];

    public bool Has(Func<Meaning, bool> wanted) => Headings.Any(heading => Vocabulary.MeaningOf(heading) is { } meaning && wanted(meaning));
}
