using Stressloop.Controller.Monitors;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Monitors;

public sealed class StressSlopeTests
{
    [Theory]
    [InlineData(0, 5)]
    [InlineData(2, 20)]
    public void It_is_measured_over_a_twentieth_of_the_limit_or_ten_times_the_noise(double noiseMpa, double spanMpa) =>
        Sweep.From(spanMpa, riseMpa => Slope(noiseMpa, (0.5, 10 + riseMpa)) > 0);

    [Theory]
    [InlineData(0.25, 18, 16)]
    [InlineData(-0.25, 2, 16)]
    [InlineData(0.001, 18, 128)]
    [InlineData(-0.25, 18, 0)]
    [InlineData(0, 18, 0)]
    public void It_is_the_change_over_the_travel_if_the_rams_can_have_caused_it(double strideMm, double stressMpa, double slope) =>
        Assert.Equal(slope, Slope(0, (strideMm, 11), (strideMm, stressMpa)));

    [Theory]
    [InlineData(0, 18, 16)]
    [InlineData(0.25, 19, 16)]
    [InlineData(2, 19, 2.5)]
    [InlineData(-2, 19, 2.5)]
    [InlineData(0.25, 26, 32)]
    public void It_sinks_as_the_rams_travel_on_without_a_change(double strideMm, double stressMpa, double slope) =>
        Assert.Equal(slope, Slope(0, (0.5, 18), (strideMm, stressMpa)));

    private static double Slope(double noiseMpa, params (double DueMm, double StressMpa)[] samples)
    {
        var slope = new StressSlope(startMpa: 10);
        foreach (var (dueMm, stressMpa) in samples)
            slope.Observe(new Stride(T, 0, 0, dueMm, 0), stressMpa, noiseMpa, limitMpa: 100, Thresholds);
        return slope.MpaPerMm;
    }
}
