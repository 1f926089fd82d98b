using System.CommandLine;
using Stressloop.Cli.Commissioning;
using Stressloop.Commissioning;
using Stressloop.Config;
using Stressloop.Hal;
using Stressloop.Setup;
using Stressloop.Setup.Tables;

namespace Stressloop.Cli.Starting;

/// <summary><c>stressloop init</c>: a commented config from a few answers or options.</summary>
internal sealed class InitCommand : ICliCommand
{
    private readonly Argument<string> file =
        new("FILE") { Description = "The config to write; it must be new.", DefaultValueFactory = _ => "rig.toml" };
    private readonly Option<double?> length = Options.Number("--length-mm", "The specimen's length, in mm.", 0.01, 1e6);
    private readonly Option<double?> area = Options.Number("--area-mm2", "Its cross-section, in mm².", 1e-4, 1e8);
    private readonly Option<double?> modulus = Options.Number("--modulus-mpa", "Its elastic modulus, in MPa.", 1e-3, 1e7);
    private readonly Option<double?> density = Options.Number("--density-kg-m3", "Its density, in kg/m³.", 1, 1e9);
    private readonly Option<string> material =
        new("--material") { Description = "For a metal, the file from `stressloop fit --out`.", HelpName = "file" };
    private readonly Option<Metal?> metal = Choice.Of<Metal>("--metal", "The metal's family, for a typical modulus and density.");
    private readonly Option<double?> slope = Options.Number("--slope-per-s", "A linear material's slope, in 1/s; 0 is elastic.", -1e7, 1e7);
    private readonly Option<double?> target = Options.Number("--target-mpa", "The stress to hold, in MPa: true for a metal, otherwise engineering.", 1e-3, 1e5);
    private readonly Option<double?> rate = Options.Number("--rate-per-s", "Or a constant strain rate for the metal, in 1/s.", 1e-9, 1e4);
    private readonly Option<double?> strain = Options.Number("--until-strain", "The true strain to form the metal to.", 1e-3, 5);
    private readonly Option<double?> gap = Options.Number("--gap-mm", "The free travel before the metal is touched, in mm.", 0.2, 1e4);
    private readonly Option<DrivenEnds?> driven = Choice.Of<DrivenEnds>("--driven", "The ends that have a ram: left, right or both.");
    private readonly Option<double?> period = Options.Number("--period-us", "The cycle time, in µs.", 20, 1e6);
    private readonly Option<double?> stressLimit =
        Options.Number("--max-stress-mpa", "The most engineering stress (force over initial area), in MPa.", 1e-3, 1e9);
    private readonly Option<double?> velocityLimit =
        Options.Number("--max-velocity-mm-s", "The fastest that a ram may move, in mm/s.", 1e-6, 1e9);
    private readonly Option<double?> stroke = Options.Number("--stroke-mm", "The furthest that a ram may travel, in mm.", 1e-6, 1e9);
    private readonly Option<string> connect =
        new("--connect") { Description = "The press's address, as modbus-tcp://HOST:PORT.", HelpName = "url" };
    private readonly Option<string?> ethercat = RigTool.EtherCatOption("Or the network interface of its EtherCAT slaves, which are then bound to signals.");
    private readonly Option<string> machine =
        new("--machine") { Description = "The file from `stressloop commission`, which gives the press.", HelpName = "file" };

    private readonly Option<bool> defaults = new("--defaults") { Description = "Ask nothing. Implied when the input is not a terminal." };
    private readonly Option<bool> ask = new("--ask") { Description = "Ask even when the input is not a terminal." };

    public InitCommand() => material.Validators.Add(result =>
    {
        if (result.Tokens is [var path] && !File.Exists(path.Value))
            result.AddError($"{path.Value}: no such file");
    });

