using System.Globalization;
using Stressloop.Config;
using Stressloop.Controller;

namespace Stressloop.Setup.Tables;

/// <summary>The circumstances of a measurement.</summary>
/// <param name="Date">When, in UTC.</param>
/// <param name="IsRehearsal">Whether the press was the simulated one.</param>
/// <param name="UpToKn">The highest force.</param>
/// <param name="NoiseKn">The load cell's standard deviation at rest.</param>
public sealed record Circumstances(DateTime Date, bool IsRehearsal, double UpToKn, double NoiseKn)
{
    /// <summary>The area by which the devices divide the force if they send a stress; null in a file that does not say.</summary>
    public double? StressAreaMm2 { get; init; }

    /// <summary>On a sliding ram; 0 in a file that does not say.</summary>
    public double FrictionN { get; init; }
}

/// <summary>What no command may exceed on a machine, whatever the specimen.</summary>
public sealed record MachineLimits(double ForceKn, double VelocityMmS, double AccelerationMmS2, double StrokeMm)
{
    /// <summary>The stricter of these and a config's own, on a specimen of this area.</summary>
    public Limits And(Limits own, double areaMm2) => new(
        Math.Min(own.StressMpa, 1e3 * ForceKn / areaMm2),
        Math.Min(own.VelocityMmS, VelocityMmS),
        Math.Min(own.AccelerationMmS2, AccelerationMmS2),
        Math.Min(own.StrokeMm, StrokeMm));
}

/// <summary>
/// The file that <c>commission</c> writes. Its rig, devices, trips and simulated press reach a config as if they stood in it; the rest is here.
/// </summary>
public sealed record MachineFile(string Path, Circumstances Measured, int PeriodUs, MachineLimits Limits, Calibration Calibration)
{
    private const int Version = 2;

    private static readonly Key<int> Format = Key.Required("machine_format", Config.Shape.Whole(1, Version), "The layout's version.", "2");

    private static readonly Key<DateTime> Date = Key.Required("date", Calibration.DateShape, "When the press was measured.", "\"2027-01-31T08:00:00Z\"");

    private static readonly Key<bool> Rehearsal = Key.WithDefault(
        "rehearsal", Config.Shape.Flag, false, "Whether it was the simulated press. Such a file is refused on devices.");

    private static readonly Key<double> UpTo = Key.Required(
        "up_to_kn", Config.Shape.Above(0, 1e7), "The highest force of the measurement. A recipe that needs more is refused.", "14");

    private static readonly Key<double> Noise = Key.Required(
        "noise_kn", Config.Shape.Number(0, 1e7), "The standard deviation of the load cell's reading at rest.", "0.02");

    private static readonly Key<double> Friction = Key.WithDefault(
        "friction_n", Config.Shape.Number(0, 1e12), 0, "The friction on a sliding ram, for simulated steps only.");

    private static readonly Key<double?> StressArea = Key.OptionalValue(
        "stress_area_mm2",
        Config.Shape.Above(0, 1e9),
        "The area by which a device that sends a stress divides the force: the dummy's. Absent: the config's.",
        "78.54");

    private static readonly Key<Circumstances> MeasuredTable = Key.Required(
        "measured",
        Config.Shape.Table(
            [Date, Rehearsal, UpTo, Noise, Friction, StressArea],
            t => new Circumstances(t.Get(Date), t.Get(Rehearsal), t.Get(UpTo), t.Get(Noise))
            {
                StressAreaMm2 = t.Get(StressArea),
                FrictionN = t.Get(Friction),
            }),
        "The circumstances of the measurement.");

    private static readonly Key<int> Period = Key.Required(
        "period_us", ControlTable.PeriodShape, "The cycle time of every config on this machine.", "1000");

    private static readonly Key<int> Control = Key.Required("control", Config.Shape.Table([Period], t => t.Get(Period)), "The cycle.");

    private static readonly Key<double> Force = Key.Required("force_kn", Config.Shape.Above(0, 1e12), "Largest force.", "16");

    private static readonly Key<MachineLimits> LimitsKey = Key.Required(
        "limits",
        Config.Shape.Table(
            [Force, LimitsTable.Velocity, LimitsTable.Acceleration, LimitsTable.Stroke],
            t => new MachineLimits(t.Get(Force), t.Get(LimitsTable.Velocity), t.Get(LimitsTable.Acceleration), t.Get(LimitsTable.Stroke))),
        "What no command may exceed. A config's own limits can only be stricter.");

