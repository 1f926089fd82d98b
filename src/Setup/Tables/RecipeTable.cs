using Stressloop.Config;

namespace Stressloop.Setup.Tables;

public sealed record RecipeSettings;

/// <summary>The <c>[recipe]</c> table.</summary>
public static class RecipeTable
{
    public static Key<RecipeSettings?> Root { get; } = Key.Optional("recipe", Shape.Table([], _ => new RecipeSettings()), "The steps of a forming stroke.");

    /// <summary>Rules that relate this table to others; they see the whole file.</summary>
    internal static IEnumerable<Action<Table>> Rules => [];
}
