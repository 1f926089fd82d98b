namespace Stressloop.Method;

/// <summary>
/// One arc of a network: the balance law ∂ₜΔy + A(x; ξ) ∂ₓΔy = −S(x; ξ) Δy on [0, L], for the deviation Δy = y − y* of two variables from
/// their desired state. A must have one positive and one negative eigenvalue. Any consistent units will do.
/// </summary>
public sealed class Arc
{
    /// <summary>Describes an arc.</summary>
    /// <param name="length">The length L.</param>
    /// <param name="advection">The 2 × 2 matrix A.</param>
    /// <param name="source">The 2 × 2 matrix S; zero when absent.</param>
    public Arc(double length, Coefficient[,] advection, Coefficient[,]? source = null)
        : this(length, Entries(advection, nameof(advection)), source is null ? [0, 0, 0, 0] : Entries(source, nameof(source)))
    {
    }

    private Arc(double length, Coefficient[] advection, Coefficient[] source)
    {
        Require.Positive(length);
        (Length, Advection, Source) = (length, advection, source);
    }

    /// <summary>The length L.</summary>
    public double Length { get; }

    /// <summary>The desired state y* of both variables, zero unless <see cref="Holding"/> gave one.</summary>
    public (Coefficient First, Coefficient Second) Desired { get; private init; } = (0, 0);

    /// <summary>A, row by row.</summary>
    internal Coefficient[] Advection { get; }

    /// <summary>S, row by row.</summary>
    internal Coefficient[] Source { get; }

    /// <summary>The viscoplastic bar ρ v_t − σ_x = 0, σ_t − E v_x = s Δσ, in the variables (v, σ).</summary>
    /// <param name="length">The length L.</param>
    /// <param name="modulus">E.</param>
    /// <param name="density">ρ. With mm, s and MPa it is the density in kg/m³ times 10⁻¹².</param>
    /// <param name="slope">s: positive feeds a deviation, negative damps it.</param>
    public static Arc Bar(double length, Coefficient modulus, Coefficient density, Coefficient slope) =>
        new(length, [0, -1 / density, -modulus, 0], [0, 0, 0, -slope]);

    /// <summary>The same arc with a desired state y*, which may be random. It shifts the reported state, and not the deviation.</summary>
    public Arc Holding(Coefficient first, Coefficient second) => new(Length, Advection, Source) { Desired = (first, second) };

    /// <summary>The arc of one realization, for a direct solve. Missing germs count as 0.</summary>
    public Arc Realize(IReadOnlyList<double> germs) =>
        new Arc(Length, Array.ConvertAll(Advection, entry => entry.Realize(germs)), Array.ConvertAll(Source, entry => entry.Realize(germs)))
            .Holding(Desired.First.Realize(germs), Desired.Second.Realize(germs));

    private static Coefficient[] Entries(Coefficient[,] matrix, string name)
    {
        Require.That(matrix.GetLength(0) == 2 && matrix.GetLength(1) == 2, "It must have 2 rows and 2 columns.", name);
        return [.. matrix.Cast<Coefficient>()];
    }
}
