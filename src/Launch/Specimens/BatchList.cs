using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Stressloop.Config;
using Stressloop.Results;
using Stressloop.Setup;
using Tomlyn.Model;

namespace Stressloop.Launch.Specimens;

/// <summary>One row of a batch list.</summary>
/// <param name="Id">The specimen's.</param>
/// <param name="Figures">Those of <see cref="SpecimenOrder.Figures"/> that it gives.</param>
/// <param name="Files">Paths of the specimen files that it names.</param>
/// <param name="Notes">The cells of the user's own columns, by their headings.</param>
/// <param name="Digest">Of the list down to this row, without its remarks; then, after a dot, of the names of its files.</param>
public sealed record BatchRow(string Id, Dictionary<string, double> Figures, string[] Files, Dictionary<string, string> Notes, string Digest)
{
    /// <exception cref="InputException">A file that it names cannot be used.</exception>
    public string OrderIn(string batch)
    {
        var order = new SpecimenOrder();
        foreach (string file in Files)
            order.With(file);
        foreach (var (name, value) in Figures)
            order.With(name, value);
        var notes = new TomlTable();
        foreach (var (heading, text) in Notes)
            notes[heading] = text;
        return (notes.Count > 0 ? order.With("notes", notes) : order).With("id", Id).With("batch", batch).With("list_digest", Digest).ToToml();
    }

    /// <summary>Whether nothing that is known of a result speaks against its being this row's.</summary>
    internal bool Fits(ResultCard result)
    {
        double? Given(string name) => Figures.TryGetValue(name, out double value) ? value : null;
        double? Asked(string name) => name != "area_mm2" ? Given(name)
            : Given(name) ?? (Math.PI / 4 * Given("diameter_mm") * Given("diameter_mm")) ?? (Given("width_mm") * Given("thickness_mm"));
        return result.Id == Id && (result.ListDigest is null || Path.GetExtension(result.ListDigest) == Path.GetExtension(Digest))
            && result.Figures?.Any(figure => Math.Abs(figure.Value - Asked(figure.Key) ?? 0) > 1e-6 * figure.Value) != true
            && result.Notes?.Any(note => IsTelling(note.Key) && Notes.GetValueOrDefault(note.Key, note.Value) != note.Value) != true;
    }

    internal static bool IsTelling(string heading) => !ListHeadings.IsRemark(ListHeadings.Plain(heading));
}

/// <summary>A list of specimens as a spreadsheet saves it: any title, a row of headings, then a row for each. An empty cell means as in the config.</summary>
public sealed record BatchList(string Name, DateTime SavedUtc, IReadOnlyList<BatchRow> Rows)
{
    private const int MaxRows = 10_000, MaxTitleRows = 50, DigestLength = 16;

    /// <exception cref="InputException">It cannot be read, or a cell is not what its heading says.</exception>
    public static BatchList Read(string path)
    {
        var rows = FromHeadingsOn(path);
        if (rows.Count is < 2 or > MaxRows + 1)
            throw new InputException($"{path}: needs a row of headings, and from 1 to {MaxRows} rows of specimens under it");

        string[] headings = Array.ConvertAll(rows[0].Cells, ListHeadings.Plain);
        foreach (var (written, plain) in rows[0].Cells.Zip(headings))
        {
            if (ListHeadings.MeantBy(plain, headings) is { } meant)
                throw Problem(path, rows[0], plain, $"may mean `{meant}`; head it so, in that unit, or `note {PlainText.Excerpt(written)}` if it is a note");
        }

        if (headings.Where(ListHeadings.IsKnown).CountBy(heading => heading).FirstOrDefault(count => count.Value > 1).Key is { } twice)
            throw Problem(path, rows[0], twice, "heads two columns; keep one");

        int idColumn = Array.IndexOf(headings, ListHeadings.Id);
        RefuseRemarks(path, rows[1..], idColumn);
        List<BatchRow> specimens = [];
        foreach (var row in rows.Skip(1).Where(row => !ListHeadings.SumsUp(row.Cells.ElementAtOrDefault(idColumn))))
            specimens.Add(Specimen(path, rows[0].Cells, headings, row, specimens.LastOrDefault()?.Digest));

        if (specimens.Count == 0)
            throw new InputException($"{path}: has no specimen under its headings");

        // A file that cannot be used is better found now than in mid-shift.
        foreach (string file in specimens.SelectMany(row => row.Files).Distinct())
            new SpecimenOrder().With(file);
        return new BatchList(Path.GetFileNameWithoutExtension(path), File.GetLastWriteTimeUtc(path), specimens);
    }

