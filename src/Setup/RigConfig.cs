using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Controller.Plans;
using Stressloop.Design.Forming.Hits;
using Stressloop.Hal;
using Stressloop.Plant;
using Stressloop.Plant.Forming;
using Stressloop.Setup.Tables;
using Stressloop.Setup.Tables.Materials;

namespace Stressloop.Setup;

/// <summary>A rig's config file, validated completely. Each table is declared in its own file under <c>Tables</c>.</summary>
public sealed record RigConfig
{
    private static readonly Key<int> Format = Key.Required("format", Config.Shape.Whole(1, 1), "The layout's version.", "1");

    public static TableShape<RigConfig> Shape { get; } = Config.Shape.Table(
        [
            Format, MachineFile.Root, SpecimenTable.Root, MaterialTable.Root, UncertaintyTable.Root, ControlTable.Root, RigTable.Root,
            LimitsTable.Root, RecipeTable.Root, ExtensometerTable.Root, TemperatureTable.Root, TolerancesTable.Root, SafetyTable.Root,
            RuntimeTable.Root, HalTable.Root, SimulationTable.Root, PressTable.Root,
        ],
        root => new RigConfig
        {
            Path = root.File,
            Specimen = root.Get(SpecimenTable.Root).Bar,
            Label = root.Get(SpecimenTable.Root).Label,
            Material = ImpliedDefaults.Material(root),
            Machine = root.Get(MachineFile.Root),
            Uncertainty = root.Get(UncertaintyTable.Root),
            Control = ImpliedDefaults.Control(root),
            Rig = root.Get(RigTable.Root),
            Limits = MachineFile.LimitsOf(root) ?? Limits.None,
            Recipe = RecipeTable.Read(root),
            Extensometer = ExtensometerTable.Read(root),
            Temperature = TemperatureTable.Read(root),
            ResultTolerances = root.Get(TolerancesTable.Root),
            Safety = root.Get(SafetyTable.Root),
            Runtime = root.Get(RuntimeTable.Root),
            Hal = root.Get(HalTable.Root),
            Simulation = root.Get(SimulationTable.Root),
            Press = root.Get(PressTable.Root).On(root.Get(SpecimenTable.Root).Bar.AreaMm2),
        },
        [
            .. SpecimenTable.Rules, .. ImpliedDefaults.Rules, .. ExtensometerTable.Rules, .. TemperatureTable.Rules,
            .. UncertaintyTable.Rules, .. ControlTable.Rules, .. LimitsTable.Rules, .. RecipeTable.Rules,
            .. SafetyTable.Rules, .. RuntimeTable.Rules, .. HalTable.Rules, .. SimulationTable.Rules, .. PressTable.Rules, .. MachineFile.Rules,
        ]);

    /// <summary>The file's name as the user gave it.</summary>
    public required string Path { get; init; }

    /// <summary>The text that was validated, which the file itself may no longer hold.</summary>
    public string Text { get; private init; } = "";

    /// <summary>Null when the rig was typed in.</summary>
    public MachineFile? Machine { get; init; }

    public required Bar Specimen { get; init; }

    public required SpecimenLabel Label { get; init; }

    public required MaterialSettings Material { get; init; }

    /// <summary>Null when the material is known exactly.</summary>
    public required UncertaintySettings? Uncertainty { get; init; }

    public required ControlSettings Control { get; init; }

    /// <summary>Null for ideal ends.</summary>
    public required RigSettings? Rig { get; init; }

    public required Limits Limits { get; init; }

    /// <summary>Null to hold the target until stopped.</summary>
    public required RecipeSettings? Recipe { get; init; }

    /// <summary>Null if strain is estimated from the rams' travel.</summary>
    public required Extensometer? Extensometer { get; init; }

    /// <summary>Null if no temperature is watched.</summary>
    public required TemperatureSettings? Temperature { get; init; }

    public bool Quenches => Recipe?.Steps?.Any(step => step.Kind == StepKind.Quench) == true;

    /// <summary>Null for the defaults.</summary>
    public ToleranceSettings? ResultTolerances { get; init; }

    public required SafetySettings Safety { get; init; }

    public required RuntimeSettings Runtime { get; init; }

    /// <summary>Null for the simulated press.</summary>
    public required HalSettings? Hal { get; init; }

    public required SimulationSettings Simulation { get; init; }

    public required PressSettings Press { get; init; }

    /// <summary>What earlier hits on this machine have shown. It is no part of the file.</summary>
    public IReadOnlyList<HitLesson> Lessons { get; init; } = [];

    /// <summary>The temperature at which the specimen is to be worked, if the file says.</summary>
    public double? TestTemperatureC => Label.TemperatureC ?? Material.TemperatureC;

    public bool Soaks => Recipe?.Steps?.Any(step => step.Kind == StepKind.Soak) ?? false;

    public DrivenEnds Driven => Rig?.Model.Driven ?? DrivenEnds.Both;

    /// <summary>The rig that a sampled loop runs on: the configured one, or one that only samples and holds.</summary>
    public RigModel RigAsDeployed => Rig?.Model ?? new RigModel(DrivenEnds.Both, 0, 0, 0, null);

    /// <summary>How far the real rig may be from <see cref="RigAsDeployed"/>.</summary>
    public RigTolerance Tolerance => Rig?.Tolerance ?? new();

    /// <summary>A linear specimen's deviation of stress at the start: the one that is given, or else the press's offset.</summary>
    public Profile InitialStressMpa =>
        Simulation.HasInitialDeviation ? Simulation.InitialStressMpa : new(Press.StartOffset * Control.TargetStressMpa, 0);

    /// <summary>The rig of the simulated press.</summary>
    public RigModel SimulatedRig => Press.Model ?? RigAsDeployed;

    /// <summary>The area that a stress from the devices stands for. Nobody tells them of another specimen.</summary>
    public double StressAreaMm2 => Machine?.Measured.StressAreaMm2 ?? Specimen.AreaMm2;

    /// <summary>The reading up to which the machine was measured; infinity for a rig that was typed in.</summary>
    public double MeasuredUpToMpa => 1e3 * Machine?.Measured.UpToKn / Specimen.AreaMm2 ?? double.PositiveInfinity;

    /// <exception cref="InputException">The file cannot be read, or has problems.</exception>
    public static RigConfig Load(string path) => Parse(TextFile.Read(path, ConfigFile.MaxBytes), path);

    /// <exception cref="InputException">The text has problems.</exception>
    public static RigConfig Parse(string text, string path) => ConfigFile.Parse(text, path, Shape, MachineFile.Include) with { Text = text };
}
