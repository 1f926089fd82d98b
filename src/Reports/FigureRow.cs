using Stressloop.Config;

namespace Stressloop.Reports;

/// <summary>One line of a summary: a name, and its figure in a column.</summary>
internal static class FigureRow
{
    public static void Print(string name, string figure) => Console.WriteLine($"  {PlainText.OneLine(name),-24} {figure}");
}
