using System.Runtime.Intrinsics;

namespace Stressloop.Method;

/// <summary>
/// A run of cells on one arc, which one thread advances by the upwind scheme. It meets the rest of the network only through its ghost
/// cells: <see cref="Entering"/> is set before a step, and <see cref="Leaving"/> is up to date after one.
/// </summary>
internal abstract class Piece(int cells, int modes)
{
    /// <summary>
    /// Added to every value in every step. A wave's tails fall toward zero without end, and arithmetic on denormal numbers is many times
    /// slower on some processors. The state is kept within 2^±100 of 1, so this is far below its rounding.
    /// </summary>
    private protected const double Floor = 1e-200;

    public int Cells => cells;

    public int Modes => modes;

    /// <summary>The modes of R⁺ left of the first cell, and of R⁻ right of the last.</summary>
    public double[][] Entering { get; } = [new double[modes], new double[modes]];

    /// <summary>The modes of R⁺ in the last cell, and of R⁻ in the first.</summary>
    public double[][] Leaving { get; } = [new double[modes], new double[modes]];

    public static Piece Create(GalerkinArc arc, ProjectedLaw[] laws, double cellWidth)
    {
        bool likeTheBar = !arc.HasRandomSpeeds
            && laws.All(law => Enumerable.Range(0, arc.Terms.Length).All(term => IsLevel(law.SourceTerm(term))));
        return (likeTheBar, Vector512.IsHardwareAccelerated) switch
        {
            (true, true) => new BarPiece<Lanes512>(arc.Product, laws, cellWidth),
            (true, false) => new BarPiece<NativeLanes>(arc.Product, laws, cellWidth),
            (false, true) => new GeneralPiece<Lanes512>(arc.Product, laws, cellWidth),
            (false, false) => new GeneralPiece<NativeLanes>(arc.Product, laws, cellWidth),
        };
    }

    public abstract void Step(double timeStep);

    /// <summary>Reads all modes of one cell.</summary>
    public abstract void Read(int cell, Span<double> plus, Span<double> minus);

    /// <summary>Writes all modes of one cell. <see cref="Publish"/> must follow.</summary>
    public abstract void Write(int cell, ReadOnlySpan<double> plus, ReadOnlySpan<double> minus);

    /// <summary>The size of the largest value, within a factor of 2.</summary>
    public abstract double Magnitude();

    /// <summary>Multiplies the state. <see cref="Publish"/> must follow.</summary>
    public abstract void Scale(double factor);

    /// <summary>Brings <see cref="Leaving"/> up to date.</summary>
    public abstract void Publish();

    private static bool IsLevel(Matrix2 c) => (c - new Matrix2(c.A, c.A, c.A, c.A)).Norm <= 1e-12 * c.Norm;
}
