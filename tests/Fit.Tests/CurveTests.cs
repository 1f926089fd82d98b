using Stressloop.Config;
using Stressloop.Fit.Reading;
using static Stressloop.Fit.Tests.Lab;

namespace Stressloop.Fit.Tests;

public sealed class CurveTests
{
    private const double Area = 80, Height = 15, Modulus = 20_000;

    public static TheoryData<string> TwoCurves =>
    [
        "sample,strain,stress\n" + Rows(10, row => $"a,{Point(row, 1)}") + Rows(8, row => $"b,{Point(row, 2)}"),
        "sample,strain,stress\n" + Rows(10, row => $"a,{Point(row, 1)}" + (row < 8 ? $"\nb,{Point(row, 2)}" : "")),
        "sample,strain,stress\n" + Rows(10, row => $"{(row == 0 ? "a" : "")},{Point(row, 1)}")
            + Rows(8, row => $"{(row == 0 ? "b" : "")},{Point(row, 2)}"),
        "sample,strain,stress\n-,-,-\n" + Rows(10, row => $"a,{Point(row, 1)}") + Rows(8, row => $"b,{Point(row, 2)}"),
        "rate,strain,stress\n" + Rows(10, row => $"1,{Point(row, 1)}" + (row < 8 ? $"\n10,{Point(row, 2)}" : "")),
        "strain,stress\n" + Rows(10, row => Point(row, 1)) + Rows(8, row => Point(row, 2)),
        "Test A\nstrain,stress\n" + Rows(10, row => Point(row, 1)) + "\nTest B\nstrain,stress\n" + Rows(8, row => Point(row, 2)),
        "A,,B,\nstrain,stress,strain,stress\n" + Rows(10, row => $"{Point(row, 1)},{(row < 8 ? Point(row, 2) : ",")}"),
        "strain,stress 1000C,stress 900C\n" + Rows(10, row => $"{Point(row, 1)},{(row < 8 ? Point(row, 2).Split(',')[1] : "")}"),
        "time,strain,stress\n" + Rows(10, row => $"{100 * row},{Point(row, 1)}") + Rows(8, row => $"{row},{Point(row, 2)}"),
    ];

    [Theory]
    [MemberData(nameof(TwoCurves))]
    public void Curves_in_one_file_are_told_apart(string text) =>
        Assert.Equal([(10, 59.0), (8, 114.0)], Read(text).Curves.Select(curve => (curve.Rows, curve.PeakStressMpa!.Value)));

    [Fact]
    public void A_measured_temperature_does_not_cut_a_curve_and_counts_where_the_hit_starts()
    {
        var curve =
            Assert.Single(Read("TC2（C）,TC1（C）,strain,stress\n" + Rows(40, row => $"990,{1000 + (row / 10)},{Point(row, 1)}")).Curves);

        Assert.Equal(1000, curve.TemperatureC);
    }

    [Fact]
    public void Each_specimen_of_a_file_has_its_own_header()
    {
        string rows = Rows(5, row => Join(",", row, 100 * row));

        var curves =
            Read($"Area,10,mm2\nTravel (mm),Force (N)\n{rows}Area,20,mm2\n{rows}Area,40,mm2\nTravel (mm),Force (N)\n{rows}").Curves;

        Assert.Equal([40, 20, 10], curves.Select(curve => curve.PeakStressMpa!.Value));
    }

    [Theory]
    [InlineData("steel_1100C_0.1s-1.csv", 1100.0, 0.1)]
    [InlineData("T950°C 10 s^-1.csv", 950.0, 10.0)]
    [InlineData("BST_800_01a.txt", null, null)]
    [InlineData("800C_01s-1.txt", 800.0, null)]
    [InlineData("800C_0_1s-1.txt", 800.0, null)]
    public void Conditions_come_from_a_name_only_when_it_spells_them_out(string name, double? temperature, double? rate)
    {
        var curve = Read("strain,stress\n" + Rows(10, row => Point(row, 1)), name: name).Curves[0];

        Assert.Equal((temperature, rate), (curve.TemperatureC, curve.RatePerS));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_raw_hit_gives_the_flow_curve_without_the_wait_the_approach_or_the_unloading(int sign)
    {
        var law = SteelAt(1100);
        var noise = new Random(3);
        string Row(double time, double travel, double force) =>
            Join(",", time, 40 + (sign * travel), sign * (force + noise.NextDouble()), 1100);
        string Forming(double plastic, double stress) => Row(
            150 + (plastic / 2), 2
                + (Height * (1 - Math.Exp(-plastic - (stress / Modulus)))), stress * Area * Math.Exp(plastic + (stress / Modulus)));
        string text = "Time (s),Stroke (mm),Force (N),TC1 (C)\n"
            + Rows(140, row => Row(row, 0, 0))
            + Rows(20, row => Row(149 + (row / 20.0), row / 10.0, 0))
            + Rows(10, row => Forming(0, row / 10.0 * law.FlowStress(0, 2)))
            + Rows(400, row => Forming(row / 500.0, law.FlowStress(row / 500.0, 2)))
            + Rows(10, row => Forming(0.8, (9 - row) / 10.0 * law.FlowStress(0.8, 2)))
            + Rows(30, row => Row(151 + row, 0, 0));

        var curve = Assert.Single(Read(text, new ReadOptions { AreaMm2 = Area, LengthMm = Height, Test = TestKind.Compression }).Curves);

        Assert.Equal(610, curve.Rows);
        Assert.Equal(2, curve.RatePerS!.Value, 0.02);
        Assert.InRange(curve.Flow!.MaxStrain, 0.72, 0.8);
        Assert.All(
            [0.02, 0.1, 0.4, curve.Flow.MaxStrain], strain => Assert.Equal(1, curve.Flow.At(strain) / law.FlowStress(strain, 2), 0.005));
    }

    [Fact]
    public void A_tensile_report_turns_true_and_ends_where_it_necks()
    {
        string text = "Tensile strain (%),Tensile stress (MPa)\n" + Rows(31, row => Join(",", row, 500 - (0.5 * (row - 20) * (row - 20))));

        var flow = Read(text).Curves[0].Flow!;

        Assert.Equal(Math.Log(1.2), flow.MaxStrain, 1e-9);
        Assert.Equal(600, flow.StressMpa[^1], 1e-9);
    }

    [Fact]
    public void Engineering_values_of_an_unknown_test_ask_for_its_kind()
    {
        var curve = Read("Eng. strain,Eng. stress\n" + Rows(10, row => Point(row, 1))).Curves[0];

        Assert.Null(curve.Flow);
        Assert.Contains(curve.Needs, need => need.Contains("--test", StringComparison.Ordinal));
    }

    [Fact]
    public void A_column_of_force_alone_is_still_a_curve()
    {
        var curve = Assert.Single(Read("Force (kN)\n1,5\n2,5\n2\n").Curves);

        Assert.Equal((3, 2500), (curve.Rows, curve.PeakForceN));
    }

    [Fact]
    public void Too_many_curves_are_refused()
    {
        string text = "strain,stress\n" + Rows(3 * (ReadLimits.MaxCurves + 1), row => Point(row % 3 * 4, 1));

        Assert.Contains("limit of 1000 curves", Assert.Throws<InputException>(() => Read(text)).Message, StringComparison.Ordinal);
    }

    private static string Point(int row, double scale) => Join(",", row / 20.0, scale * (50 + row));
}