    public Command Build()
    {
        var command = new Command("init", "Write a commented config. In a terminal it asks for whatever no option gives.")
        {
            file, length, area, modulus, density, material, metal, slope, target, rate, strain, gap, driven, period, stressLimit,
            velocityLimit, stroke, connect, ethercat, machine, defaults, ask,
        };
        command.SetAction(Run);
        return command;
    }

    private static string MaterialIn(string path)
    {
        string text = TextFile.Read(path, ConfigFile.MaxBytes);
        return ConfigFile.HasKey(text, "material") && !ConfigFile.HasKey(text, "format")
            ? text
            : throw new InputException(
                $"{path}: is not a file of [material] and [uncertainty] alone; make one with `stressloop fit --out`");
    }

    private static void Describe(StarterConfig starter, IReadOnlyList<string> reasons)
    {
        string kept = starter.RatePerS is { } ratePerS ? $"a strain rate of {ratePerS}/s" : $"a true stress of {starter.TargetMpa} MPa";
        Console.WriteLine($"The stroke keeps {kept} up to a strain of {starter.UntilStrain}. Its limits are "
            + $"{starter.StressLimitMpa * starter.AreaMm2 / 1000:G3} kN, {starter.VelocityLimitMmS} mm/s and {starter.StrokeMm} mm; "
            + "check that the press allows them.");
        if (starter.ModulusRemark is { } remark)
            Console.WriteLine(remark);
        if (reasons.Count > 0)
            Console.WriteLine($"It is NOT certified as it stands:\n  {string.Join("\n  ", reasons)}");
    }

    /// <summary>The config with what follows from its material, and why its stroke is not certified.</summary>
    private static (StarterConfig Config, IReadOnlyList<string> Reasons) Complete(StarterConfig starter, StrokeWishes wishes, string path)
    {
        try
        {
            var completed = starter.IsMetal ? WaitingLine.While("Looking for a stroke that passes", new FirstStroke(starter, wishes).Plan) : (starter, []);
            RigConfig.Parse(completed.Item1.ToToml(), path);
            return completed;
        }
        catch (InputException e) when (e.Problems.Count > 0)
        {
            var problems = e.Problems.Select(problem => PlainText.OneLine($"  {problem.Key}: {problem.Message}"));
            throw new InputException(string.Join('\n', ["These answers make no valid config, so nothing was written:", .. problems]), e);
        }
    }

    private int Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(file);
        if (path.Length == 0 || path.StartsWith("--", StringComparison.Ordinal))
            throw new InputException($"`{path}` is neither a file's name nor an option of init; add --help to see them");
        if (Path.Exists(path))
            throw new InputException($"{path}: exists already, and init never overwrites; name a new file");
        if (parsed.GetValue(target) is not null && parsed.GetValue(rate) is not null)
            throw new InputException($"{rate.Name}: a stroke keeps either a rate or the stress of {target.Name}; leave one of them out");
        if (parsed.GetValue(machine) is not null
            && new Option[] { driven, period, connect, ethercat }.FirstOrDefault(each => parsed.GetResult(each) is not null) is { } known)
            throw new InputException($"{known.Name}: comes from the file of {machine.Name}; leave it out");
        if (parsed.GetValue(connect) is not null && parsed.GetValue(ethercat) is not null)
            throw new InputException($"{ethercat.Name}: a press has either that or the address of {connect.Name}; leave one of them out");
        var survey = parsed.GetValue(ethercat) is { } adapter ? RigTool.Survey(adapter, timed: false) : null;
        bool asks = parsed.GetValue(ask) || !(parsed.GetValue(defaults) || Console.IsInputRedirected);
        var (starter, wishes) = Ask(new Interview(parsed, asks), parsed);
        Option[] unused = starter.IsMetal ? [slope] : [strain, gap, metal, rate];
        if (unused.FirstOrDefault(option => parsed.GetResult(option) is not null) is { } stray)
            throw new InputException(
                $"{stray.Name}: has no meaning {(starter.IsMetal ? "with" : "without")} {material.Name}; leave it out");

