using System.Globalization;
using System.Numerics;
using ScottPlot;
using Stressloop.Commissioning;
using Stressloop.Config;
using Stressloop.Hal;
using static Stressloop.Certification.FigureText;

namespace Stressloop.Reports.Commissioning;

/// <summary>What commissioning found: as rows for the terminal, and as the page that is filed with the machine.</summary>
public static class MachineRecord
{
    public static IEnumerable<(string Name, string Figure)> Rows(CommissionedPress press)
    {
        var (rig, drive) = (press.Rig, press.Rig.Drive!);
        string Each(Ends values) => rig.Driven switch
        {
            DrivenEnds.Left => Number(values.Left),
            DrivenEnds.Right => Number(values.Right),
            _ => $"{Number(values.Left)} left and {Number(values.Right)} right",
        };

        yield return ("Load cell", $"reads {Each(1e3 * press.ZeroKn)} N in free air, with {Number(1e3 * press.NoiseKn, 2)} N of noise");
        string back = drive.ReturnVelocityGain is { } gain ? $" when loading and {Each(gain)} when backing off" : "";
        yield return ("Velocity",
            $"{Each(drive.VelocityGain)} times the command{back}, null {Each(drive.NullMmS)} mm/s, dead band {Each(drive.DeadBandMmS)} mm/s");
        yield return ("Samples", press.Timing is not { } timing ? "not timed, since the rig has no sample counter"
            : $"a new one every {Number(1e3 * timing.ScanS)} ms, and up to {Number(1e3 * timing.LongestScanS)} ms old when it is read"
                + (press.AdvisedPeriodUs is { } us ? $". Some cycles get none; at control.period_us = {us} each would" : ""));
        string cycles = press.Tolerance.DelayCycles > 0 ? $"({rig.DelayCycles} ± {press.Tolerance.DelayCycles})" : $"{rig.DelayCycles}";
        yield return ("Reaction",
            $"{cycles} × {press.Config.Control.PeriodUs} µs of delay, then {Number(1e3 * rig.RamLagS(), 2)} ms until the ram follows");
        if (drive.FrequencyHz > 0)
        {
            yield return ("Drive", $"{Number(drive.FrequencyHz)} Hz with a damping ratio of {Number(drive.DampingRatio, 2)}"
                + (drive.PositionLoopPerS > 0 ? $", in a position loop of {Number(drive.PositionLoopPerS)}/s" : ""));
        }

        if (drive.Ram is { } ram)
        {
            yield return ("Ram",
                $"{Number(ram.MassKg)} kg on {Number(ram.DriveStiffnessKnMm)} kN/mm, which rings at {Number(press.ResonanceHz!.Value)} Hz on the dummy; "
                + $"position read at the {(ram.PositionAtMotor ? "motor" : "ram")}");
        }

        var (softest, stiffest) = (press.Stiffness.Min(each => each.StiffnessKnMm), press.Stiffness.Max(each => each.StiffnessKnMm));
        yield return ("Frame", $"{(softest < stiffest ? $"{Number(softest)} to " : "")}{Number(stiffest)} kN/mm, up to {Number(press.UpToKn)} kN");
        yield return ("Model", $"misses {Number(100 * press.Misfit, 2)} % of the response beyond the noise, at the median; the certificate allows for that");
        yield return ("Time", $"{Number(press.PressTimeS, 2)} s on the press, {Number(press.FitTimeS, 2)} s to fit");
    }