    private static readonly Key<RigSettings> Rig = Key.Required("rig", RigTable.Keys, "The press as it was measured.");

    private static readonly Key<Calibration?> CalibrationKey = Key.Optional(
        "calibration", Calibration.SignalsShape, "The scales and zeros that were in force, with the load cells' zero from the measurement.");

    public static TableShape<MachineFile> Shape { get; } = Config.Shape.Table(
        [Format, MeasuredTable, Control, LimitsKey, Rig, SafetyTable.Root, HalTable.Root, CalibrationKey, PressTable.Root],
        t => new MachineFile(t.File, t.Get(MeasuredTable), t.Get(Control), t.Get(LimitsKey), t.Get(CalibrationKey) ?? Calibration.None),
        HasItsBound);

    /// <summary>The key by which a config names its machine.</summary>
    public static Key<MachineFile?> Root { get; } = Key.Optional(
        "machine",
        Config.Shape.FilePath.Select(Load),
        "The file from `commission`. It gives [rig], [hal], the cycle and limits; keys of [safety] and [press] given here replace its own.",
        "\"machine.toml\"");

    /// <summary>The text that was validated, which the file itself may no longer hold.</summary>
    public string Text { get; private init; } = "";

    internal static Include Include { get; } = new(Root, ["rig", "hal"], ["control", "safety", "press"]);

    /// <summary>Rules that relate the machine to the config; they see the whole file.</summary>
    internal static IEnumerable<Action<Table>> Rules => [SameCycle];

    /// <exception cref="InputException">The file cannot be read, or has problems.</exception>
    public static MachineFile Load(string path)
    {
        string text = TextFile.Read(path, ConfigFile.MaxBytes);
        return ConfigFile.Parse(text, path, Shape) with { Text = text };
    }

    /// <summary>The part of a file that a measurement decides. Tables copied from the config may follow it.</summary>
    public static string Head(Circumstances measured, int periodUs, MachineLimits limits) => string.Create(CultureInfo.InvariantCulture, $"""
        # Written by `stressloop commission`. A config takes it with {Root.Name} = "FILE". After any change to the press, commission it again.
        {Format.Name} = {Version}

        [{MeasuredTable.Name}]
        {Date.Name} = {Calibration.Write(measured.Date)}
        {Rehearsal.Name} = {(measured.IsRehearsal ? "true" : "false")}
        {UpTo.Name} = {measured.UpToKn:R}
        {Noise.Name} = {measured.NoiseKn:G3}
        {Friction.Name} = {measured.FrictionN:G3}
        {StressArea.Name} = {measured.StressAreaMm2:R}

        [{Control.Name}]
        {Period.Name} = {periodUs}

        [{LimitsKey.Name}]
        {Force.Name} = {limits.ForceKn:G12}
        {LimitsTable.Velocity.Name} = {limits.VelocityMmS:R}
        {LimitsTable.Acceleration.Name} = {limits.AccelerationMmS2:R}
        {LimitsTable.Stroke.Name} = {limits.StrokeMm:R}

        """);

    /// <summary>A config's limits with its machine's; null if it has neither.</summary>
    internal static Limits? LimitsOf(Table root)
    {
        if (root.Get(Root) is not { } machine)
            return root.Get(LimitsTable.Root);

        // Without a material no design can tell how much force a recipe needs, so the limit keeps it within what was measured.
        double forceKn = root.Has(MaterialTable.Root) ? machine.Limits.ForceKn : Math.Min(machine.Limits.ForceKn, machine.Measured.UpToKn);
        return (machine.Limits with { ForceKn = forceKn })
            .And(root.Get(LimitsTable.Root) ?? Controller.Limits.None, root.Get(SpecimenTable.Root).Bar.AreaMm2);
    }

    private static void HasItsBound(Table t)
    {
        if (t.Get(Rig).Tolerance.Unexplained is null)
            t.Refuse(Rig, "has no `unexplained_percent`, so the file is cut short or no measurement; commission the press again");
    }

    private static void SameCycle(Table root)
    {
        if (root.Get(Root) is { } machine && root.Get(ControlTable.Root).PeriodUs != machine.PeriodUs)
        {
            root.Refuse(
                "control.period_us",
                $"is not the {machine.PeriodUs} at which the machine was measured, and its delay counts in cycles; "
                + "remove it, or commission the press at this period");
        }
    }
}
