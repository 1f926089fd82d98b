using System.CommandLine;
using Stressloop.Config;

namespace Stressloop.Cli;

/// <summary>Says what is wrong with a command line, and treats an unknown word as a config's unknown key is treated.</summary>
internal static class CommandLineErrors
{
    public static string Describe(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        string cause = parsed.UnmatchedTokens switch
        {
            [['-', '-', ..] word, ..] => Unknown(word, $"option of `{command.Name}`", command.Options, "options"),
            [var word, ..] when command.Subcommands.Count > 0 => Unknown(word, "command", command.Subcommands, "commands"),
            _ => string.Join('\n', parsed.Errors.Select(error => error.Message)),
        };
        return $"{cause}\nAdd --help to see what the command takes.";
    }

    private static string Unknown(string word, string what, IEnumerable<Symbol> valid, string plural) => PlainText.OneLine(
        $"`{PlainText.Excerpt(word)}` is no {what}; {Spelling.Hint(word, valid.Where(each => !each.Hidden).Select(each => each.Name), plural)}");
}
