using Stressloop.Config;

namespace Stressloop.Setup.Tables;

public sealed record HalSettings;

/// <summary>The <c>[hal]</c> table.</summary>
public static class HalTable
{
    public static Key<HalSettings?> Root { get; } = Key.Optional("hal", Shape.Table([], _ => new HalSettings()), "The devices and their signals. Absent: the simulated press.");

    /// <summary>Rules that relate this table to others; they see the whole file.</summary>
    internal static IEnumerable<Action<Table>> Rules => [];
}
