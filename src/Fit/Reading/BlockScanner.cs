namespace Stressloop.Fit.Reading;

/// <summary>
/// Finds the tables in an export, in one pass. A table starts at a row of numbers under headings that name a force or a stress.
/// </summary>
internal sealed class BlockScanner(char separator, bool anyHeadings)
{
    private readonly List<Block> blocks = [];
    private List<Line> pending = [];

    /// <summary>
    /// The tables that hold curves. If no heading is understood, any table counts, so that the user can name its columns.
    /// </summary>
    public static List<Block> Scan(IReadOnlyList<Line> lines, char separator)
    {
        var blocks = new BlockScanner(separator, anyHeadings: false).Read(lines);
        if (blocks.Count == 0)
            blocks = new BlockScanner(separator, anyHeadings: true).Read(lines);
        return blocks;
    }

    private List<Block> Read(IReadOnlyList<Line> lines)
    {
        foreach (var line in lines)
            Take(line);
        DissolveIfShort();
        blocks.LastOrDefault()?.Skipped.AddRange(pending);
        return blocks;
    }

    private void Take(Line line)
    {
        var current = blocks.LastOrDefault();
        bool continues = current is not null && Continues(current, line);
        if (HeadingsAbove(line) is { } headings && !(continues && IsSameTest(current!, headings, line)))
        {
            Start(headings, line);
        }
        else if (!continues)
        {
            pending.Add(line);
        }
        else if (pending.Count > 0 && HeaderFacts.Read(pending, DecimalMark.Point).Any)
        {
            // Another specimen's details, without the headings again.
            Start(current!.Headings, line);
        }
        else
        {
            current!.Skipped.AddRange(pending);
            pending.Clear();
            current.Rows.Add(line);
        }
    }

    private static bool Continues(Block block, Line line)
    {
        bool startsWithText = !NumberText.IsNumber(line[0]) && !NumberText.IsGap(line[0]);
        bool isComment = line.Text.StartsWith('#') && !line[0].EndsWith('!') && line[0] != "#N/A";
        if (line.Numbers == 0 || isComment || Vocabulary.IsSummary(line[0]))
            return false;
        return !startsWithText || (!NumberText.IsNumber(block.Rows[0][0]) && 2 * line.Numbers > block.Rows[0].Numbers);
    }

    /// <summary>Some machines repeat the headings with every buffer that they write, while the clock runs on.</summary>
    private static bool IsSameTest(Block block, Heading[] headings, Line line)
    {
        static double? Value(string cell) => NumberText.Parse(cell.Replace(',', '.'), DecimalMark.Point);
        return headings.Select(heading => heading.Text).SequenceEqual(block.Headings.Select(heading => heading.Text))
            && Array.Find(headings, heading => Vocabulary.MeaningOf(heading)?.Role == Role.Time) is { } time
            && Value(line[time.Index]) > Value(block.Rows[^1][time.Index]);
    }

    private Heading[]? HeadingsAbove(Line line)
    {
        if (line.Numbers < Math.Min(2, line.Width) || (pending.Count == 0 && blocks.Count > 0))
            return null;
        var above = pending.TakeLast(HeadingRows.MaxRows).Reverse().TakeWhile(IsText).Reverse().ToList();
        var headings = HeadingRows.Find(above, line, separator);
        if (anyHeadings)
            return headings ?? (blocks.Count == 0 || blocks[^1].Rows.Count < Block.MinRows ? HeadingRows.Blank(line.Width) : null);
        return headings is not null && new Block([], headings, []).Has(meaning => meaning.IsLoad) ? headings : null;
    }

    // A row of units may hold a 1.
    private static bool IsText(Line line) => line.Numbers == line.Cells.Count(cell => cell == "1") && line.Numbers < line.Width;

    private void Start(Heading[] headings, Line firstRow)
    {
        DissolveIfShort();
        blocks.Add(new Block(pending, headings, [firstRow]));
        pending = [];
    }

    private void DissolveIfShort()
    {
        if (blocks is not [.., { Rows.Count: < Block.MinRows } last])
            return;
        blocks.RemoveAt(blocks.Count - 1);
        last.Preamble.AddRange([.. last.Rows, .. last.Skipped, .. pending]);
        pending = last.Preamble;
    }
}
