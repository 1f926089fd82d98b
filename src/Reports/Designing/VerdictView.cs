using Spectre.Console;
using Stressloop.Certification;
using Stressloop.Config;
using Stressloop.Design.Forming;
using Stressloop.Setup;

namespace Stressloop.Reports.Designing;

/// <summary>Prints a certificate for a person.</summary>
public static class VerdictView
{
    private const int NameWidth = 24;

    public static void Print(TextWriter output, RigConfig config, Certificate certificate)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(output) });
        console.Write(new Text(Summary.Headline(certificate), new Style(certificate.Certified ? Color.Green : Color.Red, decoration: Decoration.Bold)));
        output.WriteLine($"  {PlainText.OneLine(config.Path)}");
        foreach (string line in certificate.Reasons.Concat(certificate.Notes))
            output.WriteLine($"  {line}");
        output.WriteLine();
        foreach (var (name, figure) in Summary.Rows(config, certificate))
            output.WriteLine($"  {name,-NameWidth}{figure}");
        foreach (var table in certificate.Forming?.Tables() ?? [])
            Print(output, table);
    }

    private static void Print(TextWriter output, FigureTable table)
    {
        output.WriteLine($"\n{table.Title}\n  {table.Note}\n");
        IReadOnlyList<string>[] rows = [table.Headings, .. table.Rows];
        int[] widths = [.. table.Headings.Select((_, column) => rows.Max(row => row[column].Length))];
        foreach (var row in rows)
            output.WriteLine("  " + string.Join("  ", row.Select((cell, column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column]))));
    }
}
