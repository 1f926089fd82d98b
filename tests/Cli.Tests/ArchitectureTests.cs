using System.Xml.Linq;
using Stressloop.Support;

namespace Stressloop.Cli.Tests;

/// <summary>The arrows between the projects point one way, and the code that moves a ram depends on next to nothing.</summary>
public class ArchitectureTests
{
    private static readonly Dictionary<string, string[]> MayReference = new()
    {
        ["Config"] = [],
        ["Method"] = [],
        ["Reports"] = [],
        ["Hal"] = ["Config"],
        ["Controller"] = ["Hal"],
        ["Recording"] = ["Controller"],
        ["Plant"] = ["Method", "Hal"],
        ["Design"] = ["Plant", "Controller"],
        ["Fit"] = ["Plant", "Config", "Reports"],
        ["Setup"] = ["Config", "Design"],
        ["Runtime"] = ["Setup", "Recording"],
        ["Dashboard"] = ["Runtime"],
        ["Hil"] = ["Setup", "Reports", "Runtime"],
        ["Cli"] = ["Dashboard", "Fit", "Hil", "Reports", "Runtime", "Setup"],
    };

    [Fact]
    public void Each_project_references_only_the_layers_below_it()
    {
        string[] projects = [.. Directory.GetFiles(Repo.PathOf("src"), "*.csproj", SearchOption.AllDirectories), Repo.PathOf("hil-bench/runner/Hil.csproj")];

        Assert.Equal(MayReference.Keys.Order(), projects.Select(Path.GetFileNameWithoutExtension).Order());
        Assert.All(projects, project => Assert.Empty(
            Includes(project, "ProjectReference").Select(Path.GetFileNameWithoutExtension).Except(MayReference[Path.GetFileNameWithoutExtension(project)])));
    }

    [Fact]
    public void The_controller_uses_nothing_but_the_rig_and_the_base_library()
    {
        var used = typeof(Controller.Limits).Assembly.GetReferencedAssemblies().Select(assembly => assembly.Name!);

        Assert.Equal(["Stressloop.Hal"], used.Where(name => !name.StartsWith("System.", StringComparison.Ordinal)));
    }

    private static IEnumerable<string> Includes(string project, string element) =>
        XDocument.Load(project).Descendants(element).Select(reference => reference.Attribute("Include")!.Value);
}
