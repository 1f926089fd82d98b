using Stressloop.Plant;

namespace Stressloop.Bench.Commissioning;

/// <summary>Commissions the hydraulic example behind PLCs of several scans, and forms hot steel through each.</summary>
internal sealed class PlcBenchmark : IBenchmark
{
    private const double RealGain = 1.15, Jitter = 0.05;

    private static readonly (int PeriodUs, double ScanMs, bool HasImage)[] Usual =
    [
        (1000, 0.83, false), (2000, 1.03, true), (2500, 2.03, true), (4000, 3.01, true), (4000, 4.6, false), (6000, 5.03, true), (10_000, 3.97, true),
        (11_500, 9.97, true), (20_000, 15.1, false),
    ];

    public string Name => "plc";

    public string Summary => "Commissioning and a stroke behind a PLC that scans by its own clock: plc [PERIOD_US SCAN_US]";

    public bool Run(string[] arguments)
    {
        Console.WriteLine(
            $"{"Period (ms)",11}{"scan (ms)",11}{"image",7}{"found (ms)",12}{"gain off (%)",14}{"delay (cycles)",16}"
            + $"{"on the press (s)",18}  RMS error (%)");
        var cases = arguments.Length > 0 ? [(arguments.Number(0, 4000), arguments.Number(1, 3000) / 1e3, true)] : Usual;
        return cases.Select(each => Row(each.PeriodUs, new PlcScan(each.ScanMs / 1e3) { HasImage = each.HasImage, Jitter = Jitter }))
            .ToList().TrueForAll(met => met);
    }

    private static bool Row(int periodUs, PlcScan scan)
    {
        var (found, stroke) = PlcCase.Run(periodUs, scan);
        double? gainOff = (found?.Rig.Drive!.VelocityGain.Left / RealGain) - 1;
        Console.WriteLine(
            $"{periodUs / 1e3,11}{1e3 * scan.PeriodS,11:0.00}{(scan.HasImage ? "yes" : "no"),7}{1e3 * found?.Timing!.ScanS,12:0.00}{100 * gainOff,14:0.0}"
            + $"{$"{found?.Rig.DelayCycles} ± {found?.Tolerance.DelayCycles}",16}{found?.PressTimeS,18:0}  "
            + $"{stroke.Refusal ?? stroke.Harm ?? $"{stroke.ErrorPercent:0.00}"}");
        return stroke is { Refusal: null, Harm: null } && Math.Abs(gainOff!.Value) <= found!.Tolerance.VelocityGain;
    }
}