        (starter, var reasons) = Complete(starter with { IsOnEtherCat = survey is not null }, wishes, path);
        var hal = survey is null ? null : new StarterHal(parsed.GetValue(ethercat)!, survey.Slaves, starter.Driven, starter.VelocityLimitMmS);
        starter = starter with { HalTables = hal?.ToToml(Path.ChangeExtension(Path.GetFileName(path), ".calibration.toml")) };
        if (starter.Machine is { } press)
            starter = starter with { Machine = Path.GetRelativePath(Path.GetDirectoryName(Path.GetFullPath(path))!, press) };
        TextFile.WriteAtomically(path, starter.ToToml());
        if (starter.IsMetal)
            Describe(starter, reasons);
        Console.WriteLine(PlainText.OneLine($"Wrote {path}. Next: stressloop design {path}"));
        if (hal is not null)
            Console.WriteLine("Its channels and scales are guesses. Check them against the wiring, and run `stressloop calibrate` first.");
        foreach (string signal in hal?.Missing ?? [])
            Console.WriteLine($"No known slave can carry {signal}. Bind it yourself; `stressloop probe --ethercat` lists each slave's objects.");
        if (starter.Machine is null)
            Console.WriteLine("Its [rig] is an example. Before a real stroke, measure the press with `stressloop commission`.");
        return ExitCode.Success;
    }

    private (StarterConfig Starter, StrokeWishes Wishes) Ask(Interview interview, ParseResult parsed)
    {
        const string Derived = "from the material";
        var usual = new StarterConfig();
        var starter = usual with { LengthMm = interview.Number(length, usual.LengthMm), AreaMm2 = interview.Number(area, usual.AreaMm2) };
        double? modulusMpa = interview.Answer(modulus, $"{usual.ModulusMpa}, or {Derived}");
        double? densityKgM3 = interview.Answer(density, $"{usual.DensityKgM3}, or {Derived}");
        starter = starter with
        {
            ModulusMpa = modulusMpa ?? usual.ModulusMpa,
            DensityKgM3 = densityKgM3 ?? usual.DensityKgM3,
            MaterialTables = interview.Answer(material, "none") is { } tables ? MaterialIn(tables) : null,
        };
        double? Answer(Option<double?> option, double ifLinear) => interview.Answer(option, starter.IsMetal ? Derived : ifLinear);

        double? untilStrain = starter.IsMetal ? interview.Answer(strain, Derived) : null;
        starter = starter.IsMetal
            ? starter with { GapMm = interview.Number(gap, usual.GapMm) }
            : starter with { SlopePerS = interview.Number(slope, usual.SlopePerS) };
        double? ratePerS = parsed.GetValue(rate), targetMpa = ratePerS is null ? Answer(target, usual.TargetMpa) : null;
        starter = starter with { TargetMpa = targetMpa ?? usual.TargetMpa };
        starter = parsed.GetValue(machine) is { } press
            ? starter with { Machine = Path.GetFullPath(MachineFile.Load(press).Path) }
            : starter with
            {
                Driven = interview.Answer(driven, "left") ?? usual.Driven,
                PeriodUs = (int)Math.Round(interview.Number(period, usual.PeriodUs)),
            };
        double? stressLimitMpa = Answer(stressLimit, starter.UsualStressLimitMpa), velocityMmS = Answer(velocityLimit, usual.VelocityLimitMmS);
        starter = starter with
        {
            StressLimitMpa = stressLimitMpa,
            VelocityLimitMmS = velocityMmS ?? usual.VelocityLimitMmS,
            StrokeMm = Answer(stroke, starter.UsualStrokeMm),
            Url = starter.Machine is null && parsed.GetValue(ethercat) is null ? interview.Answer(connect, "simulated") : null,
        };
        return (starter, new StrokeWishes(parsed.GetValue(metal), modulusMpa, densityKgM3, targetMpa, ratePerS, untilStrain, velocityMmS));
    }
}
