using Stressloop.Design.Loop;
using Xunit.Abstractions;

namespace Stressloop.Design.Tests.Loop;

/// <summary>The expected figures come from a spectral element of degree 160.</summary>
public class KnownLoopTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("soft", 1.4, 0.8, 1.63178, 3.52364)]
    [InlineData("soft", 1.4, 0.9, -0.684374, 0)]
    [InlineData("soft", 1.4, 0.3, -2.32366, 0)]
    [InlineData("rigid", 1.0, 0.9, -1.83704, 0)]
    [InlineData("steel", 0, 0.998, 285.739, 9.81817)]
    [InlineData("steel", -670, 0.998, 462.795, 16.3576)]
    [InlineData("steel", -670, 0.9, -464.493, 0)]
    public void Rate_and_gain_margin_agree_with_a_spectral_element(string kind, double slope, double kappa, double rate, double margin)
    {
        var (bar, rig) = kind switch
        {
            "soft" => (Rigs.SoftBar, Rigs.SoftRig),
            "rigid" => (Rigs.SoftBar, Rigs.SoftRig with { Frame = null }),
            _ => (Rigs.SteelBar, Rigs.SteelRig),
        };
        var sw = System.Diagnostics.Stopwatch.StartNew();
        var verdict = LoopCertificate.Judge(Rigs.Known(bar, slope, rig), Rigs.Kappa(bar, rig, kappa));
        output.WriteLine($"{verdict} {sw.ElapsedMilliseconds}");

        Assert.True(verdict.Nominal.Converged);
        Assert.Equal(rate, verdict.Nominal.RatePerS, 0.01 * Math.Abs(rate));
        Assert.Equal(margin, verdict.GainMargin, 0.01 * margin);
        Assert.Equal(rate > 0, verdict.Certified);
    }
}
