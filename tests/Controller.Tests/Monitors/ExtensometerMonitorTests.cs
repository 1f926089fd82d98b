using Stressloop.Controller.Law;
using Stressloop.Controller.Monitors;

namespace Stressloop.Controller.Tests.Monitors;

public sealed class ExtensometerMonitorTests
{
    private static readonly Lengths Still = new(0, 0, 0), Slipped = new(1, 0, 0);

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void The_extension_is_between_a_quarter_and_four_times_the_travel_less_the_give_but_for_their_doubt(int sign)
    {
        const double DoubtMm = 0.03 + (0.1 / 4);
        Sweep.Past((4 * 0.4) + DoubtMm, extensionMm => Fails(extensionMm));
        Sweep.Past((0.4 / 4) - DoubtMm, extensionMm => !Fails(extensionMm));
        Sweep.Above(0.03, extensionMm => FailsAfter(Still, new Lengths(sign * extensionMm, 0, 0)));

        bool Fails(double extensionMm) => FailsAfter(new Lengths(1, 2, 3), new Lengths(1 + (sign * extensionMm), 2 + (sign * 0.5), 3 + (sign * 0.1)));
    }

    [Fact]
    public void It_takes_three_cycles_in_a_row_or_one_without_a_reading()
    {
        var watch = new ExtensometerMonitor(Still);
        Assert.Equal(6, Sweep.First(9, cycle => watch.Fails(cycle == 3 ? Still : Slipped)));
        Assert.True(new ExtensometerMonitor(Still).Fails(Still with { ExtensionMm = double.NaN }));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void After_half_a_millimetre_of_agreement_it_counts_afresh(int sign)
    {
        Sweep.Above(0.5, travelMm => FailsAfter(Still, new Lengths(sign * travelMm, sign * travelMm, 0), new Lengths(sign * travelMm, sign, 0)));
        Assert.True(FailsAfter(Still, new Lengths(0, sign, 0)));
    }

    /// <summary>The last sample is read three times.</summary>
    private static bool FailsAfter(Lengths start, params Lengths[] samples)
    {
        var watch = new ExtensometerMonitor(start);
        return samples.Append(samples[^1]).Append(samples[^1]).Any(sample => watch.Fails(sample));
    }
}
