using Stressloop.Config;

namespace Stressloop.Setup.Tables;

public sealed record SimulationSettings;

/// <summary>The <c>[simulation]</c> table.</summary>
public static class SimulationTable
{
    public static Key<SimulationSettings> Root { get; } = Key.Defaulted("simulation", Shape.Table([], _ => new SimulationSettings()), "The paper's scheme, the initial state and the simulated specimen.");

    /// <summary>Rules that relate this table to others; they see the whole file.</summary>
    internal static IEnumerable<Action<Table>> Rules => [];
}
