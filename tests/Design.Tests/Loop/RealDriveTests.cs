using System.Numerics;
using CsCheck;
using Stressloop.Design.Loop;
using Stressloop.Hal;
using Stressloop.Plant;
using Stressloop.Plant.Forming;
using Stressloop.Plant.Linear;
using Stressloop.Plant.Materials;

namespace Stressloop.Design.Tests.Loop;

public sealed class RealDriveTests
{
    private const double PeriodS = 1e-3;

    private static readonly Bar Dummy = new(15, 78.54, 210e3, 7850);

    private static readonly RigModel Screw = new(DrivenEnds.Left, 2, 0, 0.2, new Frame(1600, 8))
    {
        Drive = new Drive { FrequencyHz = 200, DampingRatio = 0.8, Ram = new SprungRam(800, 550, 13, PositionAtMotor: true) },
    };

    private static readonly RigModel Valve = new(DrivenEnds.Right, 1, 0.5, 0.2, new Frame(800, 4))
    {
        Drive = new Drive { FrequencyHz = 120, PositionLoopPerS = 60, FeedForward = 0.7, Ram = new SprungRam(140, 200, 33, 0.01) },
    };

    public static TheoryData<string, double> Frequencies { get; } = new()
    {
        { "screw", 10 }, { "screw", 200 }, { "valve", 5 }, { "valve", 50 }, { "valve", 200 }, { "two valves", 25 }, { "two valves", 125 },
    };

    [Theory]
    [MemberData(nameof(Frequencies))]
    public void Both_simulated_presses_answer_a_sine_as_the_certificates_model_does(string name, double hz)
    {
        var rig = name switch { "screw" => Screw, "valve" => Valve, _ => Valve with { Driven = DrivenEnds.Both } };
        var response = new PressResponse(LinearSpecimen.Uniform(Dummy, 0), Dummy.AreaMm2, PeriodS, [hz]).On(rig);
        var (stress, position) = (response.StressMpa[0], response.PositionMm[0]);
        IPress[] presses =
        [
            new FormingPress(new Billet(Dummy.Segments[0], new ElasticLaw(), Tension: false) { PreloadMpa = 500 }, rig, PeriodS),
            new LinearPress(new LinearPressModel(Dummy, rig, PeriodS, 0, SlopeExpansion.Certain(_ => 0), InitialDeviation.Uniform(0))),
        ];

        Assert.All(presses, press =>
        {
            Complex stressSeen = 0, positionSeen = 0;
            for (int n = 0; n < 5000; n++)
            {
                var turn = Complex.FromPolarCoordinates(1, -2 * Math.PI * hz * n * PeriodS);
                var weight = n < 4000 ? 0 : turn / 500;
                (stressSeen, positionSeen) =
                    (stressSeen + (weight * press.StressMpa.Right), positionSeen + (weight * press.PositionMm.At(name == "screw" ? 0 : 1)));
                press.Advance(Ends.Both(turn.Real));
            }

            Assert.InRange(((stressSeen / stress) - 1).Magnitude, 0, 0.03);
            Assert.InRange(((positionSeen / position) - 1).Magnitude, 0, 0.03);
        });
    }

    [Fact]
    public void A_drive_that_does_as_it_is_told_changes_nothing()
    {
        var plain = new RigModel(DrivenEnds.Left, 1, 3, 0.2, new Frame(400, 20));
        var gains = new LoopGains(new Ends(0.03, 0), 0.5);

        var (before, after) = (Judge(plain, new(), gains), Judge(plain with { Drive = new Drive() }, new(), gains));

        Assert.Equal(before.Nominal.RatePerS, after.Nominal.RatePerS, 1e-6);
        Assert.Equal(before.GainMargin, after.GainMargin, 1e-6);
    }

    [Fact]
    public void A_gain_that_a_lag_would_bear_is_refused_for_a_ringing_ram_until_a_low_pass_is_added()
    {
        var gains = new LoopGains(new Ends(0.009, 0));

        Assert.True(Judge(Screw with { Drive = null, ActuatorLagMs = 1.3 }, new(), gains with { Proportional = new Ends(0.025, 0) }).Certified);
        var ringing = Judge(Screw, new(), gains with { Proportional = new Ends(0.025, 0) });
        Assert.False(ringing.Nominal.ShowsDecay());
        Assert.InRange(ringing.Nominal.FrequencyHz!.Value, 230, 255);
        Assert.False(Judge(Screw, new(), gains).Certified);
        Assert.True(Judge(Screw, new(), gains with { FilterTimeS = 2e-3 }).Certified);
    }

    [Fact]
    public void What_is_unexplained_takes_from_the_margin_and_can_refuse_a_loop_that_the_model_holds()
    {
        var rig = new RigModel(DrivenEnds.Left, 1, 3, 0.2, new Frame(800, 20));
        var gains = new LoopGains(new Ends(0.04, 0));
        LoopVerdict With(double share) => Judge(rig, new RigTolerance { Unexplained = new ResponseBound([10, 150, 250, 500], [0, 0, share, 0]) }, gains);

        double exact = Judge(rig, new(), gains).GainMargin;

        Assert.InRange(With(0).GainMargin / exact, 0.97, 1);
        // A spring gives 3730 / (2π · 150) MPa per mm/s at 150 Hz, so a bound of 8 springs there leaves a margin just under 1 / (8 · 0.158).
        Assert.InRange(With(8).GainMargin, 0.7, 0.85);
        Assert.False(With(8).Certified);
    }

    [Fact]
    public void The_soft_end_of_a_stiffness_curve_is_covered()
    {
        var rig = new RigModel(DrivenEnds.Left, 1, 3, 0.2, new Frame(800, 20));
        var gains = new LoopGains(new Ends(0.03, 0));

        var seated = Judge(rig with { Seating = Seating.Of([(2, 20), (14, 400)]) }, new(), gains);

        Assert.Equal(Judge(rig with { Frame = new Frame(40, 20) }, new(), gains).Nominal.RatePerS, seated.Worst.RatePerS, 0.1);
        Assert.Equal(Judge(rig, new(), gains).GainMargin, seated.GainMargin, 1e-6);
    }

    [Fact]
    public void A_disc_first_touches_minus_one_at_the_factor_that_is_returned() =>
        Gen.Select(Gen.Double[-0.5, 0.5], Gen.Double[-0.5, 0.5], Gen.Double[0.001, 0.4]).Sample((real, imaginary, radius) =>
        {
            var loop = new Complex(real, imaginary);
            double factor = RobustMargin.FirstTouch(loop, radius);
            bool IsClear(double at) => (1 + (at * loop)).Magnitude > at * radius;
            return double.IsInfinity(factor)
                ? Enumerable.Range(0, 60).All(i => IsClear(Math.Pow(1.2, i)))
                : IsClear(0.999 * factor) && Math.Abs((1 + (factor * loop)).Magnitude - (factor * radius)) < 1e-9 * factor;
        });

    private static LoopVerdict Judge(RigModel rig, RigTolerance tolerance, LoopGains gains) =>
        LoopCertificate.Judge(new LoopProblem(CoveredSet.Exactly(Dummy, 0), draw => draw.On(Dummy), rig, tolerance, PeriodS, 2), gains);
}
