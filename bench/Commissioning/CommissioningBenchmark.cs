using MathNet.Numerics.Statistics;

namespace Stressloop.Bench.Commissioning;

/// <summary>Commissions random presses, designs for each, and runs what was certified.</summary>
internal sealed class CommissioningBenchmark : IBenchmark
{
    private const double LeastCommissioned = 0.95, MostMarginRatio = 1.1, LeastMedianRatio = 0.75, MostPressS = 120;

    public string Name => "commissioning";

    public string Summary => "Random presses from nothing to a stroke: commissioning [CASES [FIRST_SEED]]";

    public bool Run(string[] arguments)
    {
        int count = arguments.Number(0, 300);
        int firstSeed = arguments.Number(1, 1);
        var cases = new PressCase[count];
        Parallel.For(0, count, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, i =>
        {
            cases[i] = PressCase.Run(firstSeed + i);
            Console.Error.WriteLine(Line(cases[i]));
        });
        if (count == 1)
            Console.WriteLine(cases[0].Press.Tables);

        var found = cases.Select(each => each.Found).OfType<Stressloop.Commissioning.CommissionedPress>().ToList();
        var certified = cases.SelectMany(each => each.Outcomes).Where(outcome => outcome.Refusal is null).ToList();
        double[] ratios = [.. certified.Select(outcome => outcome.MarginRatio)];
        int harmed = certified.Count(outcome => outcome.Harm is not null);
        Console.WriteLine($"Commissioned                      {found.Count} of {count} ({LeastCommissioned:P0} wanted)");
        Console.WriteLine($"Certified, dummy and stroke       {certified.Count} of {2 * found.Count}");
        Console.WriteLine($"  and tripped or passed a limit   {harmed}");
        Console.WriteLine($"Certified over true gain margin   {Spread(ratios)} (at most {MostMarginRatio}, and a median of {LeastMedianRatio} wanted)");
        Console.WriteLine($"RMS error on the dummy (%)        {Spread(ErrorsOf(cases, 0))}");
        Console.WriteLine($"RMS error in the hot hold (%)     {Spread(ErrorsOf(cases, 1))}");
        Console.WriteLine($"Time on the press (s)             {Spread([.. found.Select(press => press.PressTimeS)])} (at most {MostPressS} wanted)");
        Console.WriteLine($"Time of the fit (s)               {Spread([.. found.Select(press => press.FitTimeS)])}, with every core busy");

        bool met = found.Count >= LeastCommissioned * count && harmed == 0 && ratios.Maximum() <= MostMarginRatio && ratios.Median() >= LeastMedianRatio
            && found.TrueForAll(press => press.PressTimeS <= MostPressS);
        Console.WriteLine(met ? "Met." : "NOT MET: `bench/run commissioning 1 SEED` prints a case's press.");
        return met;
    }

    private static double[] ErrorsOf(PressCase[] cases, int specimen) =>
        [.. cases.Where(each => each.Found is not null).Select(each => each.Outcomes[specimen].ErrorPercent).Where(double.IsFinite)];

    private static string Spread(double[] values) => $"least {values.Minimum():G3}, median {values.Median():G3}, most {values.Maximum():G3}";

    private static string Line(PressCase each) =>
        $"Seed {each.Seed}, {each.Press.Kind}, {each.Press.Driven}{(each.Press.Cell is null ? "" : ", ringing cell")}: "
        + (each.Refusal ?? $"{each.Found!.PressTimeS:0} s; " + string.Join("; ", each.Outcomes.Select(outcome =>
            outcome.Refusal ?? $"margin ratio {outcome.MarginRatio:0.00}, {outcome.Harm ?? $"{outcome.ErrorPercent:0.00} % RMS"}")));
}
