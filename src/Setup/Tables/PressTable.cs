using Stressloop.Config;

namespace Stressloop.Setup.Tables;

public sealed record PressSettings;

/// <summary>The <c>[press]</c> table.</summary>
public static class PressTable
{
    public static Key<PressSettings> Root { get; } = Key.Defaulted("press", Shape.Table([], _ => new PressSettings()), "The simulated press.");

    /// <summary>Rules that relate this table to others; they see the whole file.</summary>
    internal static IEnumerable<Action<Table>> Rules => [];
}
