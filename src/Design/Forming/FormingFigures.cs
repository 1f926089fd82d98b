using Stressloop.Design.Loop;
using static Stressloop.Design.Forming.Wording;

namespace Stressloop.Design.Forming;

/// <summary>A table for the terminal or a page, with the sentence that says what it shows and what it does not.</summary>
public sealed record FigureTable(string Title, string Note, IReadOnlyList<string> Headings, IReadOnlyList<IReadOnlyList<string>> Rows);

/// <summary>The extremes of one specimen's ideal stroke. Velocity and position are those of one ram.</summary>
public sealed record DemandFigures(
    double Strength, double DurationS, double Strain, double PeakRatePerS, double PeakVelocityMmS, double PeakPositionMm, double PeakReadingMpa)
{
    internal static DemandFigures Of(StrokeDemand demand) => new(
        demand.Strength,
        demand.DurationS,
        demand.Strain,
        demand.PeakRatePerS,
        demand.PeakVelocityMmS,
        demand.PeakPositionMm,
        demand.PeakReadingMpa);
}

/// <summary>What the design of a stroke found. A stage is null if an earlier one refused.</summary>
public sealed record FormingFigures(double Coverage, OperatingRange Range, IReadOnlyList<DemandFigures> Demands)
{
    public ScheduleVerdict? Schedule { get; init; }

    public MotionDesign? Motion { get; init; }

    public StrokeTests? Tests { get; init; }

    /// <summary>The slowest rates and the smallest margins of all the schedule's points, as one verdict.</summary>
    public LoopVerdict? Weakest()
    {
        if (Schedule?.Points.SelectMany(point => new[] { point.Elastic, point.Flowing }).ToList() is not { } verdicts)
            return null;
        return verdicts.MinBy(verdict => verdict.Worst.RatePerS)! with
        {
            Certified = Schedule.Refusals.Count == 0,
            Nominal = verdicts.Select(verdict => verdict.Nominal).MinBy(rate => rate.RatePerS)!,
            GainMargin = verdicts.Min(verdict => verdict.GainMargin),
            DelayMarginMs = verdicts.Min(verdict => verdict.DelayMarginMs),
            CasesChecked = verdicts.Sum(verdict => verdict.CasesChecked),
        };
    }

    public IEnumerable<FigureTable> Tables()
    {
        yield return new FigureTable(
            "What the recipe demands",
            "With perfect control. Velocity and position are those of one ram; a reading is force over the initial area.",
            ["specimen", "time (s)", "strain", "rate (1/s)", "velocity (mm/s)", "position (mm)", "reading (MPa)"],
            [.. Demands.Select(d => Cells(
                $"{Specimen(d.Strength)}|{d.DurationS:0.00}|{d.Strain:0.000}|{d.PeakRatePerS:G3}",
                $"{d.PeakVelocityMmS:G3}|{d.PeakPositionMm:0.00}|{d.PeakReadingMpa:0.0}"))]);
        if (Schedule is { } schedule)
            yield return ScheduleTable(schedule);
        if (Motion is { } motion && motion.Verdicts().Any())
            yield return MotionTable(motion);
        if (Tests is { } tests)
            yield return TestTable(tests);
    }

    private static FigureTable ScheduleTable(ScheduleVerdict schedule) => new(
        "Gain schedule: a frozen-point result",
        "Each point is certified with its integrator and filter, over the covered specimens and the rig's tolerances, both flowing and with "
        + Text($"the flow stopped. {schedule.StatesBetween} further combinations of interpolated gain, shape and flow were checked. ")
        + "That holds while the specimen stands still at a point; it says nothing about moving between points.",
        ["w/p", "slope (1/s)", "k left", "k right", "k_i", "worst rate (1/s)", "gain margin", "elastic: worst rate", "gain margin"],
        [.. schedule.Points.Select(p => Cells(
            $"{p.Fluidity:G3}|{p.SlopePerS:0}",
            $"{p.Gains.ProportionalMmSPerMpa.Left:G3}|{p.Gains.ProportionalMmSPerMpa.Right:G3}|{p.Gains.IntegralMmS2PerMpa:G3}",
            $"{p.Flowing.Worst.RatePerS:0.0}|{p.Flowing.GainMargin:0.00}|{p.Elastic.Worst.RatePerS:0.0}|{p.Elastic.GainMargin:0.00}"))]);

    private static FigureTable MotionTable(MotionDesign motion) => new(
        "Loops on position and strain: a frozen-point result",
        "Each state is certified over the covered specimens and the rig's tolerances. Flowing states between them were checked too.",
        ["loop", "state", "K (1/s)", "K_i (1/s²)", "worst rate (1/s)", "gain margin", "delay margin (ms)"],
        [.. motion.Verdicts().SelectMany(each => each.States.Select(state => Cells(
            $"{each.Controls}|{state.Name}|{each.Loop.GainPerS}|{each.Loop.IntegralGainPerS2}",
            $"{state.Verdict.Worst.RatePerS:0.0#}|{state.Verdict.GainMargin:0.00}|{state.Verdict.DelayMarginMs:0.0}")))]);

    private static FigureTable TestTable(StrokeTests tests) => new(
        "Simulated strokes: a test, not a proof",
        "The whole recipe through the control cycle, with its limits and trips. Errors are those of the specimen's real stress in holds and "
        + "profiles. Only this covers the moving operating point, the limits, and the paths from ram position to target and feed-forward."
        + (tests.CutAfterS is { } cutS ? Text($" The recipe is long, so each step was cut off after {cutS:0.#} s.") : ""),
        ["case", "result", "time (s)", "strain", "RMS error (%)", "peak error (%)"],
        [.. tests.Strokes.Select(s => Cells(
            $"{s.Case}|{(s.Stopped is null ? "finished" : "stopped")}|{s.DurationS:0.00}|{s.Strain:0.000}",
            $"{100 * s.RmsError:0.00}|{100 * s.PeakError:0.00}"))]);

    private static string[] Cells(params FormattableString[] parts) => [.. parts.SelectMany(part => Text(part).Split('|'))];
}
