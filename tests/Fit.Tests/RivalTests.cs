using Stressloop.Fit.Curves;
using Stressloop.Fit.Reading;
using static System.FormattableString;
using static Stressloop.Fit.Tests.Lab;

namespace Stressloop.Fit.Tests;

/// <summary>Columns and header lines that sound like the specimen's, and are not.</summary>
public sealed class RivalTests
{
    private static readonly ReadOptions Pulled = new() { Test = TestKind.Tension, TemperaturesC = [20] };

    [Theory]
    [InlineData("Programmed temperature", 970, "Temperature")]
    [InlineData("Demand temperature", 970, "Measured temperature")]
    [InlineData("Nominal temp", 970, "TC1")]
    [InlineData("CJC Temp", 24, "TC control")]
    [InlineData("Load cell temp", 34, "Specimen temp")]
    [InlineData("Bath temp", 60, "Sample temp")]
    [InlineData("Heater temp", 1010, "Temp")]
    [InlineData("Temp rise", 12, "Temperature")]
    [InlineData("Temp 2", 700, "Temp 1")]
    public void The_specimens_temperature_is_taken_whatever_comes_first(string other, double celsius, string own)
    {
        var curve = Hot($",{other} (°C),{own} (°C)", Invariant($",{celsius},950"));

        Assert.Empty(curve.Needs);
        Assert.Equal(950, curve.TemperatureC);
    }

    [Fact]
    public void Two_temperatures_with_the_same_claim_must_agree()
    {
        const string Headings = ",Bath temp (°C),Temp (°C)";

        Assert.Contains("--column temperature=N", Assert.Single(Hot(Headings, ",60,950").Needs), StringComparison.Ordinal);
        Assert.Empty(Hot(Headings, ",945,950").Needs);
        Assert.Empty(Hot(Headings, ",60,950", options: new() { Columns = [(Role.Temperature, "5")] }).Needs);
    }

    [Theory]
    [InlineData("Annealing temperature: 1150 °C\n", null)]
    [InlineData("Austenitizing temperature: 1200 °C\nDeformation temperature: 950 °C\n", 950.0)]
    public void A_heat_treatment_is_not_the_tests_temperature(string header, double? celsius) => Assert.Equal(celsius, Hot("", "", header).TemperatureC);

    [Theory]
    [InlineData("Area;10;mm²\nParallel length;40;mm\nLe;25;mm\n", null)]
    [InlineData("Shoulder diameter;6;mm\nWidth;5;mm\nThickness;2;mm\nL0;25;mm\n", null)]
    [InlineData("Piston area;5000;mm²\nWidth;5;mm\nThickness;2;mm\nL0;25;mm\n", null)]
    [InlineData("Area;10;mm²\nTotal length;120;mm\n", "--length-mm")]
    [InlineData("Outer diameter;5;mm\nInner diameter;3.5;mm\nL0;25;mm\n", "--area-mm2")]
    [InlineData("Outer diameter;5;mm\nWall thickness;0.75;mm\nL0;25;mm\n", "--area-mm2")]
    public void Only_the_gauge_sections_size_is_taken(string header, string? asked)
    {
        var curve = Assert.Single(Read(header + Tensile("", (_, _) => ""), Pulled).Curves);

        if (asked is null)
            AssertIsTheTensileTest(curve);
        else
            Assert.Contains(asked, Assert.Single(curve.Needs), StringComparison.Ordinal);
    }

    [Fact]
    public void A_strain_from_the_crosshead_is_not_taken_over_an_extensometer_in_silence()
    {
        var sized = Pulled with { AreaMm2 = 10, LengthMm = 25 };
        Curve With(double perMpa) =>
            Assert.Single(Read(Tensile(";Nominal strain (%)", (strain, stress) => Invariant($";{100 * (strain + (perMpa * stress)):F5}")), sized).Curves);

        AssertIsTheTensileTest(With(0));
        Assert.Contains("--column travel=2", Assert.Single(With(2e-5).Needs), StringComparison.Ordinal);
    }

    [Fact]
    public void A_header_line_that_happens_to_hold_short_headings_is_read()
    {
        string text = "Test temperature: 950 °C\nt,e,s\n" + Rows(50, row => Join(",", row / 100.0, row / 100.0, 100 + row));
        var options = new ReadOptions { Columns = [(Role.Time, "1"), (Role.Strain, "2"), (Role.Stress, "3")] };

        Assert.Equal(950, Assert.Single(Read(text, options).Curves).TemperatureC);
    }

    [Fact]
    public void A_factor_in_a_heading_is_not_passed_over()
    {
        string text = "Time (s),True strain,True stress x10 (MPa),T (°C)\n" + Rows(50, row => Join(",", row / 100.0, row / 100.0, 1000 + row, 950));

        Assert.Contains("`x10 MPa`", Assert.Throws<Config.InputException>(() => Read(text)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_time_stamp_may_name_its_zone()
    {
        string rows = Rows(50, row => Invariant($"2027-01-02T10:15:{row / 10.0:00.000}+01:00,{row / 100.0},{100 + row},950"));

        Assert.Equal(0.1, Assert.Single(Read("Timestamp,True strain,True stress (MPa),T (°C)\n" + rows).Curves).RatePerS!.Value, 1e-3);
    }

    private static Curve Hot(string headings, string cells, string header = "", ReadOptions? options = null) => Assert.Single(Read(
        $"{header}Time (s),True strain,True stress (MPa){headings}\n" + Rows(50, row => Join(",", row / 100.0, row / 100.0, 100 + row) + cells), options)
            .Curves);

    /// <summary>10 mm² by 25 mm, pulled to 0.125 and 404 MPa.</summary>
    private static string Tensile(string heading, Func<double, double, string> cell) => $"Time (s);Extensometer (mm);Force (N){heading}\n" + Rows(70, row =>
    {
        var (strain, stress) = row < 8 ? (0.0002 * row, 40.0 * row) : (0.0014 + (0.002 * (row - 7)), 266.0 + (2 * row));
        return Join(";", 0.5 * row, 25 * strain, 10 * stress) + cell(strain, stress);
    });

    private static void AssertIsTheTensileTest(Curve curve)
    {
        Assert.Empty(curve.Needs);
        Assert.Equal(404, curve.PeakStressMpa!.Value, 0.01);
        Assert.Equal(0.116, curve.Flow!.MaxStrain, 0.002);
    }
}
