using Stressloop.Config;
using Stressloop.Fit.Models;
using Stressloop.Fit.Reading;
using Stressloop.Support;
using static Stressloop.Fit.Tests.Lab;

namespace Stressloop.Fit.Tests;

/// <summary>The checks beneath the reader. Each fault is put into one sound record of a cylinder of 80 mm² by 15 mm.</summary>
public sealed class NetTests
{
    private const string Headings = "Time (s),True strain,True stress (MPa),Force (N),Stroke (mm),TC1 (°C)\n";
    private const int Time = 0, Strain = 1, Stress = 2, Force = 3, Stroke = 4, Heat = 5;

    public static TheoryData<string, string> Faults => new()
    {
        { "should be an area", Record(Force, (row, value) => value * (1 + (row / 10.0))) },
        { "the specimen has 80 mm²", "Area,80,mm2\n" + Record(Stress, (_, value) => value * 6.9) },
        { "no specimen's area", Record(Force, (_, value) => value * 1000) },
        { "does not follow the travel", Record(Stroke, (row, _) => row < 5 ? row : 5 + Math.Sin(row / 4.0)) },
        { "mm long", "Height,15,mm\n" + Record(Stroke, (_, value) => value / 25.4) },
        { "runs backward", Record(Time, (row, value) => row < 30 ? value : value - 0.1) },
        { "strain over time gives", "Strain rate,0.01,1/s\n" + Record() },
        { "leaps by", Record(Strain, (row, value) => row < 40 ? value : value + 0.3).Replace("Stroke (mm)", "x", StringComparison.Ordinal) },
        { "but line 1 gives 700 °C", "Test temperature,700,°C\n" + Record() },
        { "more than forming can heat it", Record(Heat, (row, value) => row < 20 ? 25 : value) },
        { "no metal peaks", Record(Stress, (_, value) => value * 1000).Replace("Force (N)", "x", StringComparison.Ordinal) },
        { "goes up and down", Record(Stress, (row, value) => row % 7 < 4 ? value : 0).Replace("Force (N)", "x", StringComparison.Ordinal) },
        { "higher outside", Record(Strain, (_, value) => Math.Min(value, 0.06)).Replace("Stroke (mm)", "x", StringComparison.Ordinal) },
    };

    [Fact]
    public void The_sound_record_passes() => Assert.Empty(Read("Area,80,mm2\nHeight,15,mm\n" + Record(), name: "a_900C_1s-1.csv").Curves[0].Needs);

    [Theory]
    [MemberData(nameof(Faults))]
    public void A_record_that_contradicts_itself_is_asked_about_unless_the_user_insists(string doubt, string text)
    {
        var (asked, kept) = (Assert.Single(Read(text).Curves), Read(text, new ReadOptions { Keep = ["export.csv"] }).Curves[0]);

        Assert.True(asked.IsInDoubt);
        Assert.Contains(asked.Needs, need => need.Contains(doubt, StringComparison.Ordinal));
        Assert.Empty(kept.Needs);
        Assert.Contains(kept.Assumptions, assumption => assumption.Contains(doubt, StringComparison.Ordinal));
    }

    [Fact]
    public void A_name_that_disagrees_with_the_column_is_asked_about() =>
        Assert.Contains("the name gives 1000 °C", Read(Record(), name: "a_1000C.csv").Curves[0].Needs[0], StringComparison.Ordinal);

    [Fact]
    public void A_tensile_stress_over_a_constant_area_is_engineering_stress()
    {
        string text = "Strain,Stress (MPa),Force (N)\n" + Rows(31, row => Join(",", row / 100.0, 300 + row, 20 * (300 + row)));

        Assert.Equal(330 * 1.3, Read(text, new ReadOptions { Test = TestKind.Tension }).Curves[0].Flow!.StressMpa[^1], 1e-9);
    }

    [Fact]
    public void Curves_far_from_the_others_are_named_and_left_out_unless_kept()
    {
        // Two tests at 1100 °C pass for cold ones, where they would hide each other.
        string odd = Series([1100], [0.1, 10], 1).Split('\n', 2)[1].Replace("1100,", "25,", StringComparison.Ordinal);
        string text = Series([1000, 1100, 1200], [0.1, 1, 10], 1) + odd;

        var exports = Read(text);
        var fit = MaterialFit.Of(exports.Curves, new FitOptions())!;
        var kept = MaterialFit.Of(Read(text, new ReadOptions { Keep = ["all"] }).Curves, new FitOptions())!;

        Assert.Equal([25.0, 25.0], fit.Outliers.Select(outlier => outlier.Curve.TemperatureC!.Value));
        Assert.InRange(fit.RmsPercent, 0, 1);
        Assert.Contains("# Left out export.csv", MaterialTables.Of(fit, exports), StringComparison.Ordinal);
        Assert.Equal((9, 11), (fit.Conditions.Count, kept.Conditions.Count));
    }

    [Fact]
    public void A_sound_curve_far_outside_the_others_conditions_stays() =>
        Assert.Empty(MaterialFit.Of(Read(Series([1100, 1150], [0.1, 1, 10], 1) + Series([700], [10], 1)).Curves, new FitOptions())!.Outliers);

    [Fact]
    public void One_bad_file_does_not_refuse_a_batch_and_the_tables_say_what_was_assumed()
    {
        using var scratch = new Scratch();
        string[] paths = [scratch.Write("bad.csv", "strain,stress\n0,1\n1,much\n2,3\n"), scratch.Write("good.csv", Series([1100], [1, 10], 1))];

        var exports = Exports.Read(paths, new ReadOptions());
        string tables = MaterialTables.Of(MaterialFit.Of(exports.Curves, new FitOptions())!, exports)!;

        Assert.Equal((2, paths[0]), (exports.Curves.Count, Assert.Single(exports.Refused).File));
        Assert.Contains("bad.csv:3: column 2 `stress` holds `much`", tables, StringComparison.Ordinal);
        Assert.Contains("# For all curves: the headings do not say true or engineering: assumed true", tables, StringComparison.Ordinal);
        Assert.Throws<InputException>(() => Exports.Read(paths, new ReadOptions { TemperaturesC = [900, 1000] }));
    }

    private static string Record(int column = 0, Func<int, double, double>? fault = null) => Headings + Rows(60, row =>
    {
        double strain = row / 100.0, stress = 100 - (50 * Math.Exp(-8 * strain));
        double[] values = [strain, strain, stress, 80 * stress * Math.Exp(strain), 15 * (1 - Math.Exp(-strain)), 900];
        values[column] = fault?.Invoke(row, values[column]) ?? values[column];
        return Join(",", values);
    });
}
