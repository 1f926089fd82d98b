using System.Text.Json;
using Json.Schema;
using Stressloop.Config;
using Stressloop.Support;
using Tomlyn;
using Tomlyn.Model;

namespace Stressloop.Reports.Tests;

public sealed class SchemaTests
{
    private static readonly Lazy<Dictionary<string, string>> Generated = new(() =>
    {
        using var scratch = new Scratch();
        Assert.Equal(0, Child.RunStressloop("schema", "--into", scratch.Folder).ExitCode);
        return Directory.GetFiles(scratch.Folder, "*", SearchOption.AllDirectories)
            .ToDictionary(path => Path.GetRelativePath(scratch.Folder, path), File.ReadAllText);
    });

    [Fact]
    public void The_checked_in_schemas_and_reference_page_are_current()
    {
        Assert.Equal(5, Generated.Value.Count);
        Assert.All(Generated.Value, file => Assert.True(
            File.ReadAllText(Repo.PathOf($"docs/{file.Key}")) == file.Value,
            $"docs/{file.Key} is out of date; run `stressloop schema --into docs`."));
    }

    [Theory]
    [InlineData("rig")]
    [InlineData("machine")]
    [InlineData("system")]
    [InlineData("scenario")]
    public void The_schema_is_valid_and_accepts_every_example(string kind)
    {
        var examples = new[] { "config", "hil-bench" }
            .SelectMany(folder => Directory.GetFiles(Repo.PathOf(folder), "*.toml", SearchOption.AllDirectories))
            .Where(path => KindOf(File.ReadAllText(path)) == kind)
            .ToList();

        Assert.True(MetaSchemas.Draft7.Evaluate(JsonElement.Parse(SchemaText(kind))).IsValid);
        Assert.NotEmpty(examples);
        Assert.All(examples, path => Assert.True(Accepts(kind, File.ReadAllText(path)), path));
    }

    [Theory]
    [InlineData("length_mm", "lenght_mm")]
    [InlineData("length_mm = 15", "length_mm = -15")]
    [InlineData("length_mm = 15", "")]
    [InlineData("period_us = 1000", "period_us = 1000.5")]
    [InlineData("driven = \"left\"", "driven = \"top\"")]
    [InlineData("model = \"drx\"", "model = \"bergstrom\"")]
    [InlineData("do = \"touch\"", "do = \"unload\"\nuntil_strain = 1")]
    public void The_schema_refuses_what_the_program_refuses(string right, string wrong)
    {
        string text = File.ReadAllText(Repo.PathOf("config/hot-steel.toml")).Replace(right, wrong, StringComparison.Ordinal);

        Assert.Throws<InputException>(() => Setup.RigConfig.Parse(text, "rig.toml"));
        Assert.False(Accepts("rig", text));
    }

    // A file without a format holds tables for another to take.
    private static string? KindOf(string text) =>
        ConfigFile.HasKey(text, "arcs") ? "system"
        : ConfigFile.HasKey(text, "config") ? "scenario"
        : ConfigFile.HasKey(text, "machine_format") ? "machine"
        : ConfigFile.HasKey(text, "format") ? "rig"
        : null;

    private static string SchemaText(string kind) => Generated.Value[Path.Combine("schema", $"{kind}.schema.json")];

    private static bool Accepts(string kind, string toml) =>
        JsonSchema.FromText(SchemaText(kind)).Evaluate(JsonSerializer.SerializeToElement(TomlSerializer.Deserialize<TomlTable>(toml)))
            .IsValid;
}
