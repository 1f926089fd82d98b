using Stressloop.Commissioning;

namespace Stressloop.Reports.Commissioning;

/// <summary>What a calibration measured, where it went, and whether each ram moved the right way.</summary>
public sealed class CalibrationView(CalibrationGuide guide, string? file, IReadOnlyList<JogResult> jogs)
{
    public object Answer() => new
    {
        File = guide.Measured.Count > 0 ? file : null,
        Signals = guide.Measured.Select(
            each => new { Name = each.Kind.Key, Channel = $"{each.Channel}", each.Scaling.Scale, each.Scaling.Zero, each.Date }),
        Directions = jogs.Select(jog => new { End = jog.Side, jog.Passed, jog.Verdict, jog.CommandedMm, jog.MovedMm, jog.StressChangeMpa }),
    };

    public void Print(TextWriter output)
    {
        foreach (var jog in jogs)
        {
            output.WriteLine($"{(jog.Passed ? "Passed" : "NOT PASSED")}: {jog.Verdict}.");
            output.WriteLine($"  The {jog.Side} ram was told to go {jog.CommandedMm:G3} mm and went {jog.MovedMm:G3} mm; "
                + $"the engineering stress changed by {jog.StressChangeMpa:+0.00;-0.00} MPa.");
        }

        if (guide.Measured.Count > 0)
            output.WriteLine(file is null ? "Not saved: with --connect, name a file with --output." : $"Saved in {file}");
        foreach (var each in guide.Measured)
            output.WriteLine($"  {each.Kind.Key}: scale = {each.Scaling.Scale:G6}, zero = {each.Scaling.Zero:G6}");
    }
}
