using System.Text.RegularExpressions;
using Stressloop.Runtime.Remote;
using Stressloop.Support;

namespace Stressloop.Harness;

/// <summary>A folder with a config, and the program run on it as a user would, with all of its state inside that folder.</summary>
public sealed partial class Site : IDisposable
{
    private readonly List<Child> children = [];

    public Site(string? config = null)
    {
        Text = (config ?? Configs.Steel).With(
            "format = 1\n", "format = 1\n" + (config?.Contains("safety", StringComparison.Ordinal) == true ? "" : Configs.Patient));
        Config = Scratch.Write("rig.toml", Text);
        Environment =
            new() { ["XDG_STATE_HOME"] = Scratch.Folder, ["STATE_DIRECTORY"] = "", ["RUNTIME_DIRECTORY"] = "", ["JOURNAL_STREAM"] = "" };
    }

    public Scratch Scratch { get; } = new();

    public string Config { get; }

    public string Text { get; }

    public Dictionary<string, string> Environment { get; }

    public string State => Scratch.PathOf("stressloop");

    public Child Start(params string[] arguments)
    {
        children.Add(new Child(Child.Program, arguments, Environment));
        return children[^1];
    }

    public Outcome Run(params string[] arguments) => Start(arguments).Finish();

    /// <summary>Starts <c>run</c>, and waits until the log says this.</summary>
    public (Child Process, ControlClient Client) Controller(string awaited, params string[] options)
    {
        var run = Start(["run", Config, "--json", .. options]);
        run.WaitFor(awaited);
        return (run, new ControlClient(SocketInLog().Match(run.Text).Groups[1].Value));
    }

    public void Dispose()
    {
        children.ForEach(child => child.Dispose());
        Scratch.Dispose();
    }

    [GeneratedRegex("Control socket: (.*)")]
    private static partial Regex SocketInLog();
}
