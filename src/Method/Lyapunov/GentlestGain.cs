namespace Stressloop.Method;

/// <summary>
/// Finds the gentlest gain with the best rate. Past some strength the source alone limits the rate, and more gain buys nothing.
/// </summary>
internal static class GentlestGain
{
    private const int Scan = 12, Refinements = 12, Halvings = 22;

    // A rate within this share of the best counts as the best.
    private const double NearEnough = 1e-4;

    /// <param name="score">For a strength from 0 to 1: how far it is from dissipative (0 when it is), and its rate.</param>
    /// <returns>The strength.</returns>
    public static double Find(Func<double, (double Excess, double Rate)> score)
    {
        List<(double Strength, double Excess, double Rate)> tried = [];
        for (int i = 0; i <= Scan; i++)
            Try((double)i / Scan);
        double step = 0.5 / Scan;
        for (int i = 0; i < Refinements && tried.Count(each => IsGood(each, Best())) < 3; i++, step /= 2)
        {
            double centre = Best().Strength;
            Try(Math.Max(0, centre - step));
            Try(Math.Min(1, centre + step));
        }

        var best = Best();
        double good = tried.Where(each => IsGood(each, best)).Min(each => each.Strength);
        double weak = tried.Select(each => each.Strength).Where(strength => strength < good).DefaultIfEmpty(good).Max();
        for (int i = 0; i < Halvings && weak < good; i++)
        {
            double middle = (weak + good) / 2;
            (weak, good) = IsGood(Try(middle), best) ? (weak, middle) : (middle, good);
        }

        return good;

        (double Strength, double Excess, double Rate) Best() => tried.MinBy(each => (each.Excess, -each.Rate));

        (double Strength, double Excess, double Rate) Try(double strength)
        {
            if (tried.FindIndex(each => each.Strength == strength) is >= 0 and var known)
                return tried[known];
            var (excess, rate) = score(strength);
            tried.Add((strength, excess, rate));
            return tried[^1];
        }
    }

    private static bool IsGood((double, double Excess, double Rate) trial, (double, double Excess, double Rate) best) =>
        best.Excess > 0
            ? trial.Excess <= best.Excess * (1 + NearEnough)
            : trial.Excess == 0 && trial.Rate >= best.Rate - (NearEnough * Math.Abs(best.Rate));
}
