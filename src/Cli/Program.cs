using System.CommandLine;
using Stressloop.Cli;
using Stressloop.Config;

var root = new RootCommand("Holds the stress in a forming rig, with a gain that it has shown to be stable on that rig.");
var commands = typeof(ICliCommand).Assembly.GetTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(ICliCommand)));
foreach (var command in commands.Select(type => ((ICliCommand)Activator.CreateInstance(type)!).Build()).OrderBy(command => command.Name))
    root.Add(command);

var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
try
{
    if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        throw new InputException(string.Join('\n', parsed.Errors.Select(error => error.Message)) + "\nAdd --help to see what the command takes.");
    // Commands that move a ram handle signals themselves, so the parser's own handling is off.
    return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
}
catch (Exception e) when (e is InputException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine(e.Message);
    if (args.Contains("--json"))
        JsonOutput.Print(new { Error = e.Message, Problems = (e as InputException)?.Problems ?? [] });
    return ExitCode.BadInput;
}
