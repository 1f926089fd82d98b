using System.Text.Json;
using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Recording;

namespace Stressloop.Reports.Running;

/// <summary>One row for each cycle. A reading is blank where the read failed.</summary>
public sealed class CycleCsv(string path) : IDisposable
{
    private static readonly (string Heading, Func<CycleRecord, object?> Value)[] Columns =
    [
        ("time_s", c => c.TimeNs / 1e9),
        ("cycle", c => c.Index),
        ("state", c => c.State.Name()),
        ("fault", c => c.Fault == Fault.None ? null : c.Fault.Name()),
        ("target_mpa", c => double.IsFinite(c.TargetMpa) ? c.TargetMpa : null),
        ("stress_left_mpa", c => IfRead(c, c.StressMpa.Left)),
        ("stress_right_mpa", c => IfRead(c, c.StressMpa.Right)),
        ("velocity_left_mm_s", c => c.VelocityMmS.Left),
        ("velocity_right_mm_s", c => c.VelocityMmS.Right),
        ("position_left_mm", c => IfRead(c, c.PositionMm.Left)),
        ("position_right_mm", c => IfRead(c, c.PositionMm.Right)),
        ("gain_left_mm_s_per_mpa", c => c.GainMmSPerMpa.Left),
        ("gain_right_mm_s_per_mpa", c => c.GainMmSPerMpa.Right),
        ("step", c => c.Step + 1),
        ("strain", c => c.Strain),
        ("measure_per_reading", c => c.MeasurePerReading),
        ("enable", c => c.Enable),
        ("stop_circuit_closed", c => IfRead(c, c.StopCircuitClosed)),
        ("drives_ready", c => IfRead(c, c.DrivesReady)),
        ("sample_counter", c => IfRead(c, c.SampleCounter)),
        ("read", c => Spell(c.ReadStatus)),
        ("write_before", c => Spell(c.WriteStatus)),
        ("buttons", c => c.Buttons == Buttons.None ? null : Spell(c.Buttons)),
        ("revision", c => c.Revision),
        ("missed_before", c => c.MissedCycles),
        ("latency_us", c => c.LateNs / 1e3),
        ("compute_us", c => c.ComputeNs / 1e3),
        ("cycle_us", c => c.BusyNs / 1e3),
        .. Accessories.All.ToArray().Select(ColumnOf),
        ("set_aside", c => c.SetAside == SetAside.None ? null : Spell(c.SetAside)),
        ("sample_age_us", c => IfRead(c, c.AgeNs / 1e3)),
    ];

    private readonly CsvWriter writer = new(path, Columns.Select(column => column.Heading));

    public void Add(CycleRecord cycle) => writer.Row(Columns.Select(column => column.Value(cycle)));

    public void Dispose() => writer.Dispose();

    private static object? IfRead(CycleRecord cycle, object value) => cycle.ReadStatus == RigStatus.Ok ? value : null;

    private static (string, Func<CycleRecord, object?>) ColumnOf(Accessory accessory) =>
        (accessory.Info().Key.Value, cycle => cycle.Accessories[accessory] is { } value && double.IsFinite(value) ? value : null);

    private static string Spell(Enum value) => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());
}
