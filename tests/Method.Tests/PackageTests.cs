using System.Reflection;
using System.Text.RegularExpressions;
using Stressloop.Support;

namespace Stressloop.Method.Tests;

public sealed partial class PackageTests
{
    [Fact]
    public void The_manuals_programs_run_against_the_packed_library_outside_the_checkout()
    {
        using var scratch = new Scratch();
        string manual = File.ReadAllText(Repo.PathOf("docs/library.md"));
        string[] programs = [.. CodeBlock().Matches(manual).Select(match => match.Groups[1].Value)];
        Assert.InRange(programs[0].Split('\n', StringSplitOptions.RemoveEmptyEntries).Length, 1, 10);
        scratch.Write("Program.cs", string.Concat(programs));
        string project = scratch.Write("First.csproj", """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <InvariantGlobalization>true</InvariantGlobalization>
                <UseAppHost>false</UseAppHost>
                <NuGetAudit>false</NuGetAudit>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="Stressloop.Method" Version="9999.0.0" />
              </ItemGroup>
            </Project>
            """);
        string configuration = typeof(Arc).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;

        // A version of its own, so that no package installed earlier can stand in for this one.
        Dotnet(
            "pack",
            Repo.PathOf("src/Method"),
            "--no-build",
            "-c",
            configuration,
            "-p:PackageVersion=9999.0.0",
            "-o",
            scratch.PathOf("feed"));

        // The dependencies come from this machine's cache, and the new package goes into none but the test's own.
        string cache = Dotnet("nuget", "locals", "global-packages", "--list").Split(": ", 2)[1].Trim();
        string[] sources = ["--source", scratch.PathOf("feed"), "--source", cache];
        Dotnet(["build", project, .. sources, "--packages", scratch.PathOf("packages"), "-o", scratch.PathOf("out")]);

        string[] lines = Dotnet(scratch.PathOf("out/First.dll")).Split('\n');
        Assert.Contains($"It prints `{lines[0]}`.", manual);
        Assert.Equal("certified: True", lines[1]);
        Assert.NotEmpty(Directory.GetFiles(scratch.PathOf("packages"), "Stressloop.Method.xml", SearchOption.AllDirectories));
    }

    [GeneratedRegex("```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();

    private static string Dotnet(params string[] arguments)
    {
        // A build node that stayed behind would hold the pipes open.
        using var child = new Child("dotnet", arguments, new Dictionary<string, string> { ["MSBUILDDISABLENODEREUSE"] = "1" });
        var outcome = child.Finish();
        Assert.True(outcome.ExitCode == 0, outcome.Output + outcome.Errors);
        return outcome.Output;
    }
}
