using Stressloop.Config;

namespace Stressloop.Setup.Tables;

/// <summary>A deviation along the specimen: offset + cosine · cos(2πx/L).</summary>
public sealed record Profile(double Offset, double Cosine)
{
    /// <summary>The deviation at x/L.</summary>
    public double At(double fraction) => Offset + (Cosine * Math.Cos(2 * Math.PI * fraction));
}

/// <param name="Cells">The grid of the paper's scheme.</param>
/// <param name="Cfl">The Courant number of the paper's scheme.</param>
/// <param name="InitialStressMpa">The deviation from the desired stress at the start.</param>
/// <param name="InitialVelocityMmS">The deviation of the velocity at the start, positive toward +x.</param>
/// <param name="Realization">The germs ξ* of the simulated specimen; missing ones are 0.</param>
public sealed record SimulationSettings(
    int Cells, double Cfl, Profile InitialStressMpa, Profile InitialVelocityMmS, IReadOnlyList<double> Realization)
{
    /// <summary>Whether the file gives an initial state, even one of zero.</summary>
    public bool HasInitialDeviation { get; init; }
}

/// <summary>The <c>[simulation]</c> table.</summary>
public static class SimulationTable
{
    public static readonly Key<int> Cells = Key.WithDefault(
        "cells", Shape.Whole(2, 1_000_000), 256, "Cells of the paper's upwind scheme.");

    public static readonly Key<double> Cfl = Key.WithDefault("cfl", Shape.Number(0.001, 1), 0.99, "The Courant number of that scheme.");

    // Two waves of doubles in every mode and cell.
    private const double MaxBytes = 2e9, BytesEach = 16;

    private static readonly Key<double> Offset = Key.WithDefault("offset", Shape.Number(-1e6, 1e6), 0, "The uniform part.");
    private static readonly Key<double> Cosine = Key.WithDefault("cosine", Shape.Number(-1e6, 1e6), 0, "The amplitude of cos(2πx/L).");
    private static readonly Key<Profile> Stress = ProfileKey(
        "initial_stress_mpa", "The stress at the start, as a deviation from the target.");
    private static readonly Key<Profile> Velocity = ProfileKey(
        "initial_velocity_mm_s", "The velocity at the start, positive toward the right.");

    private static readonly Key<IReadOnlyList<double>> Realization = Key.WithDefault(
        "realization",
        Shape.List(Shape.Number(-10, 10), 0, Method.RandomField.MaxTerms + 2),
        [],
        "The germs ξ* of the specimen in the simulated press: the field's, then the modulus's, then the target's. Missing ones are 0.");

    public static Key<SimulationSettings> Root { get; } = Key.Defaulted(
        "simulation",
        Shape.Table(
            [Cells, Cfl, Stress, Velocity, Realization],
            t => new SimulationSettings(t.Get(Cells), t.Get(Cfl), t.Get(Stress), t.Get(Velocity), t.Get(Realization))
            {
                HasInitialDeviation = t.Has(Stress) || t.Has(Velocity),
            }),
        "The paper's scheme, the initial state and the simulated specimen.");

    /// <summary>Rules that relate this table to others; they see the whole file.</summary>
    internal static IEnumerable<Action<Table>> Rules => [RealizationIsPossible, StateFits];

    private static Key<Profile> ProfileKey(string name, string description) =>
        Key.Defaulted(name, Shape.Table([Offset, Cosine], t => new Profile(t.Get(Offset), t.Get(Cosine))), description);

    private static void RealizationIsPossible(Table root)
    {
        var germs = root.Get(Root).Realization;
        var uncertainty = root.Get(UncertaintyTable.Root);
        string key = $"{Root.Name}.{Realization.Name}";
        if (germs.Count > (uncertainty?.Germs ?? 0))
        {
            root.Refuse(key, $"lists {germs.Count} germs, but [uncertainty] gives the specimen {uncertainty?.Germs ?? 0}; remove the rest");
        }
        else if (uncertainty is not null)
        {
            double low = uncertainty.Germ.Quantile(0), high = Math.Min(uncertainty.Germ.Quantile(1), 10);
            if (germs.Any(germ => germ < low || germ > high))
                root.Refuse(
                    key,
                    FormattableString.Invariant(
                        $"has a germ that the distribution never takes; write numbers from {low:0.###} to {high:0.###}"));
            else if (1 + (uncertainty.ModulusStd * germs.ElementAtOrDefault(uncertainty.Terms)) <= 0)
                root.Refuse(key, $"makes the modulus negative; bring germ {uncertainty.Terms + 1} nearer to 0");
        }
    }

    private static void StateFits(Table root)
    {
        int modes = root.Get(UncertaintyTable.Root)?.Modes ?? 1;
        if (BytesEach * modes * root.Get(Root).Cells is > MaxBytes and var bytes)
        {
            root.Refuse(
                $"{Root.Name}.{Cells.Name}",
                FormattableString.Invariant($"with {modes} modes needs {bytes / 1e9:0.#} GB, too large for memory; ")
                    + $"write {(int)(MaxBytes / BytesEach / modes)} or less, or lower the degree or the terms");
        }
    }
}
