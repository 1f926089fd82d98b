using Stressloop.Config;

namespace Stressloop.Setup.Tables;

public sealed record UncertaintySettings(double Coverage);

/// <summary>The <c>[uncertainty]</c> table.</summary>
public static class UncertaintyTable
{
    private static readonly Key<double> Coverage = Key.WithDefault(
        "coverage", Shape.Number(0.5, 0.999999999), 0.999, "The share of specimens that the certificate must cover.");

    public static Key<UncertaintySettings?> Root { get; } = Key.Optional(
        "uncertainty", Shape.Table([Coverage], t => new UncertaintySettings(t.Get(Coverage))), "What is known only statistically.");

    /// <summary>Rules that relate this table to others; they see the whole file.</summary>
    internal static IEnumerable<Action<Table>> Rules => [];
}
