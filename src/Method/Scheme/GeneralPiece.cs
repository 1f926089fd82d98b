using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Stressloop.Method;

/// <summary>
/// The upwind step for any arc, with each mode's cells in a row. It upwinds R̂ with the whole matrix Â. That is the paper's scheme for
/// ζ = T̂ᵀR̂, with the neighbour turned into the cell's own frame in place of the term in ∂ₓT̂; it keeps the matrices sparse, and needs
/// no eigenvectors.
/// </summary>
internal sealed unsafe class GeneralPiece<T> : Piece
    where T : unmanaged, ILanes<T>
{
    // Four vectors at a time share the cost of looking up a link.
    private const int Unroll = 4;

    private readonly int width;
    private readonly int stride;
    private readonly AlignedBuffer differences;
    private readonly AlignedBuffer coefficients;
    private readonly Link[][] links;
    private AlignedBuffer state;
    private AlignedBuffer next;

    public GeneralPiece(GalerkinProduct product, ProjectedLaw[] laws, double cellWidth)
        : base(laws.Length, product.Modes)
    {
        width = (Cells + (Unroll * T.Count) - 1) / (Unroll * T.Count) * Unroll * T.Count;

        // One more vector than needed keeps the rows from competing for the same cache sets.
        stride = width + T.Count;
        (state, next, differences) = (new(2 * Modes * stride), new(2 * Modes * stride), new(2 * Modes * stride));
        int terms = laws[0].Speed(0).Length;
        coefficients = new(6 * terms * stride);
        bool[] used = new bool[6 * terms];
        for (int cell = 0; cell < Cells; cell++)
        {
            // For each family: its speed, which multiplies its upwind difference, then what R⁺ and R⁻ feed it.
            var law = laws[cell];
            var rows = Enumerable.Range(0, 2).SelectMany(family =>
                law.Speed(family).Select(speed => speed / cellWidth)
                    .Concat(law.Source(family, 0).Concat(law.Source(family, 1)).Select(c => -c)));
            foreach (var (row, value) in rows.Index())
                (coefficients.Span[(row * stride) + cell], used[row]) = (value, used[row] || value != 0);
        }

        links = [.. Enumerable.Range(0, 2 * Modes).Select(row => Compile(product, row / Modes, row % Modes, terms, used))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Step(double timeStep)
    {
        for (int mode = 0; mode < Modes; mode++)
        {
            Span<double> plus = Row(state, mode), minus = Row(state, Modes + mode);
            Span<double> ofPlus = Row(differences, mode), ofMinus = Row(differences, Modes + mode);
            TensorPrimitives.Subtract(plus[..^1], plus[1..], ofPlus[1..]);
            TensorPrimitives.Subtract(minus[1..], minus[..^1], ofMinus[..^1]);
            (ofPlus[0], ofMinus[^1]) = (Entering[0][mode] - plus[0], Entering[1][mode] - minus[^1]);
        }

        for (int first = 0; first < width; first += Unroll * T.Count)
            Sweep(first, timeStep);
        (state, next) = (next, state);
        Publish();
    }

    public override void Read(int cell, Span<double> plus, Span<double> minus)
    {
        for (int mode = 0; mode < Modes; mode++)
            (plus[mode], minus[mode]) = (Row(state, mode)[cell], Row(state, Modes + mode)[cell]);
    }

    public override void Write(int cell, ReadOnlySpan<double> plus, ReadOnlySpan<double> minus)
    {
        for (int mode = 0; mode < Modes; mode++)
            (Row(state, mode)[cell], Row(state, Modes + mode)[cell]) = (plus[mode], minus[mode]);
    }

    public override double Magnitude() => Math.Abs(TensorPrimitives.MaxMagnitude<double>(state.Span));

    public override void Scale(double factor)
    {
        for (int row = 0; row < 2 * Modes; row++)
            TensorPrimitives.Multiply(Row(state, row), factor, Row(state, row));
    }

    public override void Publish()
    {
        for (int mode = 0; mode < Modes; mode++)
            (Leaving[0][mode], Leaving[1][mode]) = (Row(state, mode)[^1], Row(state, Modes + mode)[0]);
    }

    private Span<double> Row(AlignedBuffer buffer, int row) => buffer.Span.Slice(row * stride, Cells);

    private Link[] Compile(GalerkinProduct product, int family, int mode, int terms, bool[] used) =>
    [
        .. from entry in product.Row(mode).ToArray()
           from part in Enumerable.Range(0, 3)
           let coefficient = (((3 * family) + part) * terms) + entry.Term
           where used[coefficient]
           let operand = ((part == 0 ? family : part - 1) * Modes) + entry.Mode
           select new Link(entry.Weight, coefficient * stride, operand * stride, part == 0),
    ];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(int first, double timeStep)
    {
        double* values = state.Start + first, slopes = differences.Start + first, factors = coefficients.Start + first;
        T step = T.Broadcast(timeStep), floor = T.Broadcast(Floor);
        for (int row = 0; row < links.Length; row++)
        {
            T a0 = default, a1 = default, a2 = default, a3 = default;
            foreach (ref readonly var link in links[row].AsSpan())
            {
                var weight = T.Broadcast(link.Weight);
                T* factor = (T*)(factors + link.Coefficient), operand = (T*)((link.OfDifference ? slopes : values) + link.Operand);
                a0 = T.MultiplyAdd(weight * factor[0], operand[0], a0);
                a1 = T.MultiplyAdd(weight * factor[1], operand[1], a1);
                a2 = T.MultiplyAdd(weight * factor[2], operand[2], a2);
                a3 = T.MultiplyAdd(weight * factor[3], operand[3], a3);
            }

            T* old = (T*)(values + (row * stride)), target = (T*)(next.Start + first + (row * stride));
            target[0] = T.MultiplyAdd(step, a0, old[0]) + floor;
            target[1] = T.MultiplyAdd(step, a1, old[1]) + floor;
            target[2] = T.MultiplyAdd(step, a2, old[2]) + floor;
            target[3] = T.MultiplyAdd(step, a3, old[3]) + floor;
        }
    }

    /// <summary>
    /// One product in a row's rate of change: weight · coefficient · operand, the last two given by where their rows begin.
    /// </summary>
    private readonly record struct Link(double Weight, int Coefficient, int Operand, bool OfDifference);
}
