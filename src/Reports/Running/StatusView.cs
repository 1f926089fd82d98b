using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Runtime.Edits;
using Stressloop.Runtime.Loop;
using Stressloop.Runtime.Remote;
using static Stressloop.Reports.Running.RunView;

namespace Stressloop.Reports.Running;

/// <summary>A running controller in words. Its first figures are the ones that the operator's page shows.</summary>
public static class StatusView
{
    public static string Describe(ControllerStatus now) => Rows([
        ("State", now.Fault is { } fault ? Tripped(fault) : now.State.Name()),
        ("Not ready", $"{now.Obstacle?.Name()}. {now.Obstacle?.Advice()}", now.Obstacle is not null && now.Obstacle != now.Fault),
        ("Reference", "lost; say where the rams are with `stressloop ctl reference`", now.NeedsReference),
        .. WarningRows(now.Warnings),
        ("Last stroke", now.LastStroke switch { Ending.Finished => "complete", Ending.Stopped => "stopped early", Ending.Tripped => "tripped", _ => null }),
        ("Specimen", $"{now.SpecimenId ?? "without an id"}, {(now.SpecimenUsed ? "used" : "new")}", now.SpecimenId is not null || now.SpecimenUsed),
        ("Stress", $"{now.RecipeStressMpa:0.0;-0.0} MPa {Measure(now)}{(now.RecipeTargetMpa is { } target ? $"; target {target:F1} MPa {Measure(now)}" : "")}"),
        ("Force", $"{now.ForceKn:0.00;-0.00} kN", now.ForceKn is not null),
        ("Strain", $"{now.Strain:F3} true plastic", now.Strain != 0),
        ("Temperature", $"{now.ValueOf(Accessory.Temperature):F0} °C", now.ValueOf(Accessory.Temperature) is not null),
        ("Load cells", $"{Pair(now.StressMpa, "F3")} MPa engineering"),
        ("Position", $"{Pair(now.PositionMm, "F3")} mm"),
        ("Velocity", $"{Pair(now.VelocityMmS, "F3")} mm/s"),
        ("Config", $"{now.ConfigPath}, revision {now.Revision}{(now.Simulated ? ", simulated" : "")}{(now.Certified ? "" : "; NOT CERTIFIED")}"),
        ("Calibration", now.Calibration),
        ("Gain", $"{Pair(now.GainMmSPerMpa, "G4")} mm/s per MPa"),
        ("Cycles", $"{now.Cycles} in {now.UptimeS:F1} s; {now.Overruns} missed"),
        ("Wake-up lateness", Spread(now.LatencyUs)),
        ("Change", now.Change is null ? null : now.Change == Change.Checking ? "being checked; a start must wait" : "NOT TAKEN; a start needs --force"),
        ("Last result", now.LastResult),
        ("Last edit", $"{now.LastEdit?.Time:HH:mm:ss} {now.LastEdit}", now.LastEdit is not null)]);

    private static string Measure(ControllerStatus now) => StressText.Measure(now.TrueStress);
}
