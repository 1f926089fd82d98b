using System.Xml.Linq;
using Stressloop.Support;

namespace Stressloop.Cli.Tests;

/// <summary>The arrows between projects and between folders point one way, and the code that moves a ram depends on next to nothing.</summary>
public class ArchitectureTests
{
    private static readonly Dictionary<string, string[]> MayReference = new()
    {
        ["Config"] = [],
        ["Method"] = [],
        ["Hal"] = ["Config"],
        ["Controller"] = ["Hal"],
        ["Recording"] = ["Controller"],
        ["Runtime"] = ["Recording"],
        ["Plant"] = ["Method", "Hal"],
        ["Design"] = ["Plant", "Controller"],
        ["Results"] = ["Recording"],
        ["Fit"] = ["Plant", "Config", "Results"],
        ["Setup"] = ["Config", "Design"],
        ["Rigs"] = ["Results", "Setup"],
        ["Systems"] = ["Rigs"],
        ["Certification"] = ["Systems"],
        ["Commissioning"] = ["Certification", "Runtime"],
        ["Launch"] = ["Certification", "Runtime"],
        ["Reports"] = ["Certification", "Commissioning", "Fit", "Runtime"],
        ["Dashboard"] = ["Launch"],
        ["Line"] = ["Launch"],
        ["Hil"] = ["Launch", "Reports"],
        ["Cli"] = ["Commissioning", "Dashboard", "Hil", "Launch", "Line", "Reports"],
    };

    private static readonly Dictionary<string, string> Projects = Directory
        .GetFiles(Repo.PathOf("src"), "*.csproj", SearchOption.AllDirectories)
        .ToDictionary(path => Path.GetFileNameWithoutExtension(path));

    [Fact]
    public void Each_project_references_only_the_layers_below_it()
    {
        Assert.Equal(MayReference.Keys.Order(), Projects.Keys.Order());
        Assert.All(Projects.Keys, project => Assert.Empty(ReferencesOf(project).Except(MayReference[project])));
    }

    [Fact]
    public void The_process_that_moves_a_ram_knows_nothing_of_how_its_plan_was_made() =>
        Assert.Equal(["Config", "Controller", "Hal", "Recording"], Reached("Runtime", ReferencesOf).Order());

    [Fact]
    public void No_folders_need_each_other()
    {
        var inCircles =
            from project in Projects
            let uses = SourceFolders.Uses(Path.GetDirectoryName(project.Value)!)
            from folder in uses
            where Reached(folder.Key, user => uses[user]).Contains(folder.Key)
            select $"{project.Key}/{folder.Key}";

        Assert.Empty(inCircles);
    }

    [Fact]
    public void Each_project_has_a_test_project_of_its_name() =>
        Assert.All(Projects.Keys, project => Assert.True(File.Exists(Repo.PathOf($"tests/{project}.Tests/{project}.Tests.csproj"))));

    [Fact]
    public void The_controller_uses_nothing_but_the_rig_and_the_base_library()
    {
        var used = typeof(Controller.Limits).Assembly.GetReferencedAssemblies().Select(assembly => assembly.Name!);

        Assert.Equal(["Stressloop.Hal"], used.Where(name => !name.StartsWith("System.", StringComparison.Ordinal)));
    }

    private static IEnumerable<string> ReferencesOf(string project) =>
        XDocument.Load(Projects[project]).Descendants("ProjectReference")
            .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value));

    private static HashSet<string> Reached(string start, Func<string, IEnumerable<string>> next)
    {
        HashSet<string> reached = [];
        for (var open = new Stack<string>([start]); open.TryPop(out string? node);)
        {
            foreach (string found in next(node).Where(reached.Add))
                open.Push(found);
        }

        return reached;
    }
}
