using System.CommandLine;
using Stressloop.Config;
using Stressloop.Hil.Scenarios;
using Stressloop.Reports.Documentation;
using Stressloop.Setup;
using Stressloop.Setup.Tables;
using Stressloop.Systems.Files;

namespace Stressloop.Cli.Documenting;

/// <summary><c>stressloop schema</c>: the JSON Schema and the reference page, from the declarations that validate the files.</summary>
internal sealed class SchemaCommand : ICliCommand
{
    private static FileKind[] Kinds =>
    [
        new("rig", "A rig's config", RigConfig.Shape),
        new("machine", "A machine file", MachineFile.Shape),
        new("system", "A system of balance laws", SystemConfig.Shape),
        new("scenario", "A scenario for the bench", ScenarioTable.Root),
    ];

    public Command Build()
    {
        var kind =
            new Option<string>("--of") { Description = "The kind of file: rig (the default), machine, system or scenario.", HelpName = "kind" };
        var output =
            new Option<string>("--out") { Description = "Write the schema to this .json file, not to standard output.", HelpName = "file" };
        var folder = new Option<string>(
            "--into")
        { Description = "Write configuration.md and schema/*.json into this folder.", HelpName = "folder" };
        var command = new Command("schema", "Print the JSON Schema that gives completion in editors.") { kind, output, folder };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(folder) is not { } into)
                WriteSchema(parsed.GetValue(kind) ?? Kinds[0].Name, parsed.GetValue(output));
            else if ((parsed.GetValue(kind) ?? parsed.GetValue(output)) is null)
                WriteAll(into);
            else
                throw new InputException($"{folder.Name}: writes every kind under its own name; leave out {kind.Name} and {output.Name}");
        });
        return command;
    }

    private static void WriteSchema(string name, string? path)
    {
        var kind = Array.Find(Kinds, each => each.Name == name)
            ?? throw new InputException($"--of: is `{name}`; write one of {string.Join(", ", Kinds.Select(each => each.Name))}");
        if (path is null)
            Console.Out.Write(JsonSchema.Of(kind));
        else if (path.EndsWith(".json", StringComparison.OrdinalIgnoreCase))
            TextFile.WriteAtomically(path, JsonSchema.Of(kind));
        else
            throw new InputException($"--out: is `{path}`; give a name that ends in .json");
    }

    private static void WriteAll(string folder)
    {
        TextFile.WriteAtomically(Path.Combine(folder, "configuration.md"), ReferencePage.Of(Kinds));
        foreach (var kind in Kinds)
            TextFile.WriteAtomically(Path.Combine(folder, "schema", $"{kind.Name}.schema.json"), JsonSchema.Of(kind));
    }
}
