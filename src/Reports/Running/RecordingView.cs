using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Recording;

namespace Stressloop.Reports.Running;

/// <summary>A recording in words and as a page: how the run went and what to do, and then its figures.</summary>
public sealed class RecordingView(RecordingReader reader, RecordingDigest digest)
{
    private bool RanUncertified => digest.Revisions.Exists(each => !each.Revision.Certified);

    private bool IsClean => digest.Trips.Count == 0 && digest.Warnings == Warnings.None && !RanUncertified && !reader.Damaged;

    public void Print(TextWriter output, bool details)
    {
        output.WriteLine($"{Headline()}  {PlainText.OneLine(digest.Revisions[0].Revision.ConfigPath)}");
        foreach (string sentence in Sentences())
            output.WriteLine($"  {sentence}");
        output.WriteLine();
        FigureRow.Print(output, [.. Rows(), .. details ? DetailRows() : []]);
        if (!details)
            output.WriteLine("\n`--details` shows the timing and each config in force; `--html FILE` draws the run.");
    }

    public HtmlPage Page(RecordingCharts charts)
    {
        var page = new HtmlPage($"Run of {Path.GetFileName(digest.Revisions[0].Revision.ConfigPath)}")
            .Banner(IsClean, Headline())
            .List([.. Sentences(), .. reader.Notes])
            .Rows(Rows())
            .Figure("Stress, velocity, position and timing over time", charts.Panels(digest), RecordingCharts.PanelHeight)
            .Heading("Timing, and what was in force")
            .Rows(DetailRows());
        foreach (var (first, revision) in digest.Revisions)
            page.Folded($"The config of revision {first.Revision}", revision.ConfigText).Folded("Its certificate", revision.Certificate.GetRawText());
        return page;
    }

    private string Headline() =>
        digest.Trips.Count > 0 ? "TRIPPED"
        : reader.Damaged ? "DAMAGED"
        : digest.Warnings != Warnings.None || RanUncertified ? "NO TRIP, WITH WARNINGS"
        : "NO TRIP";

    private IEnumerable<string> Sentences()
    {
        foreach (var trip in digest.Trips)
            yield return $"At {trip.TimeS:F3} s, {trip.Fault.Name()}. {trip.Fault.Advice()}";
        foreach (var broken in digest.Warnings.Broken())
            yield return $"Warning: {broken.WarningName}. {broken.Advice}";
        if (RanUncertified)
            yield return "Warning: it ran with a config that was NOT CERTIFIED.";
        if (reader.Damaged)
            yield return "A part of the recording cannot be read. What happened there is not known.";
        if (digest.PeakReadingMpa is null)
            yield return "No stroke ran in this recording.";
        else if (IsClean)
            yield return "The controller found nothing wrong while this was recorded.";
    }

    private IEnumerable<(string Name, string Text)> Rows()
    {
        var (first, revision) = digest.Revisions[0];
        yield return ("Recorded", $"from {first.TimeS:F3} to {digest.Last.TimeS:F3} s after {reader.Armed:yyyy-MM-dd HH:mm:ss} UTC");
        if (digest.PeakReadingMpa is { } peakMpa)
            yield return ("Peak stress", $"{peakMpa:F1} MPa engineering{(digest.PeakTrueMpa is { } trueMpa ? $"; {trueMpa:F1} MPa true" : "")}");
        if (digest.PeakStrain > 0)
            yield return ("True strain", $"up to {digest.PeakStrain:F3}");
        yield return ("Last state", digest.Last.State.Name());
        yield return ("Cycles", $"{digest.Cycles}; {digest.Overruns} missed"
            + (digest.Dropped > 0 ? $"; {digest.Dropped} dropped from the recording" : "")
            + (digest.Thinned > 0 ? $"; {digest.Thinned} uneventful ones left out" : ""));
        if (digest.Revisions.Count > 1)
            yield return ("Edits and specimens", $"{digest.Revisions.Count - 1} after the first config");
        if (revision.Calibration is { } calibration)
            yield return ("Calibration", calibration);
    }

    private IEnumerable<(string Name, string Text)> DetailRows() =>
    [
        ("Wake-up lateness", RunView.Spread(digest.LatencyUs)),
        ("Law and gate", RunView.Spread(digest.ComputeUs)),
        .. digest.Revisions.Select(each => (
            $"Revision {each.First.Revision}",
            $"from {each.First.TimeS:F3} s, {each.Revision.ConfigPath}{(each.Revision.Certified ? "" : "; NOT CERTIFIED")}")),
    ];
}
