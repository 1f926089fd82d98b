using System.Runtime.CompilerServices;
using System.Text.Json;
using Stressloop.Controller.Law;
using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Tests.Law;

/// <summary>
/// Streams positions and stresses into a recipe. The specimen is 10 mm long, and frame and specimen are rigid unless a test says so.
/// </summary>
public sealed class RecipeLawTests
{
    private const double Period = 1e-3, ContactMpa = 2.95;

    private static readonly RecipeStep Touch = new(StepKind.Touch, new StepEnd(Contact: true)) { VelocityMmS = 0.5 };
    private static readonly RecipeStep Hold = new(StepKind.Hold, new StepEnd(FormedMm: 6)) { StressMpa = Polyline.Level(50), BlendS = 0.1 };

    public static TheoryData<StepEnd, int> Endings => new()
    {
        { new StepEnd(TimeS: 0.0995), 100 },
        { new StepEnd(FormedMm: 0.495), 50 },
        { new StepEnd(PositionMm: 1.295), 30 },
        { new StepEnd(DistanceMm: 0.195), 20 },
        { new StepEnd(StressMpa: 9.95), 102 },
        { new StepEnd(Contact: true), 30 },
        { new StepEnd(TimeS: 5, FormedMm: 0.095), 11 },
    };

    [Theory]
    [MemberData(nameof(Endings), DisableDiscoveryEnumeration = true)]
    public void A_step_ends_ahead_of_the_first_of_its_conditions(StepEnd until, int cycle)
    {
        var bench = new Bench(Plan(false, new RecipeStep(StepKind.StrainRate, until) { StrainRatePerS = 1 }), positionMm: 1);
        int n = 0;
        while (!bench.Law.Finished && ++n < 1000)
            bench.Step(1 + (0.01 * n), 0.1 * n);

        Assert.Equal((cycle, Ends.Zero, false), (n, bench.Command, bench.Law.Aim.ExpectsLoad));
    }

    [Fact]
    public void Strain_counts_from_contact_and_leaves_out_the_elastic_give()
    {
        var plan = Plan(true, Touch, Hold);
        var bench = new Bench(plan with { Recipe = plan.Recipe! with { Specimen = new Workpiece(10, false, 0.001, 0.004) } });
        bench.Step(2, 0);
        Assert.Equal((double.NaN, false, 0), (bench.Law.TargetMpa, bench.Law.Aim.ExpectsLoad, bench.Law.Strain));

        bench.Step(2.02, 4, cycles: 4);
        bench.Step(2 + 5 + (100 * (0.001 + (0.004 / 4))), 100, cycles: 500);

        Assert.Equal(Math.Log(2), bench.Law.Strain, 0.005);
        Assert.Equal(100, bench.Law.TargetMpa, 0.5);
        Assert.True(bench.Law.Aim.ExpectsLoad);
    }

    [Theory]
    [InlineData(false, true, 62.5, 8)]
    [InlineData(true, true, 50 / 1.2, 12)]
    [InlineData(false, false, 50, 8)]
    public void Target_and_velocity_follow_the_specimens_shape(bool tension, bool trueStress, double targetMpa, double velocityMmS)
    {
        var plan = Plan(
            trueStress, Hold with { Until = new StepEnd(TimeS: 0.5) }, new RecipeStep(StepKind.StrainRate, default) { StrainRatePerS = 1 });
        var bench = new Bench(plan with { Recipe = plan.Recipe! with { Specimen = new Workpiece(10, tension, 0, 0) } });

        bench.Step(2, 50, cycles: 400);
        Assert.Equal(targetMpa, bench.Law.TargetMpa, 1e-9);

        bench.Step(2, 50, cycles: 400);
        Assert.Equal(velocityMmS, bench.Command.Left, 0.01);
    }

    [Fact]
    public void Two_rams_share_the_velocity_and_their_travel_adds_up()
    {
        var law = new ControlLaw(
            Plan(true, new RecipeStep(StepKind.StrainRate, default) { StrainRatePerS = 1 }) with { Driven = DrivenEnds.Both });
        law.Start(default);
        var command = Ends.Zero;
        for (int n = 0; n < 50; n++)
            command = law.Step(new RigReading(Ends.Both(40), new Ends(1.5, 0.5), true, true, 0), Period, command);

        Assert.Equal(command.Left, command.Right);
        Assert.Equal(4, command.Left, 0.01);
    }

