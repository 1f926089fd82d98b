using System.Globalization;
using System.Text;
using CsCheck;
using Stressloop.Config;
using Stressloop.Fit.Reading;
using static Stressloop.Fit.Tests.Lab;

namespace Stressloop.Fit.Tests;

/// <summary>The same test, as different machines and spreadsheets save it: 20 rows up to 1.9 mm and 2375 N.</summary>
public sealed class LayoutTests
{
    private static readonly string Plain = "Time (s),Travel (mm),Force (N)\n" + Data(",");

    public static TheoryData<string, string> Layouts => new()
    {
        { "plain", Plain },
        { "semicolons and decimal commas", "Zeit [s];Weg [mm];Kraft [N]\n" + Data(";").Replace('.', ',') },
        { "unit row", "Prüfzeit\tStandardweg\tStandardkraft\ns\tmm\tN\n" + Data("\t") },
        { "bracketed unit row", "Time,Extension,Load\n(s),(mm),(N)\n" + Data(",") },
        { "groups above", "Machine,,Cell\nTime,Stroke,Force\ns,mm,N\n" + Data(",") },
        { "units in names", "time_s,displacement_mm,load_N\n" + Data(",") },
        { "units after a slash", "t / s|Traverse / mm|F / N\n" + Data("|") },
        { "units after in", "Zeit in s;Weg in mm;Kraft in N\n" + Data(";") },
        { "French", "Temps (s);Déplacement (mm);Charge (N)\n" + Data(";") },
        { "units alone", "A [s],B [mm],C [N]\n" + Data(",") },
        { "blanks", "# Time (s) Travel (mm) Force (N)\n" + Data("   ") },
        { "blanks and decimal commas", "Test time [s]   Ram travel [mm]   Axial force [N]\n" + Data(" ").Replace('.', ',') },
        { "wrapped headings", "\"Time\n(s)\",\"Travel\n(mm)\",\"Force\n(N)\"\n" + Data(",") },
        { "quoted decimal commas", "Time (s),Travel (mm),Force (N)\n"
            + Rows(20, row => $"\"{Row("\";\"", row).Replace('.', ',').Replace(';', ',')}\"") },
        { "header block", "sep=,\nBar 2\" wide\nOperator,Ann\nDate,12,2024\nLoad cell,\"\"\n\n" + Plain },
        { "results first", "Results\n,Maximum force,Extension\n,(N),(mm)\n1,9999,7\n\n" + Plain },
        { "totals and padding", Plain.Replace("\n", ",,\n", StringComparison.Ordinal) + ",,,,\nTotal,19,23750\nEnd of test\n" },
        { "comment among the rows", Plain.Replace("\n5,", "\n# paused, 1, 2\n\n5,", StringComparison.Ordinal) },
        { "negative compression", "Time (s),Position (mm),Force (kN)\n"
            + Rows(20, row => Join(",", row, 120 - (0.1 * row), -0.125 * row)) },
        { "thousands", "Zeit [s];Weg [mm];Kraft [N]\n"
            + Rows(20, row => $"{row};{row / 10},{row % 10};{(125.0 * row).ToString("N1", new CultureInfo("de"))}") },
        { "headings repeated", Plain.Replace("\n9,", "\nData header\nTime (s),Travel (mm),Force (N)\n9,", StringComparison.Ordinal) },
        { "dead channel", "Time (s),Travel (mm),Force (N),Force 2 (N)\n" + Rows(20, row => Row(",", row) + ",0") },
        { "set point", "Time (s),Travel (mm),Force (N),Force command (N)\n" + Rows(20, row => $"{Row(",", row)},{row * 200}") },
        { "newest first", "Time (s),Travel (mm),Force (N)\n" + Rows(20, row => Row(",", 19 - row)) },
        { "imperial", "Time (s),Travel (in),Force (lbf)\n" + Rows(20, row => Join(",", row, 0.1 * row / 25.4, 125 * row / 4.4482216)) },
    };

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Every_layout_reads_the_same(string layout, string text)
    {
        var curve = Assert.Single(Read(text).Curves);

        Assert.Equal((layout, 20), (layout, curve.Rows));
        Assert.Equal(2375, curve.PeakForceN!.Value, 1e-3);
        Assert.Equal(1.9, curve.AsRead.X[^1] - curve.AsRead.X[0], 1e-6);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("latin1")]
    public void Every_encoding_keeps_the_units(string encoding)
    {
        string text =
            "Querschnitt;0,25;cm²\r\nPrüftemperatur: 950 °C\r\nWeg [µm];Kraft [N]\r\n" + Rows(20, row => $"{100 * row};{125 * row}\r");

        var curve = Read(text, encoding: Encoding.GetEncoding(encoding)).Curves[0];

        Assert.Equal((95, 950, 1.9), (curve.PeakStressMpa!.Value, curve.TemperatureC!.Value, Math.Round(curve.AsRead.X[^1], 9)));
    }

    [Theory]
    [InlineData("Area: 25 mm2")]
    [InlineData("\"Cross-section\",25,\"mm²\"")]
    [InlineData("# S0 [mm^2] = 25.0")]
    [InlineData("Area,mm2,25")]
    [InlineData("Width,10,mm\nThickness,2.5,mm\nFinal area,11,mm2")]
    [InlineData("Specimen diameter (cm),0.56418958")]
    [InlineData("Label,Width,Thickness\n,(mm),(mm)\nA,10,2.5\n")]
    public void The_area_is_found_in_the_header(string header) =>
        Assert.Equal(95, Read($"{header}\n{Plain}").Curves[0].PeakStressMpa!.Value, 1e-4);

    [Theory]
    [InlineData("")]
    [InlineData("Area,25,mm2\nArea,30,mm2")]
    [InlineData("Area,25,acres")]
    [InlineData("Area: 7,335 mm2")]
    public void Without_a_sure_area_the_force_is_reported_with_what_is_needed(string header)
    {
        var curve = Read($"{header}\n{Plain}").Curves[0];

        Assert.Equal((null, 2375), (curve.PeakStressMpa, curve.PeakForceN));
        Assert.Contains(curve.Needs, need => need.Contains("--area-mm2", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("Travel (mm),Force\n1,2\n2,3\n3,4", "--unit force=")]
    [InlineData("Travel (mm),Force (stone)\n1,2\n2,3\n3,4", "`stone`")]
    [InlineData("strain,stress\n0,2e7\n0.1,3e7\n0.2,4e7", "--unit stress=")]
    [InlineData("strain,stress\n0,20\n10,30\n20,40", "per cent")]
    [InlineData("temp,strain,stress\n1273,0,20\n1273,0.1,30\n1273,0.2,40", "kelvin")]
    [InlineData("Weg [mm];Kraft [N]\n1;1.250\n2;2.500\n3;3.750", "--decimal")]
    [InlineData("strain;stress\n0.1;20\n0,2;30\n0.3;40", ":3: `0,2`")]
    [InlineData("strain,stress\n0,1,20,5\n0,2,30,5\n0,3,40,5", "4 cells under 2 headings")]
    [InlineData("strain,stress\n0.1,20\n0.2,about 30\n0.3,40", ":3: column 2 `stress` holds `about 30`")]
    [InlineData("strain,stress\n0.1,20\n0.2,Infinity\n0.3,40", "holds `Infinity`")]
    [InlineData("Travel (mm),Force 1 (N),Force 2 (N)\n1,2,3\n2,3,4\n3,4,5", "--column force=N")]
    [InlineData("1,2\n2,3\n3,4", "--column stress=N")]
    [InlineData("strain,stress\n", "no table")]
    [InlineData("", "is empty")]
    public void What_could_be_misread_is_refused_with_its_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text)).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("", "3")]
    [InlineData("Aika;Matka;Voima\n", "voima")]
    public void Options_name_what_the_file_does_not(string headings, string force)
    {
        var options = new ReadOptions
        {
            Columns = [(Role.Travel, "2"), (Role.Force, force)],
            Units = new Dictionary<Role, string> { [Role.Force] = "kN" },
            AreaMm2 = 1000,
        };

        Assert.Equal(2375, Read(headings + Data(";"), options).Curves[0].PeakStressMpa);
    }

    [Fact]
    public void Two_likely_travels_leave_the_curve_unfitted_and_ask()
    {
        var curve = Read("Travel A (mm),Travel B (mm),Force (N)\n" + Data(",")).Curves[0];

        Assert.Contains(curve.Needs, need => need.Contains("--column travel=N", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("")]
    [InlineData("NaN")]
    [InlineData("#DIV/0!")]
    public void A_row_without_a_load_is_left_out_and_named(string gap)
    {
        var exports = Read(Plain.Replace(",625\n", $",{gap}\n", StringComparison.Ordinal));

        Assert.Equal(19, exports.Curves[0].Rows);
        Assert.StartsWith("line 7: no force", Assert.Single(exports.Files[0].Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void A_damaged_file_is_read_or_refused_but_never_crashes()
    {
        string[] texts = [.. Layouts.Select(layout => (string)layout[1]), Series([1000], [1, 10], 1)];
        var edit = Gen.Select(Gen.Double.Unit, Gen.Int[0, 12], Gen.String[Gen.Char["0123456789,.;-e\"\n\t #%(["], 0, 3]);
        var options = new ReadOptions { AreaMm2 = 20, LengthMm = 10, Test = TestKind.Compression, TemperaturesC = [900] };
        var random = new PCG(1, 2);
        for (int trial = 0; trial < 1000; trial++)
        {
            string text = texts[trial % texts.Length];
            foreach (var (place, cut, insert) in edit.Array[1, 4].Generate(random, null, out _))
            {
                int at = (int)(place * text.Length);
                text = text[..at] + insert + text[Math.Min(at + cut, text.Length)..];
            }

            var failure = Record.Exception(() => Read(text, options));
            Assert.True(failure is null or InputException, $"{failure}\n{text}");
        }
    }

    private static string Row(string separator, int row) => Join(separator, row, 0.1 * row, 125 * row);

    private static string Data(string separator) => Rows(20, row => Row(separator, row));
}
