using System.Globalization;
using System.IO.Compression;
using System.Text.RegularExpressions;
using MiniExcelLibs;
using Stressloop.Config;
using Stressloop.Setup;

namespace Stressloop.Launch.Specimens;

/// <summary>One row of a batch list.</summary>
public sealed record BatchRow(string Id, string Order);

/// <summary>A list of specimens as a spreadsheet saves it: a row of headings, then a row for each. An empty cell means as in the config.</summary>
public sealed partial record BatchList(string Name, IReadOnlyList<BatchRow> Rows)
{
    private const int MaxBytes = 4 << 20, MaxUnpackedBytes = 64 << 20, MaxRows = 10_000, MaxColumns = 100;
    private const string Id = "id";
    private static readonly string[] FileColumns = ["file", "material", "recipe"], IgnoredColumns = ["", "note", "notes", "comment"];
    private static readonly string[] Columns = [Id, .. SpecimenOrder.Figures.Select(figure => figure.Name), .. FileColumns];

    /// <exception cref="InputException">It cannot be read, or a cell is not what its heading says.</exception>
    public static BatchList Read(string path)
    {
        bool isWorkbook = Path.GetExtension(path).Equals(".xlsx", StringComparison.OrdinalIgnoreCase);
        var rows = (isWorkbook ? SheetRows(path) : TextRows(path)).Where(row => row.Cells.Any(cell => cell.Length > 0)).ToList();
        if (rows.Count is < 2 or > MaxRows + 1)
            throw new InputException($"{path}: needs a row of headings, and from 1 to {MaxRows} rows of specimens under it");

        string[] headings = [.. rows[0].Cells.Select(cell => NotAWord().Replace(cell.ToLowerInvariant().Replace('²', '2'), "_").Trim('_'))];
        foreach (string heading in headings.Except(Columns).Except(IgnoredColumns))
            throw Problem(path, rows[0], heading, $"is not a column of a batch list. The columns are {string.Join(", ", Columns)} and note");
        if (headings.Where(Columns.Contains).CountBy(heading => heading).FirstOrDefault(count => count.Value > 1).Key is { } twice)
            throw Problem(path, rows[0], twice, "heads two columns; keep one");
        string name = Path.GetFileNameWithoutExtension(path);
        return new BatchList(name, [.. rows.Skip(1).Select(row => Specimen(path, name, headings, row))]);
    }

    /// <summary>The first row without a result. An id that stands in the list twice takes two results.</summary>
    public BatchRow? Next(IEnumerable<string?> idsDone)
    {
        var done = idsDone.ToList();
        return Rows.FirstOrDefault(row => !done.Remove(row.Id));
    }

    private static BatchRow Specimen(string path, string batch, string[] headings, Row row)
    {
        if (row.Cells.Where((cell, column) => cell.Length > 0 && headings.ElementAtOrDefault(column) is null or "").Any())
            throw Problem(path, row, "", "has a cell under no heading; with decimal commas, separate the cells by semicolons");
        var cells = headings.Zip(row.Cells).Where(cell => cell.Second.Length > 0 && Columns.Contains(cell.First)).ToDictionary();
        string id = cells.GetValueOrDefault(Id) ?? throw Problem(path, row, Id, "is missing; give every specimen one, in a column headed id");

        var order = new SpecimenOrder();
        foreach (string column in FileColumns.Where(cells.ContainsKey))
            order.With(Path.Combine(Path.GetDirectoryName(path)!, cells[column]));
        foreach (var (column, _) in SpecimenOrder.Figures.Where(figure => cells.ContainsKey(figure.Name)))
            order.With(column, Number(path, row, column, cells[column]));
        return new BatchRow(id, order.With(Id, id).With("batch", batch).ToToml());
    }

    private static double Number(string path, Row row, string column, string cell)
    {
        if (!row.IsExact && CsvText.Thousands().IsMatch(cell) && (cell.Contains(',') || row.Separator != ','))
            throw Problem(path, row, column, $"`{cell}` could be a decimal or have a thousands separator; write it without one, or with four decimals");
        return CsvText.Number(cell) is var value && double.IsFinite(value)
            ? value
            : throw Problem(path, row, column, $"is `{PlainText.Excerpt(cell)}`; write a number without its unit");
    }

    private static List<Row> TextRows(string path) => [.. CsvText.Rows(TextFile.Read(path, MaxBytes)).Take(MaxRows + 2).Select(row => row.HasOpenQuote
        ? throw new InputException($"{path}:{row.Line}: has a quote that is not closed; save the list again as CSV")
        : new Row(row.Line, row.Cells, row.Separator))];

    private static List<Row> SheetRows(string path)
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            using (var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true))
            {
                if (archive.Entries.Sum(entry => (double)entry.Length) > MaxUnpackedBytes)
                    throw new InputException($"{path}: is larger than the limit of {MaxUnpackedBytes >> 20} MiB unpacked");
            }

            static string Text(object? cell) => Convert.ToString(cell, CultureInfo.InvariantCulture)?.Trim() ?? "";
            file.Position = 0;
            return [.. file.Query(excelType: ExcelType.XLSX).Cast<IDictionary<string, object?>>().Take(MaxRows + 2)
                .Select((cells, index) => new Row(index + 1, [.. cells.Values.Take(MaxColumns).Select(Text)], null))];
        }
        catch (Exception e) when (e is not (InputException or OutOfMemoryException))
        {
            // The library lets through whatever a damaged file causes in it.
            throw new InputException(
                File.Exists(path) ? $"{path}: is damaged, locked or no workbook; save it again as .xlsx or .csv" : $"{path}: no such file", e);
        }
    }

    private static InputException Problem(string path, Row row, string column, string message) => new([new Problem(path, row.Line, column, message)]);

    [GeneratedRegex(@"[^\p{L}\d]+")]
    private static partial Regex NotAWord();

    /// <summary>A workbook's row has no separator, and its numbers are no matter of spelling.</summary>
    private sealed record Row(int Line, string[] Cells, char? Separator)
    {
        public bool IsExact => Separator is null;
    }
}