    [Fact]
    public void No_change_of_step_moves_the_command_or_the_setpoint()
    {
        var until = new StepEnd(TimeS: 0.05);
        RecipeStep[] steps =
        [
            Touch with { Until = until },
            Hold with { Until = until },
            new(StepKind.StrainRate, until) { StrainRatePerS = 2 },
            Hold with { Until = until, StressMpa = Polyline.Level(80) },
            new(StepKind.Profile, until) { StressMpa = new Polyline([0, 1], [10, 20]), BlendS = 0.1 },
            new(StepKind.Retract, until) { VelocityMmS = -5 },
        ];
        var bench = new Bench(Plan(false, steps));
        var changes = new List<int>();
        while (bench.Law.StepIndex < steps.Length - 1)
        {
            var (command, step, target) = (bench.Command.Left, bench.Law.StepIndex, bench.Law.TargetMpa);
            bench.Step(0, 30);
            if (bench.Law.StepIndex == step)
                continue;
            changes.Add(bench.Law.StepIndex);
            Assert.Equal(command, bench.Command.Left, 1e-9);
            if (!double.IsNaN(bench.Law.TargetMpa))
                Assert.Equal(double.IsNaN(target) ? 30 : target, bench.Law.TargetMpa, 0.51);
        }

        Assert.Equal([1, 2, 3, 4, 5], changes);
    }

    [Fact]
    public void A_ramp_at_a_given_rate_starts_from_the_measured_stress_and_ends_on_arrival()
    {
        var ramp = new RecipeStep(StepKind.Ramp, new StepEnd(Blended: true)) { StressMpa = Polyline.Level(50), BlendMpaS = 100 };
        var bench = new Bench(Plan(false, ramp, Hold), stressMpa: 20);

        bench.Step(0, 20, cycles: 150);
        Assert.Equal(35, bench.Law.TargetMpa, 1e-9);
        bench.Step(0, 20, cycles: 149);
        Assert.Equal(0, bench.Law.StepIndex);
        bench.Step(0, 20, cycles: 2);
        Assert.Equal(1, bench.Law.StepIndex);
    }

    [Fact]
    public void What_the_integrator_has_learnt_grows_with_the_feed_forward()
    {
        // The flow stress halves over the first millimetre, so the rate at 50 MPa doubles.
        var plan = Plan(false, Hold) with { FeedForward = new FlowMap([0, 1], [0, 10], [[0, 5000], [0, 2500]]), GainMmSPerMpa = Ends.Zero };
        var bench = new Bench(plan.Sampled(Period, 10, 0), stressMpa: 50);
        bench.Step(0, 49, cycles: 50);
        Assert.Equal(1 + 0.5, bench.Command.Left, 1e-9);

        bench.Step(1, 50);

        // The shorter specimen is also under a lower true stress.
        Assert.Equal(1.5 * 2 * 0.9 * 0.9, bench.Command.Left, 1e-9);
    }

    [Fact]
    public void The_gains_come_from_the_schedule_at_the_rams_steady_velocity()
    {
        var plan = Plan(false, Hold) with
        {
            FeedForward = new FlowMap([0], [0, 10], [[0, 500]]),
            Schedule = new GainSchedule([0, 0.4], [new Gains(new Ends(0.1, 0), 0), new Gains(new Ends(0.3, 0), 0)]),
        };
        var bench = new Bench(plan, stressMpa: 50);

        bench.Step(0, 45, cycles: 50);

        Assert.Equal(10 + (0.2 * 5), bench.Command.Left, 1e-9);
    }

