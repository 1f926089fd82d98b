using Stressloop.Config;

namespace Stressloop.Fit.Reading;

/// <summary>
/// Finds the tables in an export, in one pass. A table starts at a row of numbers under headings that name a force or a stress.
/// </summary>
internal sealed class BlockScanner(Sheet sheet, char separator, int[] offsets, bool anyHeadings)
{
    private const int MaxColumns = 1000;
    private const int MaxTables = 20_000;
    private const int RowsThatShowTheColumns = 40;

    // Of a long stretch of text, the start may describe the specimen and the end may be headings.
    private const int LinesKeptAtTheEnd = 20;

    private readonly Cells cells = new(separator);
    private readonly List<Block> blocks = [];
    private List<Line> pending = [];
    private int forgotten;

    /// <summary>
    /// The tables that may hold curves. If no heading is understood, any table counts, so that the user can name its columns.
    /// </summary>
    public static List<Block> Scan(Sheet sheet, char separator)
    {
        int[] offsets = GC.AllocateUninitializedArray<int>(sheet.LineCount);
        var blocks = new BlockScanner(sheet, separator, offsets, anyHeadings: false).Read();
        return blocks.Count > 0 ? blocks : new BlockScanner(sheet, separator, offsets, anyHeadings: true).Read();
    }

    private static bool IsGaps(Line line) => line.Cells.Count(cell => NumberText.IsGap(cell)) + line.Numbers == line.Cells.Length;

    // A row of units may hold a 1.
    private static bool IsText(Line line) => line.Numbers == line.Cells.Count(cell => cell == "1") && line.Numbers < line.Width;

    private static bool IsRow(Line line) => line.Numbers >= Math.Min(2, line.Width) || (IsGaps(line) && !IsText(line))
        || (line.Numbers > 0 && ClockText.Seconds(line[0]) is not null);

    private List<Block> Read()
    {
        foreach (int offset in sheet.Lines())
        {
            cells.Load(sheet.LineAt(offset));
            if (cells[cells.Count - 1] is ['"', ..])
            {
                sheet.Unwrap(offset);
                cells.Load(sheet.LineAt(offset));
            }

            if (cells.Count > MaxColumns)
                throw sheet.Refusal(offset, $"has {cells.Count} cells, and the limit is {MaxColumns}; each channel must run down a column");
            if (cells.Width > 0 && !PlainText.IsFence(cells[0]))
                Take(offset);
        }

        DissolveIfShort();
        if (blocks.Count > 0)
            SkipPending();
        return blocks;
    }

    private void Take(int offset)
    {
        bool continues = blocks.Count > 0 && Continues(blocks[^1], offset);
        if (continues && pending.Count == 0)
        {
            AddRow(offset);
            return;
        }

        var line = Line.At(sheet, offset, cells);
        if (TryStart(line, offset))
            return;
        if (!continues)
        {
            Hold(line);
            return;
        }

        if (HeaderFacts.Read(pending, DecimalMark.Point).Any)
        {
            // Another specimen's details, without the headings again.
            Start(blocks[^1].Headings, blocks[^1].Columns, blocks[^1].WholeRow, line, offset);
            return;
        }

        SkipPending();
        AddRow(offset);
    }

    private bool Continues(Block block, int offset)
    {
        var first = cells[0];
        if (NumberText.IsNumber(first))
            return true;
        int numbers = 0;
        for (int column = 1; column < cells.Count; column++)
            numbers += NumberText.IsNumber(cells[column]) ? 1 : 0;
        bool isComment = sheet.LineAt(offset).StartsWith("#"u8) && !first.EndsWith('!') && first is not "#N/A";
        if (numbers == 0 || isComment || Vocabulary.IsSummary(first))
            return false;
        return NumberText.IsGap(first) || (ClockText.Seconds(first) is not null && ClockText.Seconds(block.FirstRow[0]) is not null)
            || (!NumberText.IsNumber(block.FirstRow[0]) && 2 * numbers > block.FirstRow.Numbers);
    }

    private bool TryStart(Line line, int offset)
    {
        if (!IsRow(line) || (pending.Count == 0 && blocks.Count > 0))
            return false;

        // Rows from before the channels were live hold only gaps; dashes may be units.
        var above = pending.TakeLast(LinesKeptAtTheEnd).Where(each => each.Numbers > 0 || !IsGaps(each) || each.Cells.Contains("-"))
            .TakeLast(HeadingRows.MaxRows).Reverse().TakeWhile(IsText).Reverse().ToList();
        bool mayBeBare = anyHeadings && (blocks.Count == 0 || blocks[^1].Count < Block.MinRows);
        if (above.Count == 0 && !mayBeBare)
            return false;

        var rows = RowsFrom(line, offset);
        var columns = separator == Cells.Blanks ? FixedColumns.Of(rows, above) : null;
        int width = columns?.Count ?? rows.CountBy(row => row.Width).MaxBy(each => (each.Value, each.Key)).Key;
        var headings = HeadingRows.Find(above, width, separator, columns) ?? (mayBeBare ? HeadingRows.Blank(width) : null);
        if (headings is null || !(anyHeadings || headings.Any(heading => heading.Meaning is { IsLoad: true })))
            return false;
        Start(headings, columns, separator == Cells.Blanks && columns is null ? width : null, line, offset);
        return true;
    }

    /// <summary>The first rows of a table, since any one of them may have empty cells.</summary>
    private List<Line> RowsFrom(Line first, int offset) =>
    [
        first,
        .. sheet.Lines(offset).Skip(1).Take(RowsThatShowTheColumns).Select(next => Line.At(sheet, next, cells))
            .Where(line => line.Width > 0)
            .TakeWhile(line => IsRow(line) && (IsGaps(line) || !IsGaps(first))),
    ];

    private void Start(Heading[] headings, FixedColumns? columns, int? wholeRow, Line firstRow, int offset)
    {
        DissolveIfShort();
        if (blocks.Count == MaxTables)
            throw sheet.Refusal(offset, $"starts a table past the limit of {MaxTables} in one file; split the file");
        int used = blocks.Count == 0 ? 0 : blocks[^1].Offsets.Offset + blocks[^1].Count;
        blocks.Add(new Block(sheet, separator, pending, headings, columns, firstRow) { Offsets = new(offsets, used, 0), WholeRow = wholeRow });
        (pending, forgotten) = ([], 0);
        AddRow(offset);
    }

    private void AddRow(int offset)
    {
        var rows = blocks[^1].Offsets;
        offsets[rows.Offset + rows.Count] = offset;
        blocks[^1].Offsets = new ArraySegment<int>(offsets, rows.Offset, rows.Count + 1);
    }

    private void Hold(Line line)
    {
        pending.Add(line);
        if (pending.Count <= HeaderFacts.MaxLines + LinesKeptAtTheEnd)
            return;
        pending.RemoveAt(HeaderFacts.MaxLines);
        forgotten++;
    }

    private void SkipPending()
    {
        blocks[^1].Skipped += LineTally.Of(pending) + new LineTally(null, forgotten);
        (pending, forgotten) = ([], 0);
    }

    /// <summary>A short table is part of the next one's header, unless it may be the end of one before.</summary>
    private void DissolveIfShort()
    {
        if (blocks is not [.., { Count: < Block.MinRows } last] || blocks.SkipLast(1).TakeLast(BlockJoiner.Reach).Any(last.HasHeadingsOf))
            return;
        blocks.RemoveAt(blocks.Count - 1);
        List<Line> later = [.. Enumerable.Range(0, last.Count).Select(last.LineAt), .. pending];
        pending = last.Preamble;
        later.ForEach(Hold);
    }
}
