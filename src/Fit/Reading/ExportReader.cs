using Stressloop.Config;

namespace Stressloop.Fit.Reading;

/// <summary>Reads one export into the tests that it holds, and keeps an account of what it took and what it left out.</summary>
internal sealed class ExportReader(string file, ReadOptions options)
{
    private const int MaxNotes = 30;

    private readonly List<ColumnTaken> columnsTaken = [];
    private readonly List<string> notes = [];
    private readonly List<TestRecord> records = [];
    private DecimalMark mark;

    /// <summary>Why sheets that seem to hold curves were left out.</summary>
    public List<string> SheetsRefused { get; } = [];

    public (FileAccount Account, List<TestRecord> Records) Read()
    {
        var bytes = TextFile.ReadBytes(file, ReadLimits.MaxBytes);
        string separator = TextFile.IsWorkbook(bytes)
            ? ReadWorkbook(bytes)
            : ReadText(new Sheet(file, null, TextFile.AsUtf8(bytes, file)));
        List<string> all = [.. notes.Distinct()];
        List<string> listed = all.Count > MaxNotes ? [.. all.Take(MaxNotes), $"and {all.Count - MaxNotes} more notes"] : all;
        return (new FileAccount(file, separator, mark, [.. columnsTaken.Distinct()], listed), records);
    }

    private string ReadText(Sheet sheet)
    {
        char separator = options.Separator ?? Separators.Detect(sheet);
        ReadSheet(sheet, separator, "", null);
        return records.Count > 0 ? Separators.NameOf(separator) : throw NoTable(sheet.IsBlank);
    }

    /// <summary>Sheets of results, settings or charts stand beside those of curves, so one that cannot be read is only named.</summary>
    private string ReadWorkbook(ArraySegment<byte> bytes)
    {
        var sheets = Workbook.Sheets(file, bytes).FindAll(sheet => !sheet.IsBlank);
        var tables = new List<(Sheet Sheet, char Separator)>();
        var cover = new List<Line>();
        foreach (var sheet in sheets)
        {
            // Text that was pasted into the first column keeps its own separator.
            char separator = sheet.Lines().Any(line => sheet.LineAt(line).Contains((byte)'\t')) ? '\t' : options.Separator ?? Separators.Detect(sheet);
            if (BlockScanner.Scan(sheet, separator).Exists(block => options.Columns.Count > 0 || block.Find(meaning => meaning.IsLoad) is not null))
            {
                tables.Add((sheet, separator));
                continue;
            }

            notes.Add($"left out sheet `{sheet.Name}`, which has no table with a stress or a force");
            cover.AddRange(sheet.Lines().Take(HeaderFacts.MaxLines).Select(line => Line.At(sheet, line, new Cells(separator))));
        }

        // With several sheets of curves, the others may describe any one of them.
        var facts = tables.Count == 1 ? HeaderFacts.Read(cover, DecimalMark.Point, " of another sheet") : null;
        InputException? refusal = null;
        foreach (var (sheet, separator) in tables.Count > 0 ? tables : sheets.Select(sheet => (sheet, '\t')))
        {
            var (recordsBefore, notesBefore) = (records.Count, notes.Count);
            try
            {
                ReadSheet(sheet, separator, sheets.Count > 1 ? sheet.Name! : "", facts);
                for (int note = notesBefore; note < notes.Count; note++)
                    notes[note] = $"sheet `{sheet.Name}`, {notes[note]}";
            }
            catch (InputException e) when (records.Count < ReadLimits.MaxCurves)
            {
                refusal ??= e;
                records.RemoveRange(recordsBefore, records.Count - recordsBefore);
                SheetsRefused.Add(e.Message);
            }
        }

        return records.Count > 0 ? "workbook" : throw refusal ?? NoTable(sheets.Count == 0);
    }

    private InputException NoTable(bool isBlank) => new(
        $"{file}: {(isBlank ? "is empty" : $"has no table of at least {Block.MinRows} rows of numbers")}; "
        + "export the test's raw data, with stress and strain or force and travel");

    private void ReadSheet(Sheet sheet, char separator, string name, HeaderFacts? cover)
    {
        var blocks = BlockJoiner.Join(BlockScanner.Scan(sheet, separator), notes);
        if (blocks.Count > ReadLimits.MaxCurves)
            throw ReadLimits.TooManyCurves(file);
        HeaderFacts? head = null;
        foreach (var block in blocks)
        {
            var table = new TableReader(block, options, notes);
            mark = table.Mark;
            var facts = HeaderFacts.Read(block.Preamble, mark, headings: block.Headings);
            head ??= cover is null ? facts : facts.Or(cover);
            foreach (var record in table.Records(facts.Or(head)))
            {
                if (records.Count == ReadLimits.MaxCurves)
                    throw ReadLimits.TooManyCurves(file);
                records.Add(record with { Name = $"{name} {record.Name}".Trim() });
            }

            columnsTaken.AddRange(table.ColumnsTaken);
        }
    }
}
