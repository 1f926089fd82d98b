using System.Text;
using System.Text.RegularExpressions;

namespace Stressloop.Fit.Reading;

/// <summary>The columns of a table that is laid out with spaces. An empty cell leaves no mark there, so only its place tells what a cell is.</summary>
internal sealed partial class FixedColumns
{
    private readonly List<Extent> columns;

    private FixedColumns(List<Extent> columns) => this.columns = columns;

    public int Count => columns.Count;

    /// <summary>Null unless the rows keep to columns, with some padding between them.</summary>
    public static FixedColumns? Of(IReadOnlyList<Line> rows, IReadOnlyList<Line> above)
    {
        if (rows.Any(row => row.Text.Contains('\t', StringComparison.Ordinal)) || !rows.Any(row => row.Text.Contains("  ", StringComparison.Ordinal)))
            return null;
        var cells = new Cells(Cells.Blanks);
        var extents = rows.Select(row => cells.Load(Encoding.UTF8.GetBytes(row.Text)).Extents.ToArray()).ToList();
        var layout = new FixedColumns(Merged(extents.SelectMany(row => row)));
        if (!extents.TrueForAll(row => row.Select(layout.Nearest).Distinct().Count() == row.Length))
            return null;

        // Cells of any length with some spaces between them may also miss each other, in more places than there are cells.
        if (layout.Count > extents.Max(row => row.Length) && extents.Max(row => row.Length) == extents.Min(row => row.Length))
            return null;

        // The fullest line of text above shows how wide the columns are, and those that are still empty.
        var names = above.Select(line => Pieces(line.Text)).MaxBy(pieces => pieces.Count) ?? [];
        var widened = Merged(names.Count == layout.Count ? names.Zip(layout.columns, (name, column) => name.Union(column)) : [.. names, .. layout.columns]);
        return widened.Count == names.Count && names.Count >= layout.Count ? new FixedColumns(widened) : layout;
    }

    public int Nearest(Extent cell)
    {
        int nearest = 0;
        for (int column = 1; column < columns.Count; column++)
            nearest = columns[column].Overlap(cell) > columns[nearest].Overlap(cell) ? column : nearest;
        return nearest;
    }

    /// <summary>The text over each column, or null if some of it stands over none.</summary>
    public string[]? Place(string line)
    {
        string[] placed = [.. columns.Select(_ => "")];
        foreach (var piece in Pieces(line))
        {
            bool spansSeveral = columns.Count(column => column.Overlap(piece) > 0) > 1;
            var words = Word().Matches(line[piece.Start..piece.End])
                .Select(word => new Extent(piece.Start + word.Index, piece.Start + word.Index + word.Length));
            foreach (var part in spansSeveral ? words : [piece])
            {
                int column = Nearest(part);
                bool isBracket = line[part.Start] is '(' or '[' && placed[column].Length > 0;
                if (columns.Count(each => each.Overlap(part) > 0) != 1 && !isBracket && (spansSeveral || columns[column].Overlap(part) < -2))
                    return null;
                placed[column] = $"{placed[column]} {line[part.Start..part.End]}".Trim();
            }
        }

        return placed;
    }

    private static List<Extent> Pieces(string line) =>
        [.. Piece().Matches(line.StartsWith('#') ? $" {line[1..]}" : line).Select(piece => new Extent(piece.Index, piece.Index + piece.Length))];

    private static List<Extent> Merged(IEnumerable<Extent> extents)
    {
        var merged = new List<Extent>();
        foreach (var extent in extents.OrderBy(extent => extent.Start))
        {
            if (merged.Count > 0 && extent.Start < merged[^1].End)
                merged[^1] = merged[^1].Union(extent);
            else
                merged.Add(extent);
        }

        return merged;
    }

    // Words with single spaces between them. A bracket after a name belongs to it even across two.
    [GeneratedRegex(@"\S+(?: \S+|(?<![)\]])  [(\[]\S*)*")]
    private static partial Regex Piece();

    [GeneratedRegex(@"\S+(?: [(\[]\S*)?")]
    private static partial Regex Word();
}
