namespace Stressloop.Fit.Reading;

/// <summary>One table of an export, with the lines that stand between it and the table before.</summary>
internal sealed class Block(Sheet sheet, char separator, List<Line> preamble, Heading[] headings, FixedColumns? columns, Line firstRow)
{
    /// <summary>Fewer rows than this are results or settings, not a curve.</summary>
    public const int MinRows = 3;

    private readonly Cells cells = new(separator);

    public Sheet Sheet => sheet;

    public List<Line> Preamble => preamble;

    public Heading[] Headings => headings;

    public FixedColumns? Columns => columns;

    public Line FirstRow => firstRow;

    /// <summary>Where each row starts in the sheet. All tables of a sheet share one array, in their order.</summary>
    public required ArraySegment<int> Offsets { get; set; }

    public int Count => Offsets.Count;

    /// <summary>Lines among and after the rows that are no part of the table.</summary>
    public LineTally Skipped { get; set; }

    /// <summary>Between blanks that keep to no columns, how many cells make a whole row; otherwise null.</summary>
    public int? WholeRow { get; init; }

    /// <summary>The cells of a row, until the next is asked for. A row with an empty cell that cannot be placed has none.</summary>
    public Cells this[int row]
    {
        get
        {
            cells.Load(sheet.LineAt(Offsets[row]));
            if (cells.Count < WholeRow || (cells.Count < columns?.Count && !cells.Align(columns)))
                cells.Clear();
            return cells;
        }
    }

    public Line LineAt(int row) => Line.At(sheet, Offsets[row], cells);

    public int NumberAt(int row) => sheet.NumberAt(Offsets[row]);

    public LineTally Tally(IEnumerable<int> rows) =>
        rows.Aggregate(default(LineTally), (tally, row) => new LineTally(tally.First ?? LineAt(row), tally.Count + 1));

    public Heading? Find(Func<Meaning, bool> wanted) => Array.Find(headings, heading => heading.Meaning is { } meaning && wanted(meaning));

    public bool HasHeadingsOf(Block other) => headings.Select(each => each.Text).SequenceEqual(other.Headings.Select(each => each.Text));

    /// <summary>Takes over the rows of a later table. Any table between the two loses its own.</summary>
    public void Append(Block later)
    {
        var all = new ArraySegment<int>(Offsets.Array!, Offsets.Offset, Count + later.Count);
        later.Offsets.CopyTo(all[Count..]);
        Offsets = all;
        Skipped += LineTally.Of(later.Preamble) + later.Skipped;
    }
}
