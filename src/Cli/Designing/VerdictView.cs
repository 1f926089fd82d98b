using Spectre.Console;
using Stressloop.Config;
using Stressloop.Setup;
using Stressloop.Setup.Certification;

namespace Stressloop.Cli.Designing;

/// <summary>Prints a certificate for a person.</summary>
internal static class VerdictView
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
    }
}
