using System.CommandLine;
using Stressloop.Commissioning;
using Stressloop.Config;
using Stressloop.Hal;
using Stressloop.Setup;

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
    private readonly Option<double?> slope = Options.Number("--slope-per-s", "A linear material's slope, in 1/s; 0 is elastic.", -1e7, 1e7);
    private readonly Option<double?> target = Options.Number("--target-mpa", "The stress to hold, in MPa.", 1e-3, 1e5);
    private readonly Option<double?> strain = Options.Number("--until-strain", "The true strain to form the metal to.", 1e-3, 5);
    private readonly Option<double?> gap = Options.Number("--gap-mm", "The free travel before the metal is touched, in mm.", 0.2, 1e4);
    private readonly Option<DrivenEnds?> driven = Choice.Of<DrivenEnds>("--driven", "The ends that have a ram: left, right or both.");
    private readonly Option<double?> period = Options.Number("--period-us", "The cycle time, in µs.", 20, 1e6);
    private readonly Option<double?> stressLimit =
        Options.Number("--max-stress-mpa", "The most force over initial area, in MPa.", 1e-3, 1e9);
    private readonly Option<double?> velocityLimit =
        Options.Number("--max-velocity-mm-s", "The fastest that a ram may move, in mm/s.", 1e-6, 1e9);
    private readonly Option<double?> stroke = Options.Number("--stroke-mm", "The furthest that a ram may travel, in mm.", 1e-6, 1e9);
    private readonly Option<string> connect =
        new("--connect") { Description = "The press's address, as modbus-tcp://HOST:PORT.", HelpName = "url" };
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
            file, length, area, modulus, density, material, slope, target, strain, gap, driven, period, stressLimit, velocityLimit, stroke,
            connect,
            defaults, ask,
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

    private static void RefuseIfInvalid(string text, string path)
    {
        try
        {
            RigConfig.Parse(text, path);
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
        var starter = Ask(new Interview(parsed, asks: parsed.GetValue(ask) || !(parsed.GetValue(defaults) || Console.IsInputRedirected)));
        Option[] unused = starter.IsMetal ? [slope] : [strain, gap];
        if (unused.FirstOrDefault(option => parsed.GetResult(option) is not null) is { } stray)
            throw new InputException(
                $"{stray.Name}: has no meaning {(starter.IsMetal ? "with" : "without")} {material.Name}; leave it out");

        string text = starter.ToToml();
        RefuseIfInvalid(text, path);
        TextFile.WriteAtomically(path, text);
        Console.WriteLine(PlainText.OneLine($"Wrote {path}. Next: stressloop design {path}"));
        Console.WriteLine("Its [rig] is an example. Before a real stroke, replace it with the one that `stressloop identify` measures.");
        return ExitCode.Success;
    }

    private StarterConfig Ask(Interview interview)
    {
        var usual = new StarterConfig();
        var starter = new StarterConfig
        {
            LengthMm = interview.Number(length, usual.LengthMm),
            AreaMm2 = interview.Number(area, usual.AreaMm2),
            ModulusMpa = interview.Number(modulus, usual.ModulusMpa),
            DensityKgM3 = interview.Number(density, usual.DensityKgM3),
            MaterialTables = interview.Answer(material, "none") is { } tables ? MaterialIn(tables) : null,
        };
        starter = starter.IsMetal
            ? starter with { UntilStrain = interview.Number(strain, usual.UntilStrain), GapMm = interview.Number(gap, usual.GapMm) }
            : starter with { SlopePerS = interview.Number(slope, usual.SlopePerS) };
        starter = starter with { TargetMpa = interview.Number(target, usual.TargetMpa) };
        return starter with
        {
            Driven = interview.Answer(driven, "left") ?? usual.Driven,
            PeriodUs = (int)Math.Round(interview.Number(period, usual.PeriodUs)),
            StressLimitMpa = interview.Number(stressLimit, starter.UsualStressLimitMpa),
            VelocityLimitMmS = interview.Number(velocityLimit, usual.VelocityLimitMmS),
            StrokeMm = interview.Number(stroke, starter.UsualStrokeMm),
            Url = interview.Answer(connect, "simulated"),
        };
    }
}
