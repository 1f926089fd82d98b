using MathNet.Numerics.OdeSolvers;
using Stressloop.Plant.Materials;

namespace Stressloop.Plant.Tests.Materials;

public sealed class FlowLawTests
{
    private static readonly FlowRange Range = new(1, 0.1, 10);
    private static readonly BergstromParameters Steel = new(1100, 270, 26, 0.18, 900, 0.1, 20, 8, 0.08);
    private static readonly Recrystallisation Drx = new(0.25, 0.7, 0.16, 1.5, 0.35);

    private static readonly FlowTable Table = new(
        [0, 0.5, 1],
        [new(1000, 10, [80, 160, 140]), new(1000, 0.1, [20, 80, 70]), new(1000, 1, [40, 120, 100]), new(1200, 1, [10, 60, 50]),
            new(1200, 20, [30, 100, 90])]);

    [Fact]
    public void Bergstrom_solves_the_equation_of_the_dislocation_density()
    {
        const double Rate = 3, TemperatureC = 1000, AlphaGb = 7;
        double z = Rate * Math.Exp(270e3 / 8.314462618 * ((1 / 1273.15) - (1 / 1373.15)));
        double storage = 2 * 900 * Math.Pow(z, 0.1) / AlphaGb, recovery = 20 + (8 * Math.Pow(z, -0.08));
        double density = RungeKutta.FourthOrder(1e-12, 0, 0.1, 200_000, (_, rho) => (storage * Math.Sqrt(rho)) - (recovery * rho))[^1];

        double stress = new BergstromLaw(Steel, TemperatureC, Range).FlowStress(0.1, Rate);

        Assert.Equal((26 * Math.Pow(z, 0.18)) + (AlphaGb * Math.Sqrt(density)), stress, 1e-3);
    }

    [Fact]
    public void Recrystallisation_starts_at_the_critical_strain_and_is_95_percent_done_a_span_later()
    {
        var (plain, softening) =
            (new BergstromLaw(Steel, 1100, Range), new BergstromLaw(Steel with { Recrystallisation = Drx }, 1100, Range));

        Assert.Equal(plain.FlowStress(0.25, 1), softening.FlowStress(0.25, 1));
        double lost = 1 - ((softening.FlowStress(0.95, 1) - 26) / (plain.FlowStress(0.95, 1) - 26));
        Assert.Equal(0.95, lost / Drx.Softening, 1e-3);
    }

    [Fact]
    public void Any_law_rises_with_the_rate_inverts_exactly_and_knows_its_derivative()
    {
        var random = new Random(1);
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        for (int trial = 0; trial < 5000; trial++)
        {
            var drx = new Recrystallisation(Between(0.01, 1), Between(0.01, 3), Between(0.01, 1), Between(1.1, 6), random.NextDouble());
            var parameters = new BergstromParameters(
                1000, Between(10, 500), Between(1, 500), Between(1e-3, 1), Between(10, 1e5), Between(1e-3, 1), Between(0.1, 100),
                Between(0.1, 100),
                Between(1e-3, 1), trial % 2 == 0 ? drx : null);
            var law = trial % 5 == 0 ? Table.At(Between(1000, 1200)) : new BergstromLaw(parameters, Between(800, 1200), Range);
            double strain = Between(1e-4, 3), rate = Between(1e-6, 1e3);

            double stress = law.FlowStress(strain, rate), sensitivity = law.RateSensitivity(strain, rate);

            Assert.True(sensitivity > 0);
            Assert.Equal(1, law.FlowStress(strain, law.StrainRate(strain, stress)) / stress, 1e-9);
            Assert.Equal(Math.Log(law.FlowStress(strain, rate * Math.Exp(1e-7)) / stress) / 1e-7, sensitivity, 1e-4 * (1 + sensitivity));
        }
    }

    [Fact]
    public void Nothing_flows_without_stress_and_no_stress_overflows_the_rate()
    {
        foreach (var law in new[] { new BergstromLaw(Steel with { Recrystallisation = Drx }, 1100, Range), Table.At(1100) })
        {
            Assert.Equal([0, 0, 0], new[] { -5, 0, 1e-30 }.Select(stress => law.StrainRate(0.3, stress)));
            Assert.InRange(law.StrainRate(0.3, 1e30), 1e11, 1e13);
            Assert.Equal(0, OperatingPoint.AtStress(law, 0.3, 0).SlopePerS(1e5));
        }
    }

    [Fact]
    public void A_table_gives_its_own_values_and_a_power_law_between_them()
    {
        var law = Table.At(1000);

        Assert.Equal(120, law.FlowStress(0.5, 1), 1e-9);
        Assert.Equal(Math.Sqrt(120 * 160), law.FlowStress(0.5, Math.Sqrt(10)), 1e-9);
        Assert.Equal(100, law.FlowStress(7, 1), 1e-9);
        Assert.Equal(new FlowRange(1, 0.1, 10), law.Range);
    }

    [Fact]
    public void Between_temperatures_a_table_follows_Arrhenius_and_vouches_only_for_shared_rates()
    {
        var law = Table.At((2 / ((1 / 1273.15) + (1 / 1473.15))) - 273.15);

        Assert.Equal(Math.Sqrt(120 * 60), law.FlowStress(0.5, 1), 1e-9);
        Assert.Equal(new FlowRange(1, 1, 10), law.Range);
    }

    [Fact]
    public void The_slope_is_how_fast_flow_relaxes_a_deviation_and_the_feed_forward_sustains_the_flow()
    {
        var law = new BergstromLaw(Steel with { Recrystallisation = Drx }, 1100, Range);

        var point = OperatingPoint.AtStress(law, 0.5, 65);

        Assert.Equal(-1e5 * (law.StrainRate(0.5, 65.001) - law.StrainRate(0.5, 64.999)) / 0.002, point.SlopePerS(1e5), 1e-2);
        Assert.Equal(65, OperatingPoint.AtRate(law, 0.5, point.FeedForwardMmS(9) / 9).StressMpa, 1e-8);
    }

    [Fact]
    public void The_laws_allocate_nothing()
    {
        foreach (var law in new[] { new BergstromLaw(Steel with { Recrystallisation = Drx }, 1100, Range), Table.At(1100) })
        {
            OperatingPoint.AtStress(law, 0.5, law.FlowStress(0.5, 1));
            long before = GC.GetAllocatedBytesForCurrentThread();
            OperatingPoint.AtStress(law, 0.6, law.FlowStress(0.6, 2));
            Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        }
    }
}
