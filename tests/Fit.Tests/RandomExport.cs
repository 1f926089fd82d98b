using System.Globalization;
using System.Text;
using Stressloop.Fit.Reading;

namespace Stressloop.Fit.Tests;

/// <summary>One known test, as a machine of a random dialect and with random faults would save it.</summary>
internal sealed class RandomExport
{
    public const double TemperatureC = 400, RatePerS = 2, AreaMm2 = 80, LengthMm = 15;

    private const double Modulus = 60_000;

    private readonly Random random;
    private readonly bool tension;
    private readonly List<(Role Role, string Name, string Unit, double[] Values)> columns = [];

    public RandomExport(int seed)
    {
        random = new Random(seed);
        tension = Chance(0.25);
        Strain = tension ? 0.2 : Between(0.4, 1.2);
        AddColumns(States());
        if (Chance(0.6))
            Unsettle(Pick(columns.ToArray()).Values);
        if (Chance(0.3))
            Unsettle(columns.First(column => column.Role is Role.Strain or Role.Travel).Values);
        if (Chance(0.2) && Pick(columns.Where(column => column.Role != Role.Time).ToArray()).Values is var spiked)
            spiked[random.Next(30, spiked.Length - 5)] = Pick(0, 5, -5) * spiked.Max(Math.Abs);
        for (int gaps = Pick(0, 0, 1, 8); gaps > 0; gaps--)
            Pick(columns.ToArray()).Values[Chance(0.2) ? 0 : random.Next(columns[0].Values.Length)] = double.NaN;
        Text = Write([.. columns.OrderBy(_ => random.Next())]);
        Encoding = Pick(new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, Encoding.Latin1);
    }

    public string Text { get; }

    public Encoding Encoding { get; }

    /// <summary>The plastic strain at the end.</summary>
    public double Strain { get; }

    public ReadOptions Options => new() { AreaMm2 = AreaMm2, LengthMm = LengthMm, Test = tension ? TestKind.Tension : TestKind.Compression };

    /// <summary>In tension it hardens enough not to neck.</summary>
    public double FlowStress(double strain) => 120 - (50 * Math.Exp(-12 * strain)) + ((tension ? 400 : -15) * strain);

    private bool Chance(double share) => random.NextDouble() < share;

    private double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private double Gauss() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    private List<(double Time, double Strain, double Stress, double Heat)> States()
    {
        var states = new List<(double, double, double, double)>();
        int waiting = Pick(0, 0, 12, 60, 400), forming = Pick(60, 150, 600), cooling = Pick(0, 8, 200);
        double preload = waiting > 0 ? Pick(0, 4, 15) : 0, drift = Pick(0, -0.01), start = 2 * waiting;
        for (int row = 0; row < waiting; row++)
        {
            double warmed = Math.Min(1, 1.5 * row / waiting);
            states.Add((2 * row, (drift * (warmed - 1)) + (preload / Modulus), preload, double.Lerp(22, TemperatureC, warmed)));
        }

        void Form(double plastic, double stress) =>
            states.Add((start + ((plastic + (stress / Modulus)) / RatePerS), plastic + (stress / Modulus), stress, TemperatureC + (12 * plastic)));
        for (int row = 0; row < 10; row++)
            Form(0, double.Lerp(preload, FlowStress(0), row / 10.0));
        for (int row = 0; row <= forming; row++)
            Form(Strain * row / forming, FlowStress(Strain * row / forming));
        for (int row = 0; row < cooling; row++)
            states.Add((start + 1 + row, Strain, preload + Math.Max(0, 60 - (25 * row)), TemperatureC - row));
        return states;
    }

