using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Tests.Law;

public sealed class LookupTests
{
    private static readonly GainSchedule Schedule = new([0, 1, 3], [new(Ends.Both(1), 10), new(Ends.Both(2), 20), new(new Ends(6, 2), 0)]);

    [Theory]
    [InlineData(0.5, 1.5, 15)]
    [InlineData(1, 2, 20)]
    [InlineData(2.5, 5, 5)]
    [InlineData(-4, 1, 10)]
    [InlineData(1e300, 6, 0)]
    [InlineData(double.PositiveInfinity, 6, 0)]
    [InlineData(double.NaN, 1, 10)]
    public void A_schedule_interpolates_and_never_leaves_its_table(double fluidity, double gain, double integralGain)
    {
        var gains = Schedule.At(fluidity);
        Assert.Equal((gain, integralGain), (gains.ProportionalMmSPerMpa.Left, gains.IntegralMmS2PerMpa));
    }

    [Theory]
    [InlineData(0, 10, 0)]
    [InlineData(1, 10, 5)]
    [InlineData(2, 15, 5)]
    [InlineData(3.5, 12, -16)]
    [InlineData(4, 4, 0)]
    public void A_curve_is_level_beyond_its_ends(double x, double y, double slope)
    {
        var curve = new Polyline([1, 3, 4], [10, 20, 4]);
        Assert.Equal((y, slope), (curve.At(x), curve.SlopeAt(x)));
    }

    [Theory]
    [InlineData(0, 15, 1.5)]
    [InlineData(1, 30, 1.5)]
    [InlineData(9, 45, 1.5)]
    [InlineData(0, 1000, 2)]
    [InlineData(0, -5, 0)]
    public void A_flow_map_gives_the_rate_of_a_stress(double formedMm, double stressMpa, double rate) =>
        Assert.Equal(rate, new FlowMap([0, 2], [0, 1, 2], [[0, 10, 20], [0, 30, 60]]).RateAt(formedMm, stressMpa), 1e-12);
}
