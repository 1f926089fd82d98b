using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Recording;
using Stressloop.Reports.Running;
using Stressloop.Support;

namespace Stressloop.Reports.Tests;

public sealed class RecordingTextTests
{
    private readonly RecordingReader reader = new([Repo.PathOf("tests/Recording.Tests/version-2.slrec")]);

    private static CycleRecord Running => new() { State = ControlState.Running, ReadStatus = RigStatus.Ok, MeasurePerReading = 1 };

    [Fact]
    public void A_trip_comes_first_with_what_to_do()
    {
        string text = Print(Running, new() { Index = 1, TimeNs = 2_000_000_000, State = ControlState.Tripped, Fault = Fault.LoadLost });

        Assert.Matches("^TRIPPED .*\n  At 2.000 s, load_lost. .*take it out", text);
        Assert.DoesNotContain("lateness", text, StringComparison.Ordinal);
    }

    [Fact]
    public void The_peak_is_given_in_both_measures_and_only_from_good_readings()
    {
        string text = Print(
            Running with { StressMpa = new Ends(70, 60) },
            Running with { Index = 1, StressMpa = new Ends(90, 100), MeasurePerReading = 0.5 },
            Running with { Index = 2, StressMpa = Ends.Both(999), ReadStatus = RigStatus.Timeout });

        Assert.StartsWith("NO TRIP  ", text, StringComparison.Ordinal);
        Assert.Matches(@"Peak stress +100\.0 MPa engineering; 70\.0 MPa true", text);
    }

    private string Print(params CycleRecord[] records)
    {
        var saved = reader.Cycles().First();
        var plan = saved.Revision.Plan;
        var law = plan.Law with { Recipe = new([], new(1, false, 0, 0), TrueStress: true, ContactMpa: 1) };
        var digest = new RecordingDigest();
        foreach (var record in records)
            digest.Add(saved with { Record = record, Revision = saved.Revision with { Certified = true, Plan = plan with { Law = law } } });
        using var output = new StringWriter();
        new RecordingView(reader, digest).Print(output, details: false);
        return output.ToString();
    }
}
