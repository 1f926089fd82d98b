using System.Collections.Concurrent;
using Stressloop.Method;

namespace Stressloop.Plant.Linear;

/// <summary>The slope s(x; ξ) = mean(x) + Σ shape_k(x) ξ_k on a chaos basis, with x in mm.</summary>
/// <param name="Mean">The mean slope.</param>
/// <param name="Shapes">√d ψ(x) for the first germs of the basis. The slope does not depend on the others.</param>
/// <param name="Basis">The chaos.</param>
/// <param name="Germs">ξ*, the specimen that is in the press.</param>
public sealed record SlopeExpansion(Func<double, double> Mean, IReadOnlyList<Func<double, double>> Shapes, ChaosBasis Basis, double[] Germs)
{
    public int Modes => Basis.Modes;

    /// <summary>One specimen with a known slope.</summary>
    public static SlopeExpansion Certain(Func<double, double> slopePerS) => new(slopePerS, [], ChaosBasis.Deterministic, []);

    public static SlopeExpansion Of(RandomField field, ChaosBasis basis, double[] germs)
    {
        // A field gives all of its shapes at once and at some cost, and the grid asks for each of them at the same places.
        var known = new ConcurrentDictionary<double, double[]>();
        var shapes = Enumerable.Range(0, field.Terms).Select(term => (Func<double, double>)(x => known.GetOrAdd(x, field.Shapes)[term]));
        return new SlopeExpansion(field.Mean, [.. shapes], basis, germs);
    }

    /// <summary>A mode's row of the Galerkin product with the slope.</summary>
    internal IEnumerable<ChaosLink> Links(int mode) => Basis.Links(mode).ToArray().Where(link => link.Germ < Shapes.Count);
}
