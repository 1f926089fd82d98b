using static System.FormattableString;

namespace Stressloop.Plant.Materials;

/// <summary>One measured flow curve, with a stress for each strain of its table.</summary>
public sealed record TableCurve(double TemperatureC, double RatePerS, IReadOnlyList<double> StressMpa);

/// <summary>Flow stresses over strain, rate and temperature. Each temperature may have its own rates.</summary>
public sealed record FlowTable(IReadOnlyList<double> Strains, IReadOnlyList<TableCurve> Curves)
{
    /// <summary>Why these numbers are no flow law, each with the index of the curve at fault. The strains are taken to rise.</summary>
    public IEnumerable<(int Curve, string Message)> Faults()
    {
        foreach (var (index, curve) in Curves.Index())
        {
            var others = Curves.Where((other, at) => at != index && other.TemperatureC == curve.TemperatureC).ToList();
            if (FaultOf(curve, others) is { } message)
                yield return (index, message);
        }
    }

    /// <summary>
    /// The law at one temperature within the table's, with ln σ linear in 1/T. The table must have no <see cref="Faults"/>.
    /// </summary>
    public IFlowLaw At(double temperatureC)
    {
        var colder = Isotherm(Curves.Where(curve => curve.TemperatureC <= temperatureC).Max(curve => curve.TemperatureC));
        var hotter = Isotherm(Curves.Where(curve => curve.TemperatureC >= temperatureC).Min(curve => curve.TemperatureC));
        double cold = Arrhenius.Coldness(colder[0].TemperatureC), hot = Arrhenius.Coldness(hotter[0].TemperatureC);
        double share = cold == hot ? 0 : (cold - Arrhenius.Coldness(temperatureC)) / (cold - hot);

        double[] logRates = [.. colder.Concat(hotter).Select(curve => Math.Log(curve.RatePerS)).Distinct().Order()];
        var logStress = new double[Strains.Count, logRates.Length];
        for (int strain = 0; strain < Strains.Count; strain++)
        {
            foreach (var (rate, logRate) in logRates.Index())
                logStress[strain, rate] = double.Lerp(LogStress(colder, strain, logRate), LogStress(hotter, strain, logRate), share);
        }

        var measuredAtBoth = new FlowRange(
            Strains[^1], Math.Max(colder[0].RatePerS, hotter[0].RatePerS), Math.Min(colder[^1].RatePerS, hotter[^1].RatePerS));
        return new TableLaw([.. Strains], logRates, logStress, measuredAtBoth);
    }

    private static double LogStress(TableCurve[] isotherm, int strain, double logRate)
    {
        double[] logRates = [.. isotherm.Select(curve => Math.Log(curve.RatePerS))];
        int at = TableLaw.Interval(logRates, logRate);
        double share = (logRate - logRates[at]) / (logRates[at + 1] - logRates[at]);
        return double.Lerp(Math.Log(isotherm[at].StressMpa[strain]), Math.Log(isotherm[at + 1].StressMpa[strain]), share);
    }

    private TableCurve[] Isotherm(double temperatureC) =>
        [.. Curves.Where(curve => curve.TemperatureC == temperatureC).OrderBy(curve => curve.RatePerS)];

    private string? FaultOf(TableCurve curve, List<TableCurve> sameTemperature)
    {
        if (curve.StressMpa.Count != Strains.Count)
            return Invariant($"has {curve.StressMpa.Count} stresses for {Strains.Count} strains; give one for each");
        if (sameTemperature.Count == 0)
            return Invariant(
                $"is the only curve at {curve.TemperatureC} °C; add one at another rate, since the loop depends on the difference");
        if (sameTemperature.Exists(other => other.RatePerS == curve.RatePerS))
            return Invariant($"is not the only curve at {curve.TemperatureC} °C and {curve.RatePerS}/s; give their mean once");
        if (sameTemperature.Where(other => other.RatePerS < curve.RatePerS).MaxBy(other => other.RatePerS) is not { } slower)
            return null;
        return Strains.Zip(curve.StressMpa, slower.StressMpa)
            .Where(point => point.Second <= point.Third)
            .Select(point => Invariant($"has {point.Second} MPa true stress at a strain of {point.First}, not above the {point.Third} MPa ")
                + Invariant($"at {slower.RatePerS}/s; the stress must rise with the rate"))
            .FirstOrDefault();
    }
}
