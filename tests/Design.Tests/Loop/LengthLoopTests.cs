using Stressloop.Controller.Plans;
using Stressloop.Design.Loop;
using Stressloop.Hal;
using Stressloop.Plant;
using Stressloop.Plant.Forming;
using Stressloop.Plant.Materials;

namespace Stressloop.Design.Tests.Loop;

/// <summary>Holds the certificate of a loop on position or strain against the simulated press, which shares no code with it.</summary>
public sealed class LengthLoopTests
{
    private const double PeriodS = 1e-3, ExtensometerLagS = 2e-3;

    private static readonly Bar Dummy = new(15, 78.54, 210e3, 7850);

    private static readonly Dictionary<string, RigModel> Rigs = new()
    {
        ["plain"] = new(DrivenEnds.Left, 1, 3, 0.2, new Frame(400, 20)),
        ["two rams"] = new(DrivenEnds.Both, 3, 0, 1, new Frame(800, 20)),
        ["screw"] = new(DrivenEnds.Left, 2, 0, 0.2, new Frame(1600, 8))
        {
            Drive = new Drive { FrequencyHz = 200, DampingRatio = 0.8, Ram = new SprungRam(800, 550, 13, PositionAtMotor: true) },
        },
        ["slipping screw"] = new(DrivenEnds.Left, 1, 1, 0.2, new Frame(1600, 8)) { Drive = new Drive { Ram = new SprungRam(800, 550, 90, 0.001, true) } },
        ["valve"] = new(DrivenEnds.Right, 1, 0.5, 0.2, new Frame(800, 4)) { Drive = new Drive { FrequencyHz = 120, Ram = new SprungRam(140, 200, 33, 0.01) } },
    };

    public static IEnumerable<object[]> Loops =>
        from rig in Rigs.Keys from state in new[] { "free air", "position", "travel", "extensometer" } select new object[] { rig, state };

    [Theory]
    [MemberData(nameof(Loops))]
    public void The_simulated_press_turns_unstable_at_the_gain_margin(string name, string state)
    {
        var rig = Rigs[name];
        var loop = new MotionLoop(10, 10, 0)
        {
            FrameMmPerMpa = state == "travel" ? rig.ComplianceMmPerMpa(Dummy.AreaMm2) : 0,
            LengthPerGauge = state == "extensometer" ? 1 : null,
        };

        var verdict = Judge(rig, loop, absent: state == "free air");

        Assert.True(verdict.Certified);
        Assert.InRange(Growth(rig, loop, 0.93 * verdict.GainMargin, state == "free air"), 0, 0.9);
        Assert.InRange(Growth(rig, loop, 1.07 * verdict.GainMargin, state == "free air"), 1.1, double.PositiveInfinity);
    }

    [Fact]
    public void A_loop_that_takes_off_more_give_than_there_is_runs_away_and_is_refused()
    {
        var rig = Rigs["plain"];
        var loop = new MotionLoop(10, 10, 0) { FrameMmPerMpa = rig.ComplianceMmPerMpa(Dummy.AreaMm2) + (1.2 * Dummy.ComplianceMmPerMpa) };

        Assert.False(Judge(rig, loop, absent: false).Nominal.ShowsDecay());
        Assert.InRange(Growth(rig, loop, 1, absent: false), 1.1, double.PositiveInfinity);
    }

    [Fact]
    public void A_frame_that_may_be_stiffer_can_refuse_a_loop_that_the_nominal_one_holds()
    {
        var rig = Rigs["plain"];
        var loop = new MotionLoop(10, 10, 0) { FrameMmPerMpa = rig.ComplianceMmPerMpa(Dummy.AreaMm2) };

        var verdict = Judge(rig, loop, absent: false, new RigTolerance(FrameStiffness: 0.3));

        Assert.Equal((true, false), (verdict.Nominal.ShowsDecay(), verdict.Certified));
    }

    private static LoopVerdict Judge(RigModel rig, MotionLoop loop, bool absent, RigTolerance? tolerance = null) => LoopCertificate.Judge(
        new LoopProblem(CoveredSet.Exactly(Dummy, 0), draw => draw.On(Dummy) with { IsAbsent = absent }, rig, tolerance ?? new(), PeriodS, 2),
        LoopGains.Of(loop, rig.Driven, ExtensometerLagS));

    /// <summary>By how much the command's range in the fourth second exceeds that in the second, after a small kick.</summary>
    private static double Growth(RigModel rig, MotionLoop loop, double factor, bool absent)
    {
        var billet = new Billet(Dummy.Segments[0], new ElasticLaw(), Tension: false) { Extensometer = new Extensometer(1, ExtensometerLagS) };
        FormingPress Press() => new(absent ? billet with { GapMm = 1e300 } : billet with { PreloadMpa = 500 }, rig, PeriodS);
        double Measure(FormingPress press) =>
            loop.LengthPerGauge * press.ExtensionMm ?? press.PositionMm.Left + press.PositionMm.Right - (loop.FrameMmPerMpa * press.StressMpa.Left);

        // A twin without feedback takes out what a leaking drive does by itself.
        var (press, twin) = (Press(), Press());
        double integral = 0;
        var commands = new List<double>();
        for (int n = 0; n < 4000; n++)
        {
            double error = 1e-4 + Measure(twin) - Measure(press);
            integral += PeriodS * loop.IntegralGainPerS2 * error;
            commands.Add(factor * ((loop.GainPerS * error) + integral));
            if (Math.Abs(error) > 1e-2)
                return double.PositiveInfinity;
            press.Advance(Ends.Both(commands[^1] / rig.Driven.Rams()));
            twin.Advance(Ends.Zero);
        }

        double Range(int second) => commands.Skip(1000 * second).Take(1000).Max() - commands.Skip(1000 * second).Take(1000).Min();

        // Below that lies the noise of the press's solver.
        return Range(3) < 1e-3 * Range(0) ? 0 : Range(3) / Range(1);
    }
}
