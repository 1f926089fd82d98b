using System.Text.RegularExpressions;
using Stressloop.Certification;
using Stressloop.Design.Forming;
using Stressloop.Setup;
using Stressloop.Support;

namespace Stressloop.Harness;

/// <summary>The shipped example, and variations of it.</summary>
public static class HotSteel
{
    public static string Path { get; } = Repo.PathOf("config/hot-steel.toml");

    public static RigConfig Config { get; } = RigConfig.Load(Path);

    public static Lazy<FormingResult> Design { get; } = new(() => FormingDesign.For(Config));

    /// <summary>The example with the first match of each pattern replaced.</summary>
    public static RigConfig With(params (string Pattern, string Replacement)[] edits) => RigConfig.Parse(
        edits.Aggregate(Config.Text, (text, edit) =>
        {
            var pattern = new Regex(edit.Pattern, RegexOptions.Multiline | RegexOptions.Singleline);
            Assert.Matches(pattern, text);
            return pattern.Replace(text, edit.Replacement, 1);
        }),
        Path);

    /// <summary>The example with another <c>[recipe]</c> table.</summary>
    public static RigConfig WithRecipe(string recipe) => With((@"^\[recipe\].*", recipe));
}
