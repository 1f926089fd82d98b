using Stressloop.Certification;
using Stressloop.Hal;
using Stressloop.Harness;
using Stressloop.Launch.Verdicts;
using Stressloop.Recording;
using Stressloop.Setup;

namespace Stressloop.Results.Tests;

/// <summary>Through the real loop and recorder, which keep every cycle only of a step's first five minutes.</summary>
public sealed class LongStepTests
{
    [Fact]
    public void The_thinned_part_of_a_long_hold_counts_by_its_time()
    {
        string text = ColdSteel.Text(
            """{ do = "ramp", stress_mpa = 200, time_s = 5 }, { do = "hold", until_time_s = 900 }, { do = "unload", time_s = 2 }""",
            ColdSteel.Rig + "[control]\nperiod_us = 20000").With("velocity_mm_s = 0.2", "velocity_mm_s = 0.02");
        var saved = Record(text);
        var hold = saved.FindAll(cycle => cycle.Record.Step == 2);
        var healthy = Evaluate(saved);

        // The reading is 5 % low for the last 400 s, which have a hundredth of the rows.
        double fromS = hold[0].Record.TimeS + 500;
        var sagging = Evaluate(saved.Select(cycle => cycle is { Record: { Step: 2 } late } && late.TimeS > fromS
            ? cycle with { Record = late with { StressMpa = late.StressMpa - Ends.Both(10), RawStressMpa = late.RawStressMpa - Ends.Both(10) } }
            : cycle));

        Assert.InRange(hold.Count(cycle => cycle.Record.TimeS > fromS), 50, hold.Count / 40);
        Assert.Empty(healthy.Reasons);
        Assert.Contains("missed its stress", string.Join(' ', sagging.Reasons), StringComparison.Ordinal);
        Assert.Equal(5 * Math.Sqrt(400.0 / 900), sagging.Steps[^1].StressErrorPercent!.Value, 0.1);
    }

    private static StrokeSummary Evaluate(IEnumerable<RecordedCycle> recording) => TestEvaluator.Evaluate(Stroke.LastIn(recording)!, default).Summary;

    private static List<RecordedCycle> Record(string text)
    {
        var config = RigConfig.Parse(text, "rig.toml");
        var certificate = Certifier.ForRun(config);
        Assert.True(certificate.Certified, string.Join(' ', certificate.Reasons));
        var run = new VirtualRun(text, durationS: 930, law: certificate.Plan, specimen: CertificateStore.RevisionOf(config, certificate).Specimen);
        return run.RecordStroke();
    }
}
