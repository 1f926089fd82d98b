using System.Text;
using Stressloop.Config;
using Stressloop.Fit;
using Stressloop.Fit.Reading;
using Stressloop.Harness;
using Stressloop.Launch.Specimens;
using Stressloop.Method;
using Stressloop.Setup;
using Stressloop.Support;
using Stressloop.Systems.Files;

namespace Stressloop.Fuzz;

/// <summary>A reader of TOML, which gets both changed bytes and <see cref="ValueEdits"/>.</summary>
internal abstract class TomlTarget : ITarget
{
    private readonly Lazy<List<byte[]>> texts;

    protected TomlTarget() => texts = new(() => [.. Texts()]);

    public abstract string Name { get; }

    public IEnumerable<byte[]> Seeds() => ValueEdits.SeedsOf(texts.Value);

    public void Take(byte[] input) => Read(ValueEdits.Expand(input, texts.Value));

    protected abstract IEnumerable<byte[]> Texts();

    protected abstract void Read(byte[] input);
}

internal sealed class ConfigTarget : TomlTarget
{
    public override string Name => "config";

    protected override IEnumerable<byte[]> Texts() => Samples.Toml("config", text => text.Contains("[specimen]") && !text.Contains("machine ="));

    protected override void Read(byte[] input) => RigConfig.Parse(TextFile.Decode(input.ToArray(), "input"), Repo.PathOf("config/input.toml"));
}

/// <summary>A machine file, under a config that names it.</summary>
internal sealed class MachineTarget : TomlTarget
{
    private const string Wired = """
        [hal.devices.plc]
        driver = "standard-map"
        url = "modbus-rtu:///dev/ttyUSB0?baud=4000000&gap_us=0&parity=even"
        [calibration.stress_left_mpa]
        channel = "plc.stress_left"
        scale = 1.5
        zero = 0.25
        date = "2026-01-31T08:00:00Z"

        """;

    private static readonly string Config = File.ReadAllText(Repo.PathOf("config/hydraulic/hot-steel.toml"));

    public override string Name => "machine";

    protected override IEnumerable<byte[]> Texts() =>
        from file in Samples.Toml("config", text => text.StartsWith("machine_format", StringComparison.Ordinal))
        from devices in Samples.Texts("", Wired)
        select (byte[])[.. file, .. devices];

    protected override void Read(byte[] input)
    {
        Samples.Save("machine.toml", input);
        RigConfig.Parse(Config, Samples.PathOf("rig.toml"));
    }
}

internal sealed class FormulaTarget : ITarget
{
    public string Name => "formula";

    public IEnumerable<byte[]> Seeds() => Samples.Texts("-2^x^.5", "sqrt(g * h) + 1.5e-3 / (pi - x)", "exp(log(a)) * sin(cos(tanh(+b)))");

    public void Take(byte[] input)
    {
        Formula formula;
        try
        {
            formula = new Formula(Encoding.UTF8.GetString(input));
        }
        catch (FormatException)
        {
            return;
        }

        formula.In(formula.Names.Distinct().ToDictionary(name => name, name => name == "x" ? Coefficient.Position : Coefficient.Germ(0)));
    }
}

/// <summary>The files in which formulas stand, and name each other.</summary>
internal sealed class SystemTarget : TomlTarget
{
    public override string Name => "system";

    protected override IEnumerable<byte[]> Texts() => Samples.Toml("config/systems", _ => true);

    protected override void Read(byte[] input) => SystemConfig.Load(Samples.Save("system.toml", input));
}

/// <summary>A test machine's export, up to the flow curves that a fit would get.</summary>
internal sealed class LabFileTarget : ITarget
{
    private static readonly ReadOptions Answered = new() { AreaMm2 = 78.5, LengthMm = 15, Test = TestKind.Compression, DieFriction = 0.1 };

    public string Name => "lab-file";

    public IEnumerable<byte[]> Seeds() =>
        Directory.GetFiles(Repo.PathOf("tests/Fit.Tests/Files")).Order(StringComparer.Ordinal).Select(File.ReadAllBytes).Concat(Samples.Texts(
            "Diameter: 10 mm\nHeight: 15 mm\nTime;Force;Travel;T\ns;kN;mm;°C\n" + Rows(row => $"{row},5;{Math.Min(row, 8)},25;0,{row:D2};1100"),
            "true strain,true stress (MPa),temperature (C)\n" + Rows(row => $"0.{row:D2},{50 + row},\"{900 + row}\""),
            "name\ttrue strain [%]\ttrue stress [ksi]\n" + Rows(row => $"{(row < 20 ? 'a' : 'b')}\t{row % 20}\t{1 + (row % 20)}e1")));

    public void Take(byte[] input) => Exports.Read([Samples.Save("export.csv", input)], input.Length % 2 == 0 ? new ReadOptions() : Answered);

    private static string Rows(Func<int, string> row) => string.Join('\n', Enumerable.Range(0, 40).Select(row));
}

internal sealed class BatchListTarget : ITarget
{
    public string Name => "batch-list";

    public IEnumerable<byte[]> Seeds() =>
        [File.ReadAllBytes(Repo.PathOf("config/lab/six.csv")), .. Samples.Texts("sep=;\nId;Area mm²;note;file\n\"A;1\";78,5;\"two\nlines\";\n")];

    public void Take(byte[] input) => BatchList.Read(Samples.Save("list.csv", input));
}

/// <summary>What the socket's <c>specimen</c> request carries.</summary>
internal sealed class SpecimenTarget : TomlTarget
{
    private readonly Lazy<RigConfig> config = new(() => RigConfig.Parse(UntestedAlloy.Text, Samples.PathOf("rig.toml")));

    public override string Name => "specimen";

    protected override IEnumerable<byte[]> Texts() => Samples.Texts(
        "rate_per_s = 1\nuntil_strain = 0.4\n[specimen]\nid = \"A-2\"\nlength_mm = 15.2\ndiameter_mm = 12\ntemperature_c = 1050\n",
        "[specimen]\nwidth_mm = 8\nthickness_mm = 9\n[control]\ntarget_stress_mpa = 60\n[material]\nmodel = \"linear\"\nslope_per_s = 0\n",
        "[recipe]\ngap_mm = 2\nsteps = [{ do = \"approach\", velocity_mm_s = 5, until_position_mm = 1 }, { do = \"touch\" }]\n",
        "[[recipe.steps]]\ndo = \"touch\"\n[[recipe.steps]]\ndo = \"strain_rate\"\nrate_per_s = 1\nuntil_strain = 0.2\n");

    protected override void Read(byte[] input) => SpecimenOrder.Apply(config.Value, Encoding.UTF8.GetString(input));
}