    public static HtmlPage Of(CommissionedPress press)
    {
        var main = press.Responses.MaxBy(curve => (curve.IsStrong, curve.LoadKn))!;
        string date = DateTime.UtcNow.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);
        return new HtmlPage($"Machine record: {Path.GetFileName(press.MachinePath)}")
            .Paragraph($"Measured {date} UTC on the dummy of {Path.GetFileName(press.Config.Path)}.")
            .Rows(Rows(press))
            .Heading("Measured against modelled response")
            .Paragraph("The force on the dummy for a command of 1 mm/s. Dots are measured, lines are the model. The dots may leave the line where "
                + "they sink into the grey noise. Friction damps a weak excitation more than a strong one; the certificate counts on neither.")
            .Figure("Size and phase of the response over frequency", [Size(press, main), Phase(main)])
            .Heading("What the model leaves unexplained")
            .Paragraph("The certificate holds for any response within this bound, in any phase.")
            .Figure("The bound over frequency", [Bound(press)], 260)
            .Heading("Stiffness curve")
            .Paragraph("The whole frame, without dummy and drive. Seating and backlash make it soft. The certificate covers all of this range.")
            .Figure("Stiffness over force", [Stiffness(press)], 280)
            .Heading("Machine file")
            .Code(TextFile.Read(press.MachinePath, ConfigFile.MaxBytes));
    }

    private static Plot Size(CommissionedPress press, ResponseCurve main)
    {
        var plot = OverFrequency("Size", "kN per mm/s");
        Logarithmic(plot.Axes.Left);
        var noise = plot.Line(Hertz(main), [.. main.Points.Select(point => Math.Log10(point.Error))], "noise and distortion");
        noise.Color = Colors.LightGray;
        var weak = press.Responses.First(curve => curve.LoadKn == main.LoadKn && !curve.IsStrong);
        foreach (var (curve, colour) in press.Responses.Where(curve => curve.IsStrong).Reverse().Append(weak).Zip(Chart.Colors))
        {
            var clear = curve with { Points = [.. curve.Points.Where(point => curve == main || point.Measured.Magnitude > 2 * point.Error)] };
            Compare(plot, clear, values => [.. values.Select(value => Math.Log10(value.Magnitude))], colour).LegendText =
                $"{Number(curve.LoadKn)} kN, {(curve.IsStrong ? "strong" : "weak")}";
        }

        plot.ShowLegend(Alignment.LowerLeft);
        return plot;
    }

    private static Plot Phase(ResponseCurve main)
    {
        var plot = OverFrequency($"Phase at {Number(main.LoadKn)} kN", "degrees");
        double[] model = new double[main.Points.Count];
        for (int i = 0; i < model.Length; i++)
            model[i] = i == 0 ? main.Points[0].Modelled.Phase : model[i - 1] + (main.Points[i].Modelled / main.Points[i - 1].Modelled).Phase;

        // A measured phase is only known up to whole turns, so it is drawn on the model's turn.
        Compare(plot, main, values =>
            [.. values.Select((value, i) => double.RadiansToDegrees(model[i] + (value / main.Points[i].Modelled).Phase))], Chart.Colors[0]);
        return plot;
    }

    private static ScottPlot.Plottables.Scatter Compare(Plot plot, ResponseCurve curve, Func<IEnumerable<Complex>, double[]> shown, Color colour)
    {
        plot.Line(Hertz(curve), shown(curve.Points.Select(point => point.Modelled))).Color = colour;
        var dots = plot.Add.ScatterPoints(Hertz(curve), shown(curve.Points.Select(point => point.Measured)), colour);
        dots.MarkerSize = 4;
        return dots;
    }

    private static Plot Bound(CommissionedPress press)
    {
        var (plot, bound) = (OverFrequency("Bound", "% of a spring's response"), press.Tolerance.Unexplained!);
        plot.Line([.. bound.UpToHz.Select(hz => Math.Log10(hz))], [.. bound.Share.Select(share => 100 * share)]).ConnectStyle = ConnectStyle.StepVertical;
        plot.Axes.SetLimitsY(0, 115 * bound.Share.Max());
        return plot;
    }

    private static Plot Stiffness(CommissionedPress press)
    {
        var plot = Chart.New("Frame", "force (kN)", "stiffness (kN/mm)");
        double[] stiffness = [press.Stiffness[0].StiffnessKnMm, .. press.Stiffness.Select(stretch => stretch.StiffnessKnMm)];
        plot.Line([0, .. press.Stiffness.Select(stretch => stretch.UpToKn)], stiffness).ConnectStyle = ConnectStyle.StepVertical;
        plot.Axes.SetLimits(0, press.UpToKn, 0, 1.15 * stiffness.Max());
        return plot;
    }

    private static double[] Hertz(ResponseCurve curve) => [.. curve.Points.Select(point => Math.Log10(point.Hz))];

    private static Plot OverFrequency(string title, string unit)
    {
        var plot = Chart.New(title, "frequency (Hz)", unit);
        Logarithmic(plot.Axes.Bottom);
        return plot;
    }

    private static void Logarithmic(IAxis axis) => axis.TickGenerator = new ScottPlot.TickGenerators.NumericAutomatic
    {
        IntegerTicksOnly = true,
        MinorTickGenerator = new ScottPlot.TickGenerators.LogMinorTickGenerator(),
        LabelFormatter = power => Number(Math.Pow(10, power)),
    };
}
