using Stressloop.Certification;
using Stressloop.Controller;
using Stressloop.Controller.Cycle;
using Stressloop.Controller.Plans;
using Stressloop.Design.Forming.Hits;
using Stressloop.Hal;
using Stressloop.Launch.Verdicts;
using Stressloop.Plant;
using Stressloop.Recording;
using Stressloop.Results;
using Stressloop.Rigs;
using Stressloop.Setup;

namespace Stressloop.Launch.Tests.Hits.Lab;

/// <summary>What the specimen really went through in a cycle.</summary>
internal readonly record struct Truth(double Strain, double LoadMpa, double TrueStressMpa);

/// <summary>A stroke on a virtual clock, with its result.</summary>
internal sealed record StruckSpecimen(ControlPlan Plan, IReadOnlyList<CycleRecord> Cycles, IReadOnlyList<Truth> Truths, Evaluation Evaluation)
{
    public StrokeSummary Summary => Evaluation.Summary;

    public double Strain => Truths[^1].Strain;

    public Fault Fault => Cycles[^1].Fault;

    /// <summary>The errors of the rate in per cent, cycle by cycle, from 0.05 after one strain until 0.05 before another.</summary>
    public static double[] RateErrors(IEnumerable<double> strains, double periodS, double ratePerS, double from, double to) =>
    [
        .. strains.Zip(strains.Skip(1)).Where(pair => pair.First >= from + 0.05 && pair.Second <= to - 0.05)
            .Select(pair => 100 * (((pair.Second - pair.First) / (periodS * ratePerS)) - 1)),
    ];

    public double[] RateErrors(double ratePerS, double from, double to) => RateErrors(Truths.Select(truth => truth.Strain), Plan.PeriodS, ratePerS, from, to);

    /// <summary>Of the curve against the true stress at the same strain, in means of eight rows.</summary>
    public double WorstStressPercent()
    {
        var flowing = Truths.Zip(Truths.Skip(1)).Where(pair => pair.Second.Strain > pair.First.Strain + 1e-5).Select(pair => pair.Second).ToList();
        var truth = new Polyline([.. flowing.Select(each => each.Strain)], [.. flowing.Select(each => each.TrueStressMpa)]);
        return Evaluation.Curve.Where(point => double.IsFinite(point.StressBoundPercent)).GroupBy(point => point.Step)
            .SelectMany(step => step.Chunk(Math.Max(8, step.Count() / 20)).Where(part => part.Length >= 8))
            .Max(part => 100 * Math.Abs(part.Average(point => (point.TrueStressMpa / truth.At(point.PlasticStrain)) - 1)));
    }
}

/// <summary>Specimen after specimen on one simulated press, each planned with what those before it have taught.</summary>
internal sealed class HitLab
{
    private const double LongestS = 60;

    private int specimens;

    public IReadOnlyList<HitLesson> Lessons { get; set; } = [];

    /// <param name="config">The recipe and the press.</param>
    /// <param name="spoil">Changes a cycle's input, given the cycle before and the press.</param>
    /// <exception cref="InvalidOperationException">It is not certified.</exception>
    public StruckSpecimen Strike(RigConfig config, Func<CycleRecord, IPress, CycleInput, CycleInput>? spoil = null)
    {
        config = config with { Lessons = Lessons };
        var revision = CertificateStore.RevisionOf(config, Certifier.ForRun(config)) with { Simulated = true };
        if (!revision.Certified)
            throw new InvalidOperationException(string.Join(' ', revision.Reasons));
        var (plan, press) = (revision.Plan, FormingPressFactory.Create(config, []));
        using var rig = new SimulatedRig(press, config.Press.Rig with { Seed = config.Press.Rig.Seed + ++specimens });
        var cycle = new ControlCycle(plan);
        List<CycleRecord> cycles = [];
        List<Truth> truths = [];
        for (long n = 0, resting = 0; n * plan.PeriodS < LongestS && resting < 50; n++)
        {
            rig.Read(0, out var reading);
            var buttons = new OperatorInput(cycle is { State: ControlState.Ready, Finished: false } ? Buttons.Start : Buttons.None);
            var input = new CycleInput((long)Math.Round(n * plan.PeriodS * 1e9), RigStatus.Ok, reading, buttons);
            input = spoil?.Invoke(cycles.LastOrDefault(), press, input) ?? input;
            var command = cycle.Step(input);
            cycles.Add(new CycleRecord(n, 0, input, command, cycle));
            truths.Add(new Truth(press.Strain, press.LoadMpa, press.TrueStressMpa));
            rig.Write(0, command);
            resting += cycle.Finished || cycle.Fault != Fault.None ? 1 : 0;
        }

        var stroke = Stroke.LastIn(cycles.Select(each => new RecordedCycle(each, revision, null)))!;
        var evaluation = TestEvaluator.Evaluate(stroke, DateTimeOffset.UnixEpoch);
        Lessons = HitLessons.After(Lessons, stroke, evaluation, $"{specimens:D5}");
        return new StruckSpecimen(plan, cycles, truths, evaluation);
    }
}