    [Theory]
    [InlineData(40, 0.2231)]
    [InlineData(1, 0)]
    public void A_restart_keeps_the_strain_of_a_specimen_that_is_still_under_load(double stressMpa, double strain)
    {
        var bench = new Bench(Plan(true, Touch, Hold));
        bench.Step(1, 5, cycles: 3);
        bench.Step(3, 60, cycles: 200);

        bench.Law.Start(Bench.Reading(3, stressMpa), slackMm: 0.1);
        Assert.Equal(0, bench.Law.StepIndex);
        bench.Step(3, 40, cycles: 5);

        Assert.Equal(strain, bench.Law.Strain, 1e-4);
    }

    [Fact]
    public void A_stress_changed_in_mid_step_is_blended_in()
    {
        var bench = new Bench(Plan(false, Hold), stressMpa: 50);
        bench.Step(0, 50, cycles: 300);

        bench.Law.Retune(Plan(false, Hold with { StressMpa = Polyline.Level(60) }));

        bench.Step(0, 50, cycles: 125);
        Assert.Equal(55, bench.Law.TargetMpa, 1e-9);
        bench.Step(0, 50, cycles: 200);
        Assert.Equal(60, bench.Law.TargetMpa);
    }

    [Fact]
    public void Only_a_plan_with_the_same_outline_can_take_over()
    {
        var running = Plan(true, Touch, Hold);

        Assert.True(Plan(true, Touch, Hold with { StressMpa = Polyline.Level(60), Until = new StepEnd(TimeS: 1) }).CanReplace(running));
        Assert.False(Plan(true, Hold, Touch).CanReplace(running));
        Assert.False(Plan(true, Touch).CanReplace(running));
        Assert.False(Plan(false, Touch, Hold).CanReplace(running));
        Assert.False((running with { Recipe = null }).CanReplace(running));
        Assert.False((running with { Driven = DrivenEnds.Both }).CanReplace(running));
    }

    [Fact]
    public void A_law_rebuilt_from_json_and_saved_memory_carries_on_bit_for_bit()
    {
        var plan = (Plan(true, Touch, Hold) with
        {
            FeedForward = new FlowMap([0, 1 / 3.0], [0, 10], [[0, 5000], [0, Math.PI * 1000]]),
            Schedule = new GainSchedule([0, 0.04], [new Gains(new Ends(0.1, 0), 1), new Gains(new Ends(0.3, 0), 1 / 7.0)]),
        }).Sampled(Period, 0, 0.002);
        var original = new Bench(plan);
        original.Step(1, 5, cycles: 30);
        var copy = new Bench(JsonSerializer.Deserialize<LawPlan>(JsonSerializer.Serialize(plan))!) { Command = original.Command };
        copy.Law.Memory = original.Law.Memory;

        original.Step(1.2, 47, cycles: 30);
        copy.Step(1.2, 47, cycles: 30);

        Assert.NotEqual(Ends.Zero, original.Command);
        Assert.Equal(original.Command, copy.Command);
        Assert.False(RuntimeHelpers.IsReferenceOrContainsReferences<LawMemory>());
    }

    private static LawPlan Plan(bool trueStress, params RecipeStep[] steps) =>
        (new LawPlan(DrivenEnds.Left, 50, new Ends(0.1, 0))
        {
            Recipe = new RecipePlan(
            steps, new Workpiece(10, false, 0, 0), trueStress, ContactMpa)
        })
        .Sampled(Period, 2, 0);

    private sealed class Bench
    {
        public Bench(LawPlan plan, double positionMm = 0, double stressMpa = 0)
        {
            Law = new ControlLaw(plan);
            Law.Start(Reading(positionMm, stressMpa));
        }

        public ControlLaw Law { get; }

        public Ends Command { get; set; }

        public static RigReading Reading(double positionMm, double stressMpa) =>
            new(Ends.Both(stressMpa), new Ends(positionMm, 0), true, true, 0);

        public void Step(double positionMm, double stressMpa, int cycles = 1)
        {
            var evidence = new Evidence(IsFresh: true, stressMpa, NoiseMpa: 0, stressMpa >= ContactMpa ? new LoadPoint(positionMm, stressMpa) : null);
            for (int n = 0; n < cycles; n++)
                Command = Law.Step(Reading(positionMm, stressMpa), Period, Command, evidence);
        }
    }
}
