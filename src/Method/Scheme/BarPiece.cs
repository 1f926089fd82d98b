using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Stressloop.Method;

/// <summary>
/// The fast path, for known speeds and a source whose four entries are equal, as the bar's are. Both waves then get the same source, which
/// needs only the sum R⁺ + R⁻; so the state is that sum and R⁻.
/// </summary>
/// <remarks>
/// The cells are dealt to the vector's lanes in long runs, so a cell's neighbour is the same lane of the next column and no load is
/// unaligned. Four columns of all modes form a block, which stays in cache while the modes read each other. R⁻ is updated in place; a
/// block's new sums go where the block before it had its old ones, so the sums move back through a ring by one block a step.
/// </remarks>
internal sealed unsafe class BarPiece<T> : Piece
    where T : unmanaged, ILanes<T>
{
    private const int Columns = 4;

    // Rows of the coefficients in each block. The source's terms follow these two.
    private const int PlusSpeed = 0, MinusSpeed = 1, FirstTerm = 2;

    private readonly int blocks;
    private readonly int coefficientRows;
    private readonly AlignedBuffer sums;
    private readonly AlignedBuffer minus;
    private readonly AlignedBuffer carry;
    private readonly AlignedBuffer coefficients;
    private readonly AlignedBuffer table;
    private readonly (int Row, double Weight)[] tableRows;
    private readonly Link[] links;
    private readonly int[] linksEnd;
    private int ringStart;

    public BarPiece(GalerkinProduct product, ProjectedLaw[] laws, double cellWidth)
        : base(laws.Length, product.Modes)
    {
        blocks = (Cells + RowSize - 1) / RowSize;
        coefficientRows = FirstTerm + laws[0].Speed(0).Length;
        (sums, minus) = (new((blocks + 1) * BlockSize), new((blocks + 1) * BlockSize));
        (carry, coefficients) = (new((Modes + 1) * T.Count), new(blocks * coefficientRows * RowSize));
        for (int cell = 0; cell < Cells; cell++)
        {
            var (block, within) = Locate(cell);
            double[] rows =
                [laws[cell].Speed(0)[0] / cellWidth, laws[cell].Speed(1)[0] / cellWidth, .. laws[cell].Source(0, 0).Select(c => -c)];
            for (int row = 0; row < coefficientRows; row++)
                coefficients.Span[(((block * coefficientRows) + row) * RowSize) + within] = rows[row];
        }

        (tableRows, links, linksEnd) = Compile(product);
        table = new(tableRows.Length * RowSize);
    }

    /// <summary>The doubles that one mode has in one block.</summary>
    private static int RowSize => Columns * T.Count;

    private int BlockSize => Modes * RowSize;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Step(double timeStep)
    {
        FillGhosts();
        for (int block = 0; block < blocks; block++)
        {
            FillTable(block, timeStep);
            Sweep((T*)Sums(block), (T*)Sums(block + blocks), (T*)Minus(block), (T*)Minus(block + 1));
        }

        ringStart = (ringStart + blocks) % (blocks + 1);
        Publish();
    }

    public override void Read(int cell, Span<double> plus, Span<double> minus)
    {
        var (block, within) = Locate(cell);
        double* sum = Sums(block) + within, left = Minus(block) + within;
        for (int mode = 0; mode < Modes; mode++)
            (plus[mode], minus[mode]) = (sum[mode * RowSize] - left[mode * RowSize], left[mode * RowSize]);
    }

    public override void Write(int cell, ReadOnlySpan<double> plus, ReadOnlySpan<double> minus)
    {
        var (block, within) = Locate(cell);
        double* sum = Sums(block) + within, left = Minus(block) + within;
        for (int mode = 0; mode < Modes; mode++)
            (sum[mode * RowSize], left[mode * RowSize]) = (plus[mode] + minus[mode], minus[mode]);
    }

    public override double Magnitude()
    {
        ClearSpareCells();
        return Math.Max(
            Math.Abs(TensorPrimitives.MaxMagnitude<double>(sums.Span)), Math.Abs(TensorPrimitives.MaxMagnitude<double>(minus.Span)));
    }

    public override void Scale(double factor)
    {
        TensorPrimitives.Multiply(sums.Span, factor, sums.Span);
        TensorPrimitives.Multiply(minus.Span, factor, minus.Span);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Publish()
    {
        var (block, within) = Locate(Cells - 1);
        double* lastSum = Sums(block) + within, lastMinus = Minus(block) + within, firstMinus = Minus(0);
        double[] right = Leaving[0], left = Leaving[1];
        for (int mode = 0; mode < right.Length; mode++)
            (right[mode], left[mode]) = (lastSum[mode * RowSize] - lastMinus[mode * RowSize], firstMinus[mode * RowSize]);
    }

    // Few pairs of term and weight are distinct, so each is multiplied out once a block and a link costs one fused multiply-add.
    private static ((int Row, double Weight)[] TableRows, Link[] Links, int[] LinksEnd) Compile(GalerkinProduct product)
    {
        var rows = new OrderedDictionary<(int, double), int> { [(PlusSpeed, 1)] = 0, [(MinusSpeed, 1)] = 1, [(FirstTerm, 1)] = 2 };
        List<Link> links = [];
        int[] ends = new int[product.Modes];
        for (int mode = 0; mode < ends.Length; mode++)
        {
            foreach (var (other, term, weight) in product.Row(mode)[1..])
            {
                rows.TryAdd((FirstTerm + term, weight), rows.Count, out int row);
                links.Add(new Link((uint)(row * RowSize * sizeof(double)), (uint)(other * RowSize * sizeof(double))));
            }

            ends[mode] = links.Count;
        }

        return ([.. rows.Keys], [.. links], ends);
    }

    private double* Sums(int block) => sums.Start + ((nint)((ringStart + block) % (blocks + 1)) * BlockSize);

    private double* Minus(int block) => minus.Start + ((nint)block * BlockSize);

    private (int Block, int Within) Locate(int cell)
    {
        var (lane, column) = Math.DivRem(cell, blocks * Columns);
        return Locate(lane, column);
    }

    private static (int Block, int Within) Locate(int lane, int column) => (column / Columns, (column % Columns * T.Count) + lane);

    // A lane's first cell follows the last cell of the lane before it. Storing or loading a column one double off makes that shift. The
    // double that comes or goes too far is then overwritten, or belongs to a padding cell.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillGhosts()
    {
        var (lane, column) = Math.DivRem(Cells - 1, blocks * Columns);
        var (block, within) = Locate(lane, column + 1);
        T* lastSum = (T*)Sums(blocks - 1) + Columns - 1, lastMinus = (T*)Minus(blocks - 1) + Columns - 1, firstMinus = (T*)Minus(0);
        double* before = carry.Start, after = Minus(blocks), ghost = Minus(block) + within;
        double[] fromLeft = Entering[0], fromRight = Entering[1];
        for (int mode = 0; mode < fromLeft.Length; mode++)
        {
            Unsafe.WriteUnaligned(before + (mode * T.Count) + 1, lastSum[mode * Columns] - lastMinus[mode * Columns]);
            before[mode * T.Count] = fromLeft[mode];
            *(T*)(after + (mode * RowSize)) = Unsafe.ReadUnaligned<T>((double*)(firstMinus + (mode * Columns)) + 1);
            ghost[mode * RowSize] = fromRight[mode];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillTable(int block, double timeStep)
    {
        T* source = (T*)coefficients.Start + ((nint)block * coefficientRows * Columns), target = (T*)table.Start;
        foreach (var (row, weight) in tableRows)
        {
            var factor = T.Broadcast(weight * timeStep);
            for (int column = 0; column < Columns; column++)
                *target++ = factor * source[(row * Columns) + column];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Sweep(T* oldSums, T* newSums, T* left, T* nextLeft)
    {
        T* rows = (T*)table.Start, before = (T*)carry.Start, sum = oldSums;
        T right0 = rows[0], right1 = rows[1], right2 = rows[2], right3 = rows[3];
        T left0 = rows[4], left1 = rows[5], left2 = rows[6], left3 = rows[7];
        T mean0 = rows[8], mean1 = rows[9], mean2 = rows[10], mean3 = rows[11], floor = T.Broadcast(Floor);
        fixed (Link* firstLink = links)
        {
            Link* link = firstLink;
            foreach (int end in linksEnd)
            {
                T s0 = sum[0], s1 = sum[1], s2 = sum[2], s3 = sum[3];
                T a0 = T.MultiplyAdd(mean0, s0, floor), a1 = T.MultiplyAdd(mean1, s1, floor);
                T a2 = T.MultiplyAdd(mean2, s2, floor), a3 = T.MultiplyAdd(mean3, s3, floor);
                for (Link* last = firstLink + end; link < last; link++)
                {
                    T* factor = (T*)((byte*)rows + link->FactorOffset), other = (T*)((byte*)oldSums + link->ModeOffset);
                    a0 = T.MultiplyAdd(factor[0], other[0], a0);
                    a1 = T.MultiplyAdd(factor[1], other[1], a1);
                    a2 = T.MultiplyAdd(factor[2], other[2], a2);
                    a3 = T.MultiplyAdd(factor[3], other[3], a3);
                }

                T q0 = left[0], q1 = left[1], q2 = left[2], q3 = left[3];
                T p0 = s0 - q0, p1 = s1 - q1, p2 = s2 - q2, p3 = s3 - q3;
                Update(newSums, left, Upwind(p0, *before, right0) + a0, Upwind(q0, q1, left0) + a0);
                Update(newSums + 1, left + 1, Upwind(p1, p0, right1) + a1, Upwind(q1, q2, left1) + a1);
                Update(newSums + 2, left + 2, Upwind(p2, p1, right2) + a2, Upwind(q2, q3, left2) + a2);
                Update(newSums + 3, left + 3, Upwind(p3, p2, right3) + a3, Upwind(q3, *nextLeft, left3) + a3);
                *before++ = p3;
                sum += Columns;
                newSums += Columns;
                left += Columns;
                nextLeft += Columns;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Upwind(T own, T upstream, T courant) => T.MultiplyAdd(courant, upstream - own, own);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Update(T* sum, T* left, T plus, T minus)
    {
        *sum = plus + minus;
        *left = minus;
    }

    // The spare block and the cells that pad the last lanes hold old values, which must not count as state.
    private void ClearSpareCells()
    {
        new Span<double>(Sums(blocks), BlockSize).Clear();
        new Span<double>(Minus(blocks), BlockSize).Clear();
        for (int cell = Cells; cell < blocks * RowSize; cell++)
        {
            var (block, within) = Locate(cell);
            for (int at = within; at < BlockSize; at += RowSize)
                Sums(block)[at] = Minus(block)[at] = 0;
        }
    }

    /// <summary>One term of a mode's source: where its factor is in the table and the other mode in the block, in bytes.</summary>
    private readonly record struct Link(uint FactorOffset, uint ModeOffset);
}
