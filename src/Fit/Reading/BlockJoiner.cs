namespace Stressloop.Fit.Reading;

/// <summary>
/// Some machines repeat the headings with every buffer that they write, and put tables of peaks between the buffers. This joins the pieces
/// of each test, and leaves out the tables that hold no test.
/// </summary>
internal static class BlockJoiner
{
    /// <summary>How many tables on a test may be continued.</summary>
    public const int Reach = 4;

    // A test goes on if the next row is at most this many of its steps further.
    private const int MaxSteps = 10;

    public static List<Block> Join(List<Block> blocks, ICollection<string> notes)
    {
        void LeaveOut(Block block, string why) => notes.Add($"left out the table from line {block.FirstRow.Number}, which {why}");

        var longest = blocks.MaxBy(block => block.Count);
        var tables = new List<Block>();
        foreach (var block in blocks)
        {
            if (IsSmallBeside(block, longest!.Count) && block != longest && NamesPeaks(block) && !NamesPeaks(longest))
                LeaveOut(block, "lists peaks");
            else
                tables.Add(block);
        }

        var tests = new List<Block>();
        for (int at = 0; at < tables.Count;)
        {
            var test = tables[at++];
            while (Continuation(test, tables, at) is { } next)
            {
                tables[at..next].ForEach(aside => LeaveOut(aside, "stands within a running test"));
                test.Append(tables[next]);
                at = next + 1;
            }

            tests.Add(test);
        }

        // A list of results may name a force too, but does not follow it over time or travel.
        bool anyProgresses = tests.Exists(block => Progress(block) is not null);
        longest = tests.MaxBy(block => block.Count);
        var curves = new List<Block>();
        foreach (var block in tests)
        {
            if (block.Count < Block.MinRows)
                LeaveOut(block, "has too few rows for a curve");
            else if (anyProgresses && Progress(block) is null)
                LeaveOut(block, "has no time, strain or travel");
            else if (Clock(longest!) is not null && Clock(block) is null && IsSmallBeside(block, longest!.Count))
                LeaveOut(block, "is short and has no time, unlike the test beside it");
            else
                curves.Add(block);
        }

        return curves;
    }

    private static bool IsSmallBeside(Block block, int rows) => block.Count <= Math.Max(4, rows / 4);

    private static bool NamesPeaks(Block block) => block.Preamble.TakeLast(HeadingRows.MaxRows).Any(line => Vocabulary.NamesPeaks(line.Text));

    private static Heading? Clock(Block block) => block.Find(meaning => meaning.Role == Role.Time);

    private static Heading? Progress(Block block) =>
        Clock(block) ?? block.Find(meaning => meaning is { IsDeformation: true, Rank: > Vocabulary.ByUnitAlone });

    /// <summary>The table, from <paramref name="from"/> on, that follows most closely on the test's last row.</summary>
    private static int? Continuation(Block test, List<Block> tables, int from)
    {
        if (Progress(test) is not { } progress)
            return null;
        List<double> Values(Block block, int first) => [.. Enumerable.Range(first, Math.Min(MaxSteps, block.Count - first))
            .Select(row => NumberText.Parse(block[row][progress.Index].ToString().Replace(',', '.'), DecimalMark.Point)).OfType<double>()];
        if (Values(test, Math.Max(0, test.Count - MaxSteps)) is not [.., double last] end)
            return null;
        double step = (last - end[0]) / Math.Max(1, end.Count - 1);
        bool timed = Clock(test) is not null;
        (int? Index, double Gap) best = (null, double.PositiveInfinity);
        for (int at = from; at < Math.Min(tables.Count, from + Reach); at++)
        {
            var (next, between) = (tables[at], tables[from..at]);
            if (!next.HasHeadingsOf(test) || !between.TrueForAll(aside => IsSmallBeside(aside, test.Count + next.Count)))
                continue;
            double gap = (Values(next, 0).FirstOrDefault(double.NaN) - last) * (timed || step >= 0 ? 1 : -1);
            bool mayPause = timed && !between.Exists(test.HasHeadingsOf);
            bool follows = gap >= 0 && (gap <= MaxSteps * Math.Abs(step) || mayPause) && (timed || step != 0);
            if (follows && gap < best.Gap)
                best = (at, gap);
        }

        return best.Index;
    }
}
