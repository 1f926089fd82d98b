using Stressloop.Config;

namespace Stressloop.Reports;

/// <summary>The lines of a summary: each a name, and its figure in a column.</summary>
internal static class FigureRow
{
    /// <summary>The figures stand just clear of the longest name.</summary>
    public static void Print(TextWriter output, IEnumerable<(string Name, string Figure)> rows)
    {
        var all = rows.ToList();
        int width = all.Max(row => (int?)row.Name.Length) ?? 0;
        foreach (var (name, figure) in all)
            output.WriteLine(PlainText.OneLine($"  {name.PadRight(width)}  {figure}"));
    }
}
