namespace Stressloop.Method;

/// <summary>How safely the Galerkin system's waves keep their directions, over all arcs and places.</summary>
/// <param name="SlowestSpeed">The least |eigenvalue| of Â⁺ and Â⁻, the paper's λ_min. The exact condition is that it is above 0.</param>
/// <param name="GershgorinBound">The bound on it from Gershgorin's discs. Above 0 is sufficient, but not necessary.</param>
public sealed record Hyperbolicity(double SlowestSpeed, double GershgorinBound)
{
    internal const string Advice =
        "Lower the standard deviation or the degree, or use germs that are bounded on that side: uniform or gamma.";
}
