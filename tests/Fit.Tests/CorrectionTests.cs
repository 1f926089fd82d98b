using Stressloop.Fit.Models;
using Stressloop.Fit.Reading;
using static Stressloop.Fit.Tests.Lab;

namespace Stressloop.Fit.Tests;

public sealed class CorrectionTests
{
    [Fact]
    public void The_fit_finds_the_metal_behind_friction_and_heat()
    {
        const double Mu = 0.2, Diameter = 10, Height = 15, Capacity = 5;
        string Test(double temperature, double rate)
        {
            double rise = 0;
            return Rows(101, row =>
            {
                double strain = row / 100.0, flow = SteelAt(temperature + rise).FlowStress(strain, rate), height = Height * Math.Exp(-strain);
                rise += 0.95 * flow * 0.01 / Capacity;
                return Join(",", temperature, rate, strain, flow * (1 + (Mu * Diameter * Math.Sqrt(Height / height) / (3 * height))));
            });
        }

        string text = "temp,rate,strain,stress\n" + Test(900, 1) + Test(900, 10) + Test(1000, 1) + Test(1000, 10) + Test(1100, 1) + Test(1100, 10);
        var options = new ReadOptions { AreaMm2 = 25 * Math.PI, LengthMm = Height };
        double Error(double? mu, double? capacity) => (MaterialFit.Of(Read(text, options with { DieFriction = mu }).Curves, new FitOptions(
            ModelKind.Drx, HeatCapacityJCm3K: capacity))!.Model.At(900).FlowStress(0.8, 10) / SteelAt(900).FlowStress(0.8, 10)) - 1;

        Assert.InRange(Error(Mu, Capacity), -0.01, 0.01);
        Assert.InRange(Error(Mu, null), -0.2, -0.04);
        Assert.InRange(Error(null, Capacity), 0.1, 0.2);
    }
}
