namespace Stressloop.Results.Tests;

public sealed class CorrectionTests
{
    [Fact]
    public void Friction_counts_with_the_present_diameter_and_height()
    {
        // 10 by 15 mm, compressed to 3.75 mm, is 20 mm wide.
        var friction = new DieFriction(0.09, 25 * Math.PI, 15);

        double[] flow = friction.FlowStress([0, Math.Log(4)], [102, 116]);

        Assert.All(flow, stress => Assert.Equal(100, stress, 1e-9));
    }

    [Theory]
    [InlineData(10, 28.5)]
    [InlineData(0.1, 19)]
    [InlineData(1e-4, 0)]
    [InlineData(0, 0)]
    public void The_rise_is_the_work_that_stays_over_the_heat_capacity(double rate, double riseK) =>
        Assert.Equal(riseK, FormingHeat.RiseK([0, 0.5, 1], [100, 150, 200], rate, 5)[^1], 1e-9);

    [Fact]
    public void The_isothermal_curve_gets_back_what_the_rise_took()
    {
        double[] isothermal = FormingHeat.Isothermal([0, 1], [100, 90], [0, 20], (_, rise) => 50 - (rise / 4));

        Assert.Equal([100, 100], isothermal);
    }
}
