using System.Globalization;
using System.Text.RegularExpressions;
using Stressloop.Certification;
using Stressloop.Controller.Plans;
using Stressloop.Design.Forming;
using Stressloop.Design.Loop;
using Stressloop.Hal;
using Stressloop.Plant.Forming;
using Stressloop.Setup;
using Stressloop.Setup.Plans;

namespace Stressloop.Bench.Forming;

/// <summary>
/// A certified law with its relative errors on specimens whose flow stress is scaled, and on specimens at another temperature.
/// </summary>
internal sealed record Contender(
    string Name, LawPlan Plan, (double Rms, double Peak) Scaled, (double Rms, double Peak) OffTemperature, double ElasticRatePerS);

/// <summary>Runs laws on the same specimens, rig, recipe and limits.</summary>
internal sealed class LawContest
{
    /// <summary>About 10 % in flow stress, but unlike a factor it also moves the peak of the flow curve.</summary>
    public const int OffByKelvin = 35;

    private const double LongestS = 120;

    private readonly RigConfig config;
    private readonly LawPlan designed;
    private readonly ScheduleCertificate certificate;
    private readonly Billet[] offTemperature;
    private readonly LoopProblem elastic;

    public LawContest(RigConfig config, FormingResult design)
    {
        var problem = FormingDesign.ProblemOf(config);
        (this.config, designed, certificate) = (config, design.Plan, new ScheduleCertificate(problem, design.Figures.Range));
        elastic = certificate.Frozen(design.Figures.Range.Strain, 0);
        Scaled = [problem.Billet.Scaled(0.9), problem.Billet.Scaled(1.1)];
        offTemperature =
            [.. new[] { OffByKelvin, -OffByKelvin }.Select(kelvin => problem.Billet with { Flow = OffBy(kelvin).Material.Flow! })];
    }

    public Billet[] Scaled { get; }

    /// <summary>
    /// Of a grid of fixed gains, the certified pair with the least RMS error on the very specimens that it is then scored on.
    /// </summary>
    public Contender BestFixed(string name, bool integral, bool feedForward)
    {
        var grid = from gain in Steps(0.02, 1.07, 30)
                   from integralGain in integral ? Steps(2, 1.07, 30) : [0]
                   select new Gains(new Ends(gain, 0), integralGain);
        var ranked = grid.AsParallel()
            .Where(gains => LoopAnalysis.IsStable(elastic.Nominal(certificate.ForLoop(gains).Times(config.Control.MinGainMargin))))
            .Select(gains =>
                designed with { Schedule = new GainSchedule([0], [gains]), FeedForward = feedForward ? designed.FeedForward : null })
            .Select(plan => (Plan: plan, Score(plan, Scaled).Rms)).ToList().OrderBy(entry => entry.Rms);
        var (best, verdict) = ranked
            .Where(entry => LoopCertificate.Passes(elastic, certificate.ForLoop(entry.Plan.Schedule!.Gains[0])))
            .Select(entry => (entry.Plan, Verdict: certificate.Judge(entry.Plan.Schedule!)))
            .First(entry => entry.Verdict.Refusals.Count == 0);
        return Enter(name, best, verdict);
    }

    public Contender Enter(string name, LawPlan plan, ScheduleVerdict verdict) =>
        new(name, plan, Score(plan, Scaled), Score(plan, offTemperature), verdict.Points[0].Elastic.Worst.RatePerS);

    public StrokeOutcome Simulate(LawPlan plan, Billet billet, Action<StrokeSample>? watch = null) =>
        StrokeSimulation.Run(
            ControlPlans.From(config, plan), new FormingPress(billet, config.RigAsDeployed, config.Control.PeriodS), LongestS, watch);

    public bool IsHeld(StrokeSample sample) => designed.Recipe!.Steps[sample.Step].Kind == StepKind.Hold;

    private static IEnumerable<double> Steps(double first, double factor, int count) =>
        Enumerable.Range(0, count).Select(i => first * Math.Pow(factor, i));

    private (double Rms, double Peak) Score(LawPlan plan, Billet[] billets)
    {
        var outcomes = Array.ConvertAll(billets, billet => Simulate(plan, billet));
        return Array.TrueForAll(outcomes, outcome => outcome.Finished)
            ? (outcomes.Max(outcome => outcome.RmsError), outcomes.Max(outcome => outcome.PeakError))
            : (double.PositiveInfinity, double.PositiveInfinity);
    }

    private RigConfig OffBy(int kelvin)
    {
        string line = string.Create(CultureInfo.InvariantCulture, $"temperature_c = {config.Material.TemperatureC + kelvin}");
        return RigConfig.Parse(Regex.Replace(config.Text, "^temperature_c = .*$", line, RegexOptions.Multiline), config.Path);
    }
}
