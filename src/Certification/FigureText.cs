using System.Globalization;
using Stressloop.Design.Loop;
using Stressloop.Hal;
using Stressloop.Plant;

namespace Stressloop.Certification;

/// <summary>Spells a certificate's figures, the same way in the terminal, the log and the commissioning record.</summary>
public static class FigureText
{
    /// <summary>To a number of significant digits, without an exponent unless it is extreme.</summary>
    public static string Number(double value, int digits = 3) =>
        double.IsFinite(value)
            ? double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture).ToString(CultureInfo.InvariantCulture)
            : "unknown";

    public static string Rate(double perS) => double.IsFinite(perS) ? $"{(perS > 0 ? "+" : "")}{Number(perS)}/s" : "unknown";

    public static string Pair(Ends ends, int digits = 5) => $"[{Number(ends.Left, digits)}, {Number(ends.Right, digits)}]";

    public static string Percent(double share) => $"{Number(100 * share, 9)} %";

    public static string Range(GainRange range, Bar bar, DrivenEnds driven)
    {
        int end = driven == DrivenEnds.Right ? 1 : 0;
        return $"{Number(range.Low)} to {Number(range.High)} mm/s per MPa "
            + $"(κ from {Number(bar.KappaOf(end, range.Low), 5)} to {Number(bar.KappaOf(end, range.High), 5)})";
    }

    public static string Specimen(WorstCase worst)
    {
        var (low, high) = (Number(worst.SlopePerS.Min()), Number(worst.SlopePerS.Max()));
        string spread = low == high ? "" : $" on average ({low} to {high} along it)";
        return $"slope {Number(worst.MeanSlopePerS)}/s{spread}, modulus {Number(worst.ModulusMpa, 4)} MPa";
    }

    public static string Rig(RigModel rig)
    {
        string frame = rig.Frame is { } f ? $"frame {Number(f.StiffnessKnMm)} kN/mm with {Number(f.DampingKnSM)} kN s/m" : "rigid frame";
        string cycles = rig.DelayCycles == 1 ? "cycle" : "cycles";
        return $"delay {Number(rig.DelayCycles)} {cycles}, actuator lag {Number(rig.ActuatorLagMs)} ms, sensor lag {Number(rig.SensorLagMs)} ms, {frame}"
            + (rig.Drive is { } drive ? Drive(drive) : "");
    }

    private static string Drive(Drive drive) =>
        (drive.FrequencyHz > 0 ? $", drive {Number(drive.FrequencyHz)} Hz" : "")
        + (drive.PositionLoopPerS > 0 ? $", position loop {Number(drive.PositionLoopPerS)}/s" : "")
        + (drive.Ram is { } ram ? $", ram {Number(ram.MassKg)} kg on {Number(ram.DriveStiffnessKnMm)} kN/mm" : "");
}
