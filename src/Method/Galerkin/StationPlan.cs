namespace Stressloop.Method;

/// <summary>
/// Chooses the places at which "for all x" is checked: even ones, the known kinks, and more wherever a much finer look at one realization
/// finds something between them. A jump in the advection is refused, because its reflection would be in no station's ∂ₓT.
/// </summary>
internal sealed class StationPlan
{
    private const int FineIntervals = 2048, MaxStations = 1000;

    // The share of its largest value by which a function may depart from the line between two stations.
    private const double MaxBend = 0.01;

    // The relative change of T across a fine interval that its slope may leave unexplained.
    private const double MaxJump = 2e-3;

    // Away from 0, so that what a germ multiplies is seen too.
    private const double LookAtGerm = 0.25;

    private readonly double length;
    private readonly int number;
    private readonly RiemannLaw[] fine;
    private readonly double[][] functions;
    private readonly double[] tolerances;

    private StationPlan(RiemannTransform transform, double length, int number, int germs)
    {
        (this.length, this.number) = (length, number);
        double[] realization = [.. Enumerable.Repeat(LookAtGerm, germs)];
        fine = [.. Enumerable.Range(0, FineIntervals + 1).Select(i => transform.LawAt(Place(i))(realization))];
        functions = Array.ConvertAll(fine, law => new[] { law.Plus, law.Minus, law.Source.A, law.Source.B, law.Source.C, law.Source.D });

        // A source this far below the rate of crossing the arc is the rounding of ∂ₓT.
        double negligible = 1e-6 * (fine[0].Plus - fine[0].Minus) / length;
        tolerances =
            [.. Enumerable.Range(0, 6).Select(f => (MaxBend * functions.Max(values => Math.Abs(values[f]))) + (f < 2 ? 0 : negligible))];
    }

    /// <param name="transform">The arc's law.</param>
    /// <param name="length">Its length.</param>
    /// <param name="number">Its number in messages.</param>
    /// <param name="dependence">What its coefficients depend on.</param>
    /// <param name="intervals">The even intervals, a power of two.</param>
    public static IEnumerable<double> Places(RiemannTransform transform, double length, int number, Dependence dependence, int intervals)
    {
        var found = dependence.Varies ? new StationPlan(transform, length, number, dependence.Pad([]).Length).Refine(intervals) : [];

        // A kink is looked at from both sides, because ∂ₓT jumps there.
        var kinks = dependence.Kinks.SelectMany(kink => new[] { -2, 0, 2 }.Select(side => kink + (side * RiemannTransform.Nudge * length)));
        return Enumerable.Range(0, intervals + 1).Select(i => length * i / intervals).Concat(found).Concat(kinks)
            .Where(x => x >= 0 && x <= length)
            .DistinctBy(x => Math.Round(1e9 * x / length))
            .Order();
    }

    private double Place(int index) => length * index / FineIntervals;

    private List<double> Refine(int intervals)
    {
        for (int i = 0; i < FineIntervals; i++)
            RefuseJump(i);
        int step = FineIntervals / intervals;
        List<double> places = [.. Enumerable.Range(0, intervals).SelectMany(i => Between(i * step, (i + 1) * step)).Select(Place)];
        return intervals + places.Count <= MaxStations
            ? places
            : throw new MethodException(
                $"The coefficients of arc {number} vary too quickly to be checked. Smooth them, or cut the arc into shorter ones.");
    }

    private IEnumerable<int> Between(int from, int to)
    {
        var (worst, bend) = Enumerable.Range(from, to - from).Select(i => (i, Bend: Bend(from, to, i))).MaxBy(each => each.Bend);
        return bend > 1 ? [.. Between(from, worst), worst, .. Between(worst, to)] : [];
    }

    private double Bend(int from, int to, int at)
    {
        double share = (double)(at - from) / (to - from), bend = 0;
        for (int f = 0; f < tolerances.Length; f++)
            bend = Math.Max(bend, Math.Abs(functions[at][f] - double.Lerp(functions[from][f], functions[to][f], share)) / tolerances[f]);
        return bend;
    }

    private void RefuseJump(int index)
    {
        var (left, right) = (fine[index], fine[index + 1]);
        var unexplained = right.Transform - left.Transform - (Place(1) / 2 * (left.TransformSlope + right.TransformSlope));
        var jump = left.Transform.Inverse() * unexplained;
        if (Math.Abs(jump.A) + Math.Abs(jump.D) + Math.Sqrt(Math.Abs(jump.B * jump.C)) > MaxJump)
            throw new MethodException(
                $"On arc {number} the advection changes abruptly near x = {Place(index):G4}. Cut the arc there, and join the two parts.");
    }
}
