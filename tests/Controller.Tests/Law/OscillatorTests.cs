using Stressloop.Controller.Law;
using Stressloop.Controller.Plans;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Law;

public sealed class OscillatorTests
{
    private const double StepS = 1 / 64.0;
    private static readonly Waveform Wave = new(ControlMode.Position, Low: 12, High: 20, FrequencyHz: 2, Count: 20, IsTriangle: false);

    [Fact]
    public void A_triangle_sets_out_from_the_present_value_and_ends_at_its_last_low()
    {
        var wave = Wave with { IsTriangle = true, Count = 1 };
        var oscillator = new Oscillator(wave, start: 16);
        (double, double, bool, bool)[] expected =
        [
            (17, 16, false, false), (18, 16, true, false), (19, 16, true, false), (20, -32, false, false),
            (18, -32, false, false), (16, -32, false, false), (14, -32, false, false), (12, 32, false, true),
        ];
        Assert.Equal(expected, expected.Select((_, n) =>
        {
            // A stall in the third cycle holds the wave up.
            oscillator.Advance(wave, n == 2 ? 9 : 1 / 16.0);
            return (oscillator.Value, oscillator.Slope, oscillator.IsWellIntoARise, oscillator.HasEnded(wave));
        }));
        Assert.Equal(8, oscillator.Range);
    }

    [Fact]
    public void A_sine_and_its_slope_are_right_within_a_millionth()
    {
        var oscillator = new Oscillator(Wave, start: 12);
        for (double timeS = 0.03; timeS < 0.6; timeS += 0.03)
        {
            oscillator.Advance(Wave, 0.03);
            Assert.Equal(16 - (4 * Math.Cos(2 * Math.Tau * timeS)), oscillator.Value, 1e-6);
            Assert.Equal(8 * Math.Tau * Math.Sin(2 * Math.Tau * timeS), oscillator.Slope, 1e-5);
        }
    }

    [Theory]
    [InlineData(0.8, 0, 2, 16 - (4 * 1.175), 20)]
    [InlineData(1, 1, 2, 12 - 0.7, 20)]
    [InlineData(0.1, 0, 2, 16 - (4 * 1.35), 20)]
    [InlineData(0.8, 1, 9, 14.75 - 5, 14.75 + 5)]
    public void Each_correction_takes_seven_tenths_of_the_error_away_and_counts_on_half_as_much_again_at_most(
        double gain, double offset, int cycles, double low, double high) => AssertPeaks(low, high, Play(Wave, cycles, gain, offset));

    [Theory]
    [InlineData(ControlMode.Position, 0.01, 4)]
    [InlineData(ControlMode.Stress, 0.01, 1.5)]
    [InlineData(ControlMode.Position, 2.2, 0.5)]
    public void The_range_is_corrected_by_a_bounded_factor(ControlMode of, double gain, double factor)
    {
        var (low, high, _) = Play(Wave with { Of = of }, cycles: 14, gain, offset: 0);
        Assert.Equal(factor * 8, high - low, 0.03);
    }

    [Theory]
    [InlineData(9, 10, 18)]
    [InlineData(-9, 14, 22)]
    public void The_middle_is_corrected_by_half_the_amplitude_at_most(double offset, double low, double high) =>
        AssertPeaks(low, high, Play(Wave, cycles: 12, gain: 1, offset));

    [Fact]
    public void A_stress_is_never_commanded_below_a_quarter_of_its_low_peak() =>
        Assert.Equal(0.5, Play(Wave with { Of = ControlMode.Stress, Low = 2 }, cycles: 4, gain: 0.1, offset: 0).Low, 1e-5);

    [Theory]
    [InlineData(1, 2)]
    [InlineData(3, 5)]
    [InlineData(20, 16)]
    public void Peaks_are_judged_in_the_last_cycle_or_after_the_eighth(int count, int halfWave) =>
        Assert.Equal((16 * halfWave) + 8, Play(Wave with { Count = count }, cycles: 9, gain: 0, offset: 0).MissesFrom);

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void Either_peak_may_be_off_by_a_tenth_of_the_range(int sign) => Sweep.Past(
        0.8, off => Play(Wave with { Count = 1 }, cycles: 2, gain: 1 + (off / 8), offset: sign * off / 2).MissesFrom is not null, within: 0.03);

    [Theory]
    [InlineData(false, 100)]
    [InlineData(true, 550)]
    public void A_short_spike_hardly_passes_for_a_peak(bool isTriangle, double smoothingsInAPeriod)
    {
        var wave = Wave with { IsTriangle = isTriangle, Count = 1 };
        Sweep.Past(0.8 * (1 + (0.5 / smoothingsInAPeriod / 1e-4)), Misses, within: 0.1);

        bool Misses(double spike)
        {
            var oscillator = new Oscillator(wave, start: 12);
            for (int n = 1; n <= 10; n++)
            {
                oscillator.Advance(wave, 1);
                oscillator.Observe(wave, oscillator.Value, 1e9);
                oscillator.Observe(wave, oscillator.Value + (n == 4 ? spike : 0), 1e-4);
            }

            return oscillator.MissesPeaks;
        }
    }

    private static void AssertPeaks(double low, double high, (double Low, double High, int?) played)
    {
        Assert.Equal(low, played.Low, 0.03);
        Assert.Equal(high, played.High, 0.03);
    }

    /// <summary>The peaks that were commanded last, to a rig that scales the wave about its middle and shifts it.</summary>
    private static (double Low, double High, int? MissesFrom) Play(Waveform wave, int cycles, double gain, double offset)
    {
        var (oscillator, high, missesFrom) = (new Oscillator(wave, wave.Low), 0.0, (int?)null);
        for (int n = 1; n <= 32 * cycles; n++)
        {
            oscillator.Advance(wave, StepS);
            oscillator.Observe(wave, 16 + (gain * (oscillator.Value - 16)) + offset, T);
            high = n % 32 == 16 ? oscillator.Value : high;
            missesFrom ??= oscillator.MissesPeaks ? n : null;
        }

        return (oscillator.Value, high, missesFrom);
    }
}
