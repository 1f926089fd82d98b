using CsCheck;
using Stressloop.Controller.Law;
using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Tests.Law;

public sealed class LinearLawTests
{
    private const double Period = 1e-3;
    private static readonly LawPlan Plain = new(DrivenEnds.Both, 70, new Ends(0.3, 0.7));

    [Fact]
    public void Without_filter_integrator_or_recipe_it_is_exactly_the_papers_law_whatever_the_gate_did()
    {
        Gen.Select(Gen.Double[-200, 200], Gen.Double[-200, 200], Gen.Double[-50, 50]).Array[1, 20].Sample(
            samples =>
            {
                var law = Started(Plain, 0);
                foreach (var (left, right, applied) in samples)
                    Assert.Equal(
                        new Ends(-0.3 * (left - 70), -0.7 * (right - 70)), law.Step(Reading(left, right), Period, Ends.Both(applied)));
            },
            seed: "0000000000001",
            iter: 20,
            threads: 1);
    }

    [Theory]
    [InlineData(DrivenEnds.Both)]
    [InlineData(DrivenEnds.Left)]
    [InlineData(DrivenEnds.Right)]
    public void Filter_and_shared_integrator_follow_the_equations_that_are_certified(DrivenEnds driven)
    {
        var law = Started((Plain with { Driven = driven }).Sampled(Period, 5, 0.004), 60);
        var random = new Random(1);
        double weight = 1 - Math.Exp(-Period / 0.004), left = 60, right = 60, integral = 0;
        var applied = Ends.Zero;
        for (int n = 0; n < 50; n++)
        {
            var reading = Reading(60 + (20 * random.NextDouble()), 55 + (20 * random.NextDouble()));
            left += weight * (reading.StressMpa.Left - left);
            right += weight * (reading.StressMpa.Right - right);
            integral += Period * 5 * (70 - driven switch { DrivenEnds.Left => left, DrivenEnds.Right => right, _ => (left + right) / 2 });
            var expected = new Ends((0.3 * (70 - left)) + integral, (0.7 * (70 - right)) + integral).Only(driven);

            applied = law.Step(reading, Period, applied);

            Assert.Equal(expected.Left, applied.Left, 1e-10);
            Assert.Equal(expected.Right, applied.Right, 1e-10);
        }
    }

    [Theory]
    [InlineData(60, 1)]
    [InlineData(80, -1)]
    public void The_integrator_does_not_wind_up_behind_a_limit(double stressMpa, double limit)
    {
        var law = Started(Plain.Sampled(Period, 50, 0), stressMpa);
        law.Step(Reading(stressMpa), Period, Ends.Zero);
        for (int n = 0; n < 50; n++)
            law.Step(Reading(stressMpa), Period, Ends.Both(limit));

        // One cycle's worth, from before the limit was known.
        Assert.Equal(0.5 * limit, law.Step(Reading(70), Period, Ends.Both(limit)).Left, 1e-12);
    }

    [Fact]
    public void The_integrator_unwinds_while_it_is_still_held_back()
    {
        var law = Started(Plain.Sampled(Period, 50, 0), 60);
        var applied = Ends.Zero;
        for (int n = 0; n < 100; n++)
            applied = law.Step(Reading(60), Period, applied);

        double first = law.Step(Reading(71), Period, Ends.Both(1)).Left;

        Assert.Equal(first - 0.05, law.Step(Reading(71), Period, Ends.Both(1)).Left, 1e-12);
    }

    // The integral time k/k_i is 10 ms.
    [Theory]
    [InlineData(0.0004, 0.0004)]
    [InlineData(0.003, 0.003)]
    [InlineData(0.5, 0.01)]
    public void The_integrator_counts_the_time_that_passed_up_to_the_integral_time(double elapsedS, double countedS) =>
        Assert.Equal((0.3 * 10) + (countedS * 50 * 10), Started(Plain.Sampled(Period, 50, 0), 60).Step(Reading(60), elapsedS, Ends.Zero).Left, 1e-12);

    [Theory]
    [InlineData(0, 1e-12)]
    [InlineData(0.0014, 0.005)]
    [InlineData(0.013, 1e-12)]
    [InlineData(1e9, 1e-12)]
    public void The_filter_forgets_by_the_time_that_passed(double elapsedS, double tolerance) => Assert.Equal(
        0.3 * 10 * (1 - Math.Exp(-elapsedS / 0.01)), Started(Plain.Sampled(Period, 0, 0.01), 70).Step(Reading(60), elapsedS, Ends.Zero).Left, tolerance);

    [Fact]
    public void A_new_start_forgets_integrator_and_filter()
    {
        var law = Started(Plain.Sampled(Period, 50, 0.05), 20);
        var applied = Ends.Zero;
        for (int n = 0; n < 100; n++)
            applied = law.Step(Reading(20), Period, applied);

        law.Start(Reading(70));

        Assert.Equal(Ends.Zero, law.Step(Reading(70), Period, Ends.Zero));
    }

    [Fact]
    public void Retuning_keeps_the_integrator_unless_the_new_law_has_none()
    {
        var law = Started(Plain.Sampled(Period, 50, 0), 60);
        var applied = law.Step(Reading(60), Period, Ends.Zero);

        law.Retune((Plain with { TargetStressMpa = 60 }).Sampled(Period, 5, 0));
        applied = law.Step(Reading(60), Period, applied);
        Assert.Equal(0.5, applied.Left, 1e-12);

        law.Retune(Plain with { TargetStressMpa = 60 });
        Assert.Equal(Ends.Zero, law.Step(Reading(60), Period, applied));
    }

    private static RigReading Reading(double left, double? right = null) => new(new Ends(left, right ?? left), Ends.Zero, true, true, 0);

    private static ControlLaw Started(LawPlan plan, double stressMpa)
    {
        var law = new ControlLaw(plan);
        law.Start(Reading(stressMpa));
        return law;
    }
}
