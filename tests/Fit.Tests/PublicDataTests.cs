using Stressloop.Fit.Models;
using Stressloop.Fit.Reading;
using Stressloop.Support;

namespace Stressloop.Fit.Tests;

/// <summary>Real machines' files, which docs/figures.md credits. They are not part of the project.</summary>
public sealed class PublicDataTests
{
    private static readonly string Folder = Environment.GetEnvironmentVariable("STRESSLOOP_LAB_DATA") ?? Repo.PathOf("../shared/data");

    [SkippableTheory]
    [InlineData("hyde_test_024.csv", 954, 162.75)]
    [InlineData("hyde_test_025.csv", 876, 171.88)]
    [InlineData("hyde_test_026.csv", 834, 193.87)]
    [InlineData("Invar_LT_05_01.TRA", 5336, 1009.85)]
    public void A_single_test_has_its_rows_and_peak(string file, int rows, double peakMpa)
    {
        var curve = Assert.Single(Read(file).Curves);

        Assert.Equal(rows, curve.Rows);
        Assert.Equal(peakMpa, curve.PeakStressMpa!.Value, 0.005);
    }

    [SkippableTheory]
    [InlineData("hyde_test_017.csv", 400, 1.85)]
    [InlineData("baron_test_015.csv", 360, 0.95)]
    [InlineData("hyde_test_024.csv", 300, 1.5)]
    public void A_hot_test_gives_its_hit_however_its_strain_starts(string file, double temperatureC, double strain)
    {
        var curve = Assert.Single(Read(file).Curves);

        Assert.Empty(curve.Needs);
        Assert.Equal(temperatureC, curve.TemperatureC!.Value, 3.0);
        Assert.Equal(strain, curve.Flow!.MaxStrain, 0.1);
    }

    [SkippableFact]
    public void A_file_without_an_area_gives_its_force()
    {
        var curve = Assert.Single(Read("example2.csv").Curves);

        Assert.Equal((712, null, 23372), (curve.Rows, curve.PeakStressMpa, Math.Round(curve.PeakForceN!.Value)));
    }

    [SkippableFact]
    public void Hot_steel_is_predicted_within_7_percent_with_each_condition_left_out()
    {
        var curves = Read("bst.csv").Curves;

        var fit = MaterialFit.Of(curves, new FitOptions(ModelKind.Drx, FromC: 1000))!;

        Assert.Equal((30, 4209), (curves.Count, curves.Sum(curve => curve.Rows)));
        Assert.Equal([92.2, 89.7],
            curves.Where(curve => curve is { TemperatureC: 1100, RatePerS: 1 }).Select(c => Math.Round(c.PeakStressMpa!.Value, 1)));
        Assert.Equal(9, fit.Errors.Count);
        Assert.InRange(fit.LeftOutRmsPercent!.Value, fit.RmsPercent, 7);
    }

    private static Exports Read(string file)
    {
        Skip.IfNot(Directory.Exists(Folder), $"The labs' files are not in {Folder}; set STRESSLOOP_LAB_DATA to their folder.");
        return Exports.Read([Path.Combine(Folder, file)], new ReadOptions());
    }
}