    private static List<CellRow> FromHeadingsOn(string path)
    {
        List<CellRow>? first = null;
        foreach (var rows in ListCells.Tables(path, MaxTitleRows + MaxRows + 2))
        {
            first ??= rows;
            int at = rows.FindIndex(0, Math.Min(MaxTitleRows, rows.Count), row => row.Cells.Any(cell => ListHeadings.Plain(cell) == ListHeadings.Id));
            if (at >= 0)
                return rows[at..];
        }

        return first is [var top, _, ..] ? throw Problem(path, top, ListHeadings.Id, "is missing; give every specimen one, in a column headed id") : [];
    }

    /// <summary>A footer or a comment in the column of ids would be formed as a specimen with the config's figures.</summary>
    private static void RefuseRemarks(string path, List<CellRow> rows, int idColumn)
    {
        const int LeastWords = 3;
        int Words(CellRow row) => row.Cells.ElementAtOrDefault(idColumn)?.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length ?? 0;
        var hasMore = rows.ToLookup(row => row.Cells.Where(cell => cell.Length > 0).Distinct().Count() > 1);
        int? usual = hasMore[true].Max(row => (int?)Words(row));
        if (hasMore[false].FirstOrDefault(row => Words(row) >= LeastWords && Words(row) > usual) is { } remark)
            throw Problem(path, remark, ListHeadings.Id, "reads like a remark; delete the row or, if it is a specimen, give it a figure");
    }

    private static BatchRow Specimen(string path, string[] written, string[] headings, CellRow row, string? digestAbove)
    {
        Dictionary<string, string> cells = [], notes = [];
        foreach (var (column, cell) in row.Cells.Index().Where(each => each.Item.Length > 0))
        {
            if (written.ElementAtOrDefault(column) is null or "")
                throw Problem(path, row, "", "has a cell under no heading; head its column or, with decimal commas, separate the cells by semicolons");
            if (!ListHeadings.IsKnown(headings[column]))
                notes[written[column]] = notes.TryGetValue(written[column], out string? before) && before != cell ? $"{before}; {cell}" : cell;
            else if (cell == ListCells.NoValue)
                throw Problem(path, row, headings[column], "is a formula without a value; open the list in a spreadsheet program, check it and save it");
            else
                cells[headings[column]] = cell;
        }

        string id = cells.GetValueOrDefault(ListHeadings.Id) ?? throw Problem(path, row, ListHeadings.Id, "is missing; give every specimen one");
        var figures = SpecimenOrder.Figures.Select(figure => figure.Name).Where(cells.ContainsKey)
            .ToDictionary(name => name, name => Number(path, row, name, Array.IndexOf(headings, name)));
        string[] files = [.. ListHeadings.Files.Where(cells.ContainsKey).Select(column => cells[column])];
        string?[] facts =
        [
            digestAbove, id, .. figures.Select(figure => string.Create(CultureInfo.InvariantCulture, $"{figure.Key}={figure.Value}")), .. files,
            .. notes.Where(note => BatchRow.IsTelling(note.Key)).Select(note => note.Value),
        ];
        string digest = DigestOf(facts) + (files.Length > 0 ? $".{DigestOf(files)}" : "");
        return new BatchRow(id, figures, Array.ConvertAll(files, file => Path.Combine(Path.GetDirectoryName(path)!, file)), notes, digest);
    }

    private static string DigestOf(string?[] texts) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', texts))))[..DigestLength];

    private static double Number(string path, CellRow row, string column, int at)
    {
        string cell = row.Cells[at];
        if (!row.IsNumber.ElementAtOrDefault(at) && CsvText.Thousands().IsMatch(cell) && (cell.Contains(',') || row.Separator != ','))
            throw Problem(path, row, column, $"`{cell}` could be a decimal or have a thousands separator; write it without one, or with four decimals");
        return CsvText.Number(cell) is var value && double.IsFinite(value)
            ? value
            : throw Problem(path, row, column, $"is `{PlainText.Excerpt(cell)}`; write a number without its unit");
    }

    private static InputException Problem(string path, CellRow row, string column, string message) => new([new Problem(path, row.Line, column, message)]);
}
