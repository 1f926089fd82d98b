using System.Diagnostics;
using Stressloop.Certification;
using Stressloop.Design.Forming;
using Stressloop.Hal;
using Stressloop.Reports;
using Stressloop.Rigs;
using Stressloop.Setup;
using Stressloop.Support;

namespace Stressloop.Bench.Forming;

/// <summary>
/// The hot-steel example under the designed law and under simpler ones, each with the best gains that the same certificate accepts.
/// </summary>
internal sealed class FormingBenchmark : IBenchmark
{
    private const double RmsTarget = 0.005, PeakTarget = 0.02, SpeedTarget = 100;

    public string Name => "forming";

    public string Summary =>
        "Stress error in the hot-steel stroke beside the proportional law and the best fixed PI. Argument: the plot's path.";

    public bool Run(string[] arguments)
    {
        var config = RigConfig.Load(Repo.PathOf("config/hot-steel.toml"));
        var clock = Stopwatch.StartNew();
        var design = FormingDesign.For(config);
        double firstS = clock.Elapsed.TotalSeconds;
        clock.Restart();
        bool edited = FormingDesign.For(config with { Control = config.Control with { TargetStressMpa = 66 } }).Certified;
        Console.WriteLine($"Design: {firstS:0.00} s; again for another target: {clock.Elapsed.TotalSeconds:0.00} s.");
        Console.WriteLine($"Certified: {design.Certified && edited}.\n");

        var contest = new LawContest(config, design);
        List<Contender> laws =
        [
            contest.BestFixed("proportional", integral: false, feedForward: false),
            contest.BestFixed("proportional + feed-forward", integral: false, feedForward: true),
            contest.BestFixed("best fixed PI", integral: true, feedForward: false),
            contest.BestFixed("best fixed PI + feed-forward", integral: true, feedForward: true),
            contest.Enter("designed", design.Plan, design.Figures.Schedule!),
        ];
        Print(laws);
        string plot = arguments.FirstOrDefault() ?? Repo.PathOf("artifacts/forming.png");
        Plot(plot, contest, [laws[0], laws[2], laws[4]]);

        var (rms, peak) = laws[^1].Scaled;
        double uniform = PressSpeed(config, []), random = PressSpeed(config, [1, -1, 1]);
        bool met = design.Certified && rms <= RmsTarget && peak <= PeakTarget && Math.Min(uniform, random) >= SpeedTarget;
        Console.WriteLine($"\nThe designed law has 1/{laws[0].Scaled.Rms / rms:0} of the proportional law's RMS error "
            + $"and 1/{laws[2].Scaled.Rms / rms:0.0} of the best fixed PI's.");
        Console.WriteLine($"The press runs at {uniform:0} times real time, and at {random:0} times with a random field. Plot: {plot}");
        Console.WriteLine($"Targets (0.5 % RMS, 2 % peak, {SpeedTarget} times real time): {(met ? "met" : "MISSED")}");
        return met;
    }

    private static void Print(List<Contender> laws)
    {
        Console.WriteLine("Error of the true stress in the hold, in %, for the worse of two specimens.");
        Console.WriteLine("Decay: the slowest elastic loop under the touch's gains.");
        Console.WriteLine(
            $"{"law",-30}{"k",14}{"k_i",12}{"±10 % RMS",12}{"peak",8}{$"±{LawContest.OffByKelvin} K RMS",12}{"peak",8}{"decay (1/s)",13}");
        foreach (var law in laws)
        {
            var gains = law.Plan.Schedule!.Gains;
            Console.WriteLine(
                $"{law.Name,-30}{Span(gains.Select(each => each.ProportionalMmSPerMpa.Left)),14}{Span(gains.Select(each => each.IntegralMmS2PerMpa)),12}"
                + $"{100 * law.Scaled.Rms,12:0.00}{100 * law.Scaled.Peak,8:0.00}{100 * law.OffTemperature.Rms,12:0.00}{100 * law.OffTemperature.Peak,8:0.00}"
                + $"{law.ElasticRatePerS,13:0.0}");
        }

        static string Span(IEnumerable<double> values) =>
            string.Join('–', new[] { values.Min(), values.Max() }.Distinct().Select(value => $"{value:G2}"));
    }

    private static void Plot(string path, LawContest contest, Contender[] laws)
    {
        var stress = Chart.New("65 MPa at 1100 °C: steel 10 % softer (solid) and harder (dashed)", "true strain", "true stress (MPa)");
        var error = Chart.New("Error in the hold", "true strain", "error (%)");
        foreach (var (index, law) in laws.Index())
        {
            foreach (var (side, billet) in contest.Scaled.Index())
            {
                var samples = new List<StrokeSample>();
                contest.Simulate(law.Plan, billet, samples.Add);
                Draw(stress, samples, sample => sample.StressMpa);
                if (index > 0)
                    Draw(error, samples.FindAll(contest.IsHeld), sample => 100 * ((sample.StressMpa / sample.SetpointMpa) - 1));

                void Draw(ScottPlot.Plot plot, List<StrokeSample> shown, Func<StrokeSample, double> value)
                {
                    var line = plot.Line([.. shown.Select(sample => sample.Strain)], [.. shown.Select(value)], side == 0 ? law.Name : "");
                    (line.Color, line.LinePattern) =
                        (Chart.Colors[laws.Length - 1 - index], side == 0 ? ScottPlot.LinePattern.Solid : ScottPlot.LinePattern.Dashed);
                }
            }
        }

        stress.ShowLegend(ScottPlot.Alignment.LowerCenter);
        error.ShowLegend(ScottPlot.Alignment.UpperRight);
        Chart.Save(path, [stress, error]);
    }

    /// <summary>The best of several strokes, since the first ones include compilation.</summary>
    private static double PressSpeed(RigConfig config, double[] germs) => Enumerable.Range(0, 40).Max(_ =>
    {
        const int Cycles = 5000;
        var press = FormingPressFactory.Create(config, germs);
        var clock = Stopwatch.StartNew();
        for (int n = 0; n < Cycles; n++)
            press.Advance(new Ends(n < 100 ? 21 : 1.5, 0));
        return Cycles * press.PeriodS / clock.Elapsed.TotalSeconds;
    });
}
