using Stressloop.Config;

namespace Stressloop.Setup.Tables;

public sealed record SafetySettings;

/// <summary>The <c>[safety]</c> table.</summary>
public static class SafetyTable
{
    public static Key<SafetySettings> Root { get; } = Key.Defaulted("safety", Shape.Table([], _ => new SafetySettings()), "When the controller trips.");

    /// <summary>Rules that relate this table to others; they see the whole file.</summary>
    internal static IEnumerable<Action<Table>> Rules => [];
}
