using Stressloop.Reports.Running;

namespace Stressloop.Reports.Tests;

public sealed class EnvelopeTests
{
    [Fact]
    public void Thinning_keeps_the_peaks_and_drops_what_no_axis_can_span()
    {
        var series = new Envelope(mostStretches: 8);
        for (int i = 0; i < 1000; i++)
            series.Add(i, i switch { 123 => 5, 777 => -3, 400 => double.MaxValue, 401 => double.MinValue, _ => 0 });
        var (x, y) = series.Points();
        var plot = Chart.New("", "", "");
        plot.Line(x, y);

        Assert.InRange(x.Length, 8, 16);
        Assert.Equal([(123, 5), (777, -3)], x.Zip(y).Where(point => point.Second != 0));
        Assert.NotEmpty(Chart.Png([plot]));
    }
}
