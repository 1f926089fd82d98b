using System.CommandLine;
using System.Globalization;
using Stressloop.Config;

namespace Stressloop.Cli.Starting;

/// <summary>Takes each answer from its option, or else asks for it, or else keeps the default.</summary>
/// <param name="parsed">The command line.</param>
/// <param name="asks">Whether anyone is there to ask.</param>
internal sealed class Interview(ParseResult parsed, bool asks)
{
    /// <summary>A typed answer goes through the option's own parser, so both are held to the same rules.</summary>
    public T? Answer<T>(Option<T> option, object shownDefault)
    {
        if (!asks || parsed.GetResult(option) is not null)
            return parsed.GetValue(option);
        while (true)
        {
            Console.Error.Write(string.Create(CultureInfo.InvariantCulture, $"{option.Description!.TrimEnd('.')} [{shownDefault}]: "));
            string typed = Console.ReadLine()?.Trim() ?? throw new InputException("\nThe answers ended early; nothing was written.");
            if (typed.Length == 0)
                return default;
            var answer =
                new Command("answer") { option }.Parse([option.Name, typed], new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (answer.Errors.Count == 0)
                return answer.GetValue(option);
            Console.Error.WriteLine(PlainText.OneLine(answer.Errors[0].Message));
        }
    }

    public double Number(Option<double?> option, double usual) => Answer(option, usual) ?? usual;
}
