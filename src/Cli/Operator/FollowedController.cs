using System.CommandLine;
using Stressloop.Config;
using Stressloop.Runtime.Remote;

namespace Stressloop.Cli.Operator;

/// <summary>How a server that runs beside a controller is told which one.</summary>
/// <param name="verb">What it does with it, for the help.</param>
internal sealed class FollowedController(string verb)
{
    public Argument<string?> Config { get; } = new("CONFIG")
    {
        Description = $"{verb} the controller that runs this config; needed only when several run.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public Option<string> Socket { get; } = new("--socket") { Description = "Or the controller at this socket.", HelpName = "path" };

    public static void Log(string line) => Console.Error.WriteLine(PlainText.OneLine($"{DateTimeOffset.Now:s} {line}"));

    /// <summary>After a restart it finds only a controller of the config seen before, so commands never pass to another press.</summary>
    /// <exception cref="InputException">The config does not exist.</exception>
    public Func<string?, ControlClient> Finder(ParseResult parsed)
    {
        string? configPath = parsed.GetValue(Config), socketPath = parsed.GetValue(Socket);
        return configPath is null || File.Exists(configPath)
            ? seenBefore => ControlClient.Find(socketPath, seenBefore ?? configPath)
            : throw new InputException($"{configPath}: no such file");
    }
}
