using System.Globalization;
using Stressloop.Config;
using Stressloop.Hal.Devices;

namespace Stressloop.Setup.Tables;

/// <summary>One signal's measured scale and zero.</summary>
/// <param name="Kind">The signal.</param>
/// <param name="Channel">Where it was bound when it was measured.</param>
/// <param name="Scaling">What replaces the config's scale, zero and offset.</param>
/// <param name="Date">When, in UTC.</param>
/// <param name="Points">The evidence: each raw value with the true one.</param>
public sealed record CalibratedSignal(
    SignalKind Kind, ChannelName Channel, Scaling Scaling, DateTime Date, IReadOnlyList<(double Raw, double Value)> Points);

/// <summary>The file that <c>calibrate</c> keeps beside a config.</summary>
public sealed record Calibration(IReadOnlyList<CalibratedSignal> Signals)
{
    private const string DateFormat = "yyyy-MM-dd'T'HH:mm:ss'Z'";

    private static readonly Key<int> Format = Key.Required(
        "calibration_format", Shape.Whole(1, 1), "The layout's version.", "1");
    private static readonly Key<ChannelName> Channel = Key.Required(
        "channel", Shape.Text.Select(ChannelName.Parse), "The channel that was measured.");
    private static readonly Key<double> Scale = Key.Required("scale", HalTable.ScaleShape, "signal = scale · (raw − zero).");
    private static readonly Key<double> Zero = Key.Required("zero", HalTable.RawShape, "The raw value of zero.");
    private static readonly Key<DateTime> Date = Key.Required("date", DateShape, "When it was measured.", "\"2027-01-31T08:00:00Z\"");

    private static readonly Key<IReadOnlyList<(double, double)>> Points = Key.WithDefault(
        "points", Shape.List(Shape.List(HalTable.RawShape, 2, 2).Select(pair => (pair[0], pair[1])), 0, 1000), [], "Raw and true values.");

    private static readonly Key<CalibratedSignal?>[] Entries =
    [
        .. SignalKind.All.Select(kind => Key.Optional(
            kind.Key,
            Shape.Table([Channel, Scale, Zero, Date, Points],
                t => new CalibratedSignal(kind, t.Get(Channel), new Scaling(t.Get(Scale), t.Get(Zero)), t.Get(Date), t.Get(Points))),
            "A signal's calibration.")),
    ];

    private static readonly TableShape<Calibration> FileShape = Shape.Table([Format, .. Entries], Read);

    /// <summary>The signals alone, as a machine file holds them.</summary>
    internal static TableShape<Calibration> SignalsShape { get; } = Shape.Table(Entries, Read);

    internal static Shape<DateTime> DateShape => Shape.Text.Select(text =>
        text is [_, _, _, _, '-' or '/' or '.', ..]
        && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date)
            ? date.UtcDateTime
            : throw new FormatException("is no date; write one such as \"2027-01-31T08:00:00Z\""));

    public static Calibration None { get; } = new([]);

    /// <summary>Reads the file, or gives <see cref="None"/> if there is none.</summary>
    /// <exception cref="InputException">The file is there but is no calibration.</exception>
    public static Calibration Load(string path) => Path.Exists(path) ? ConfigFile.Load(path, FileShape) : None;

    /// <summary>The calibration that applies to a config's own devices.</summary>
    /// <exception cref="InputException">The file is damaged, or is named in the config and missing.</exception>
    public static Calibration Of(HalSettings hal) => hal.CalibrationIsNamed && !Path.Exists(hal.CalibrationPath)
        ? throw new InputException($"{hal.CalibrationPath}: no such file. Make it with `stressloop calibrate`, or remove `hal.calibration`")
        : Load(hal.CalibrationPath);

    public Calibration With(CalibratedSignal measured) => new([.. Signals.Where(signal => signal.Kind != measured.Kind), measured]);

    /// <summary>With a machine's calibration of each signal that this one lacks, or has from an earlier date.</summary>
    public Calibration Over(MachineFile? machine) => (machine?.Calibration.Signals ?? [])
        .Where(held => !Signals.Any(own => own.Kind == held.Kind && own.Date >= held.Date))
        .Aggregate(this, (all, held) => all.With(held));

    /// <exception cref="InputException">A signal has been bound to another channel since it was measured.</exception>
    public Wiring ApplyTo(Wiring wiring, string path)
    {
        Signal Calibrated(Signal signal) => Signals.FirstOrDefault(entry => entry.Kind == signal.Kind) switch
        {
            null => signal,
            var entry when entry.Channel == signal.Channel => signal with { Scaling = entry.Scaling },
            var entry => throw new InputException(PlainText.OneLine(
                $"{path}: {signal.Kind.Key} was calibrated on `{entry.Channel}` but is now bound to `{signal.Channel}`. "
                + "Remove its table there, and calibrate it again")),
        };
        return new Wiring(wiring.Devices, [.. wiring.Signals.Select(Calibrated)], wiring.Discretes)
        {
            EnableTimeoutS = wiring.EnableTimeoutS,
            Calibration = Describe(wiring, path),
        };
    }

    /// <summary>Replaces the file in one step, and only with text that reads back.</summary>
    public void Save(string path)
    {
        string text = $"# Written by `stressloop calibrate`. signal = scale · (raw − zero); points are [raw, true value].\n{Format.Name} = 1\n{Tables("")}";
        ConfigFile.Parse(text, path, FileShape);
        TextFile.WriteAtomically(path, text);
    }

    /// <summary>One table for each signal, with its name after this prefix.</summary>
    public string Tables(string prefix) => string.Concat(Signals.OrderBy(each => each.Kind.Key, StringComparer.Ordinal).Select(signal => $"""

        [{prefix}{signal.Kind.Key}]
        {Channel.Name} = {TomlText.Quote(signal.Channel.ToString())}
        {Scale.Name} = {TomlText.Number(signal.Scaling.Scale)}
        {Zero.Name} = {TomlText.Number(signal.Scaling.Zero)}
        {Date.Name} = {Write(signal.Date)}
        {Points.Name} = [{string.Join(", ", signal.Points.Select(point => $"[{TomlText.Number(point.Raw)}, {TomlText.Number(point.Value)}]"))}]

        """));

    internal static string Write(DateTime date) => $"\"{date.ToString(DateFormat, CultureInfo.InvariantCulture)}\"";

    /// <summary>With the figures, so that a recording tells what its readings meant after the file has changed.</summary>
    private string Describe(Wiring wiring, string path)
    {
        var applied = Signals.Where(entry => wiring.Signals.Any(signal => signal.Kind == entry.Kind)).ToList();
        if (applied.Count == 0)
        {
            string lack = Path.Exists(path) ? $"{path} has no signal of this rig" : $"there is no {path}";
            return $"none; {lack}, so the config's scales apply";
        }

        var figures = applied.Select(entry =>
            $"{entry.Kind.Key} of {entry.Date.ToString(DateFormat, CultureInfo.InvariantCulture)}, "
            + FormattableString.Invariant($"scale {entry.Scaling.Scale:G6}, zero {entry.Scaling.Zero:G6}"));
        var unused = Signals.Except(applied).Select(entry => $"{entry.Kind.Key} is not bound, and is not used");
        return $"{path}: {string.Join("; ", figures.Concat(unused))}";
    }

    private static Calibration Read(Table t) => new([.. Entries.Select(t.Get).OfType<CalibratedSignal>()]);
}
