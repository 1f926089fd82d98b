using Stressloop.Config;

namespace Stressloop.Fit.Reading;

/// <summary>Reads one export into the tests that it holds, and keeps an account of what it took and what it left out.</summary>
internal sealed class ExportReader(string file, ReadOptions options)
{
    private const int MaxColumns = 1000;

    private readonly List<ColumnTaken> columnsTaken = [];
    private readonly List<string> notes = [];
    private readonly List<TestRecord> records = [];
    private HeaderFacts? head;
    private DecimalMark mark;

    public (FileAccount Account, List<TestRecord> Records) Read(string text)
    {
        string[] lines = text.Split('\n');
        char separator = options.Separator ?? Separators.Detect(lines);
        var blocks = BlockScanner.Scan([.. Line.ReadAll(lines, separator).Select(RefuseIfHuge)], separator);
        if (blocks.Count > Exports.MaxCurves)
            throw Exports.TooManyCurves(file);

        // A list of results may name a force too, but does not follow it over time or travel.
        static bool Progresses(Block block) => block.Has(meaning => meaning.Role == Role.Time || meaning.IsDeformation && meaning.Rank > 0);
        bool anyProgresses = blocks.Exists(Progresses);
        foreach (var block in blocks)
        {
            if (anyProgresses && !Progresses(block))
                notes.Add($"left out the table from line {block.Rows[0].Number}, which has no time, strain or travel");
            else
                ReadBlock(block);
        }

        if (records.Count == 0)
        {
            string problem = string.IsNullOrWhiteSpace(text) ? "is empty" : $"has no table of at least {Block.MinRows} rows of numbers";
            throw new InputException($"{file}: {problem}; export the test's raw data as text, with stress and strain or force and travel");
        }

        return (new FileAccount(file, Separators.NameOf(separator), mark, [.. columnsTaken.Distinct()], [.. notes.Distinct()]), records);
    }

    /// <summary>A value holds until the next, as under a spreadsheet's merged cells; the first also holds before it.</summary>
    private static T[] FillDown<T>(T[] values, Predicate<T> isGiven)
    {
        var last = values[Math.Max(0, Array.FindIndex(values, isGiven))];
        return Array.ConvertAll(values, value => last = isGiven(value) ? value : last);
    }

    private Line RefuseIfHuge(Line line) => line.Cells.Length <= MaxColumns
        ? line
        : throw new InputException($"{file}:{line.Number}: has more than {MaxColumns} cells; each channel must run down a column");

    private void ReadBlock(Block block)
    {
        var reader = new ColumnReader(file, block, options);
        reader.RefuseWideRows();
        var sets = new ColumnChoice(file, block, options).Choose();
        mark =
            reader.MarkOf([.. sets.SelectMany(set => set.Columns).Where(column => column.Key != Role.Name).Select(column => column.Value)]);
        var facts = HeaderFacts.Read(block.Preamble, mark);
        head ??= facts;
        Note(block.Skipped, "not part of the table, left out");
        foreach (var set in sets)
        {
            var channels = set.Columns.Where(column => column.Key != Role.Name)
                .ToDictionary(column => column.Key, column => reader.Read(column.Key, column.Value, mark));
            var whole = new TestRecord(file, "", block.Rows[0].Number, channels, facts.Or(head), set.Question);
            string name = sets.Count > 1 ? $"{whole.Load.Heading.Group} {whole.Load.Heading.Text}".Trim() : "";
            Split(block, whole with { Name = name }, set.Columns.GetValueOrDefault(Role.Name), sideBySide: sets.Count > 1);
        }
    }

    private void Split(Block block, TestRecord whole, Heading? nameColumn, bool sideBySide)
    {
        int[] rows = RowsWithALoad(block, whole.Load, sideBySide);
        foreach (var channel in whole.Channels.Values)
        {
            columnsTaken.Add(
                new ColumnTaken(channel.Role, channel.Heading.Index + 1, channel.Heading.Text, channel.Unit.Name, channel.UnitAssumed));
            Note(rows.Where(row => double.IsNaN(channel.Values[row])).Select(row => block.Rows[row]),
                $"no {channel.Role.Word()}, took the neighbouring row's");
            if (!Array.Exists(channel.Values, double.IsFinite))
                throw new InputException($"{file}:{whole.FirstLine}: {channel.Heading} holds no numbers; choose another with --column");
        }

        if (nameColumn is not null)
            columnsTaken.Add(new ColumnTaken(Role.Name, nameColumn.Index + 1, nameColumn.Text, null, false));
        string[] names = FillDown([.. block.Rows.Select(row => nameColumn is null ? "" : row[nameColumn.Index])], name => name.Length > 0);
        var filled = whole.Channels.ToDictionary(channel => channel.Key, channel => FillDown(channel.Value.Values, double.IsFinite));
        var curves = new CurveSplitter(names, filled).Split(rows);
        Note(curves.Where(curve => curve.Length < Block.MinRows).Select(curve => block.Rows[curve[0]]),
            "too few rows for a curve, left out");
        foreach (int[] curve in curves.Where(curve => curve.Length >= Block.MinRows))
        {
            if (records.Count == Exports.MaxCurves)
                throw Exports.TooManyCurves(file);
            records.Add(whole with
            {
                Name = $"{names[curve[0]]} {whole.Name}".Trim(),
                FirstLine = block.Rows[curve.Min()].Number,
                Channels = whole.Channels.ToDictionary(
                    channel => channel.Key, channel =>
                        channel.Value with { Values = Array.ConvertAll(curve, row => filled[channel.Key][row]) }),
            });
        }
    }

    private int[] RowsWithALoad(Block block, Channel load, bool sideBySide)
    {
        // Side by side, the shorter curves simply end.
        int count = sideBySide ? Array.FindLastIndex(load.Values, double.IsFinite) + 1 : load.Values.Length;
        var rows = Enumerable.Range(0, count).ToLookup(row => double.IsFinite(load.Values[row]));
        Note(rows[false].Select(row => block.Rows[row]), $"no {load.Role.Word()}, left out");
        return [.. rows[true]];
    }

    private void Note(IEnumerable<Line> lines, string what)
    {
        if (lines.ToList() is not [var first, .. var others])
            return;
        string where = others.Count > 0 ? $"line {first.Number} and {others.Count} more" : $"line {first.Number}";
        notes.Add($"{where}: {what} (`{PlainText.Excerpt(first.Text, 40)}`)");
    }
}
