using Stressloop.Certification;
using Stressloop.Design.Forming;
using static System.FormattableString;
using static Stressloop.Design.Forming.Wording;

namespace Stressloop.Reports.Designing;

/// <summary>A table for the terminal or a page, with the sentence that says what it shows and what it does not.</summary>
internal sealed record FigureTable(string Title, string Note, IReadOnlyList<string> Headings, IReadOnlyList<IReadOnlyList<string>> Rows);

/// <summary>The three stages of a stroke's design, as far as it got.</summary>
internal static class StrokeTables
{
    public static IEnumerable<FigureTable> Of(Certificate certificate)
    {
        if (certificate.Forming is not { } forming)
            yield break;
        yield return new FigureTable(
            "What the recipe demands",
            "With perfect control. Velocity and position are those of one ram.",
            ["specimen", "time (s)", "true strain", "rate (1/s)", "velocity (mm/s)", "position (mm)", "engineering stress (MPa)"],
            [.. forming.Demands.Select(d => Cells(
                $"{Specimen(d.Strength)}|{d.DurationS:0.00}|{d.Strain:0.000}|{d.PeakRatePerS:G3}",
                $"{d.PeakVelocityMmS:G3}|{d.PeakPositionMm:0.00}|{d.PeakReadingMpa:0.0}"))]);
        if (forming.Schedule is { } schedule)
            yield return ScheduleTable(schedule);
        if (forming.Motion is { } motion && motion.Verdicts().Any())
            yield return MotionTable(motion);
        if (forming.Tests is { } tests)
            yield return TestTable(tests, StressText.Measure(certificate.Plan));
    }

    private static FigureTable ScheduleTable(ScheduleVerdict schedule) => new(
        "Gain schedule: a frozen-point result",
        "Each point is certified with its integrator and filter, over the covered specimens and the rig's tolerances, both flowing and with "
        + Invariant($"the flow stopped. {schedule.StatesBetween} further combinations of interpolated gain, shape and flow were checked. ")
        + "That holds while the specimen stands still at a point; it says nothing about moving between points.",
        ["flow (mm/s per MPa)", "slope (1/s)", "gain left", "right", "integral",
            "worst rate (1/s)", "gain margin", "elastic: worst rate", "gain margin"],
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

    private static FigureTable TestTable(StrokeTests tests, string measure) => new(
        "Simulated strokes: a test, not a proof",
        $"The whole recipe through the control cycle, with its limits and trips. Errors are those of the specimen's {measure} stress in holds and "
        + "profiles. Only this covers the moving operating point, the limits, and the paths from ram position to target and feed-forward."
        + (tests.CutAfterS is { } cutS ? Invariant($" The recipe is long, so each step was cut off after {cutS:0.#} s.") : ""),
        ["case", "result", "time (s)", "true strain", "RMS error (%)", "peak error (%)"],
        [.. tests.Strokes.Select(s => Cells(
            $"{s.Case}|{(s.Stopped is null ? "finished" : "stopped")}|{s.DurationS:0.00}|{s.Strain:0.000}",
            $"{100 * s.RmsError:0.00}|{100 * s.PeakError:0.00}"))]);

    private static string[] Cells(params FormattableString[] parts) => [.. parts.SelectMany(part => Invariant(part).Split('|'))];
}
