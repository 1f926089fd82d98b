using System.Text;

namespace Stressloop.Fit.Reading;

/// <summary>A line that is kept as text: one of a header, or the first row of a table.</summary>
internal sealed record Line(int Number, string Text, string[] Cells)
{
    /// <summary>The cells up to the last one that is not empty.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public int Numbers { get; } = Cells.Count(cell => NumberText.IsNumber(cell));

    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public static Line At(Sheet sheet, int offset, Cells cells) => new(
        sheet.NumberAt(offset), Encoding.UTF8.GetString(sheet.LineAt(offset)).Replace('\r', ' '), cells.Load(sheet.LineAt(offset)).ToArray());
}