    private void AddColumns(List<(double Time, double Strain, double Stress, double Heat)> states)
    {
        int language = random.Next(3), way = tension ? 1 : -1, sign = tension ? 1 : Pick(1, -1);
        double noise = Pick(0, 0.001, 0.004), zero = Pick(0, 0, 37.5);
        void Add(Role role, string[] names, (string Name, double Scale) unit, Func<(double Time, double Strain, double Stress, double Heat), double> value) =>
            columns.Add((role, names[language], unit.Name, [.. states.Select(state => value(state) * unit.Scale)]));

        bool derived = Chance(0.6);
        Add(Role.Time, ["Time", "Zeit", "Temps"], Pick(("s", 1.0), ("ms", 1e3)), state => state.Time);
        if (derived)
        {
            Add(Role.Stress, ["True stress", "Wahre Spannung", "Contrainte vraie"], Pick(("MPa", 1.0), ("N/mm²", 1.0), ("ksi", 0.1450377)),
                state => sign * (state.Stress + (120 * noise * Gauss())));
            Add(Role.Strain, ["True strain", "Wahre Dehnung", "Déformation vraie"], language == 2 ? ("%", 100) : Pick(("", 1.0), ("mm/mm", 1.0), ("%", 100.0)),
                state => sign * (state.Strain + (0.05 * noise * Gauss())));
        }

        if (!derived || Chance(0.5))
        {
            Add(Role.Force, ["Force", "Kraft", "Charge"], Pick(("N", 1.0), ("kN", 1e-3), ("lbf", 0.2248089)),
                state => sign * AreaMm2 * ((state.Stress * Math.Exp(-way * state.Strain)) + (120 * noise * Gauss())));
            Add(Role.Travel, ["Stroke", "Traverse", "Course"], Pick(("mm", 1.0), ("µm", 1e3), ("in", 1 / 25.4)),
                state => zero + (sign * LengthMm * ((way * (Math.Exp(way * state.Strain) - 1)) + (0.05 * noise * Gauss()))));
        }

        var (scale, offset) = Pick(("°C", 0), ("°C", 0), ("K", 273.15));
        double flicker = Pick(0, 0.7, 2), step = Pick(0.1, 1, 5);
        Add(Role.Temperature, ["TC1", "Temperatur", "Température"], (scale, 1), state => step * Math.Round((state.Heat + offset + (flicker * Gauss())) / step));
    }

    /// <summary>The channel starts anywhere, and comes to its value within a few rows.</summary>
    private void Unsettle(double[] values)
    {
        double error = Pick(1, -1) * Pick(0.3, 1, 10) * (values.Max() - values.Min()), decay = Pick(0, 0.05, 0.1, 0.3);
        for (int row = 0, stuck = Pick(1, 1, 1, 3); row < 12; row++)
            values[row] += error * Math.Pow(decay, Math.Max(0, row + 1 - stuck));
    }

    private string Write((Role Role, string Name, string Unit, double[] Values)[] ordered)
    {
        string separator = Pick(",", ";", "\t", "|", " "), mark = separator == "," ? "." : Pick(".", ","), gap = Pick("", "", "NaN");
        string format = Pick("0.00000", "0.######", "0.000000E+00"), brackets = Pick("{0} ({1})", "{0} [{1}]", "{0} / {1}");
        int width = separator == " " ? Pick(28, -28) : 0;
        string Line(IEnumerable<string> cells) => string.Join(separator, cells.Select(cell => width < 0 ? cell.PadRight(-width) : cell.PadLeft(width)));
        string Cell(double value) =>
            double.IsNaN(value) ? gap : value.ToString(format, CultureInfo.InvariantCulture).Replace(".", mark, StringComparison.Ordinal);
        string[] headings = Chance(0.5)
            ? [Line(ordered.Select(column => column.Name)), Line(ordered.Select(column => column.Unit))]
            : [Line(ordered.Select(column => column.Unit.Length == 0 ? column.Name : string.Format(null, brackets, column.Name, column.Unit)))];

        List<string> lines = [.. Chance(0.5) ? ["Test report", "Operator: A. N.", ""] : Array.Empty<string>(), .. headings];
        int repeatAt = Chance(0.2) ? random.Next(30, ordered[0].Values.Length) : -1;
        for (int row = 0; row < ordered[0].Values.Length; row++)
        {
            lines.AddRange(row == repeatAt ? ["", .. headings] : []);
            lines.Add(Line(ordered.Select(column => Cell(column.Values[row]))));
        }

        return string.Join(Pick("\n", "\r\n"), lines);
    }
}
