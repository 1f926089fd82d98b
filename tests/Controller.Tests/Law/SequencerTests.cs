using Stressloop.Controller.Law;
using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Law;

public sealed class SequencerTests
{
    private static readonly RecipeStep Speed = new(StepKind.Speed, default), Touch = new(StepKind.Touch, new StepEnd(Contact: true));
    private static readonly RecipeStep Hold = new(StepKind.Hold, default) { StressMpa = Polyline.Level(32) };
    private static readonly RecipeStep Move = new(StepKind.Move, default) { VelocityMmS = 2, AccelerationMmS2 = 64, ByMm = 1 };
    private static readonly StepEnd OneCycle = new(TimeS: T);

    private RecipePlan recipe = RecipeOf();
    private Sequencer now;

    [Fact]
    public void Each_condition_ends_a_step_from_its_value_on()
    {
        Sweep.From(5, positionMm => EndsAt(new StepEnd(PositionMm: 5), positionMm));
        Sweep.From(5, positionMm => EndsAt(new StepEnd(FormedMm: 3), positionMm));
        Sweep.UpTo(-1, positionMm => EndsAt(new StepEnd(DistanceMm: 3), positionMm));
        Sweep.UpTo(1, positionMm => EndsAt(new StepEnd { BackToMm = 1 }, positionMm));
        Sweep.From(4, stressMpa => EndsAt(new StepEnd(Contact: true), 2, stressMpa));
        Sweep.From(16, stressMpa => EndsAt(new StepEnd(StressMpa: 8), 10, stressMpa));
        Sweep.UpTo(T, timeS => EndsAt(new StepEnd(TimeS: timeS), 2));

        bool EndsAt(StepEnd until, double positionMm, double stressMpa = 0)
        {
            Start(RecipeOf(Speed with { Until = until }, Speed) with { TrueStress = true }, positionMm: 2);
            return Advance(positionMm, stressMpa);
        }
    }

    [Theory]
    [InlineData(false, 0.5, 12)]
    [InlineData(true, 2, 32)]
    public void A_further_strain_counts_from_the_length_at_which_its_step_began(bool tension, double factor, double formedMm) => Sweep.From(formedMm, mm =>
    {
        var steps = RecipeOf(Speed with { Until = OneCycle }, Speed with { Until = new StepEnd { StretchFactor = factor } }, Speed);
        Start(steps with { Specimen = new Workpiece(16, tension, 0, 0) });
        Advance(8);
        return Advance(mm);
    });

    [Fact]
    public void The_last_step_finishes_the_recipe_until_the_next_start()
    {
        Start(RecipeOf(Speed with { Until = new StepEnd(PositionMm: 1) }));
        Assert.Equal((false, false, true), (Advance(1), Advance(0), now.Finished));
        now.Start(recipe, default, 0);
        Assert.False(now.Finished);
    }

    [Fact]
    public void A_confirmed_contact_puts_the_specimen_where_the_load_would_be_zero()
    {
        Start(Springy(RecipeOf(Touch, Speed)));
        Assert.False(now.Advance(recipe, 9, 99, T, new Evidence(true, 99, 0, null)));
        Assert.True(now.Advance(recipe, 9, 0, T, new Evidence(true, 0, 0, new LoadPoint(PositionMm: 5, LoadMpa: 8))));
        Advance(5);
        Assert.Equal(new FormedPart(ContactMm: 5 - 0.5 - 0.25, FormedMm: 0.75), now.Part);
    }

    [Fact]
    public void A_start_keeps_the_strain_if_the_rams_bear_on_the_last_specimen_where_it_was_left()
    {
        Sweep.Above(4, loadMpa => Keeps(new FormedPart(2, 3), new LoadPoint(5, loadMpa)));
        Sweep.Above(5 - 0.25, positionMm => Keeps(new FormedPart(2, 3), new LoadPoint(positionMm, 9)));
        Assert.False(Keeps(null, new LoadPoint(5, 9)));

        bool Keeps(FormedPart? part, LoadPoint at)
        {
            now = new Sequencer { Part = part };
            bool keeps = now.Start(RecipeOf(Hold), at, slackMm: 0.25);
            Assert.Equal(keeps ? at.PositionMm - 2 : 0, now.FormedMm);
            return keeps;
        }
    }

    [Theory]
    [InlineData(StepKind.Speed, 1)]
    [InlineData(StepKind.Wait, 3)]
    [InlineData(StepKind.Retract, 0)]
    public void Rams_that_may_back_away_undo_no_forming_and_free_ones_do_none(StepKind kind, double formedMm)
    {
        Start(RecipeOf(Speed with { Kind = kind }), positionMm: 2);
        Advance(5);
        Advance(3);
        Assert.Equal(formedMm, now.FormedMm);
    }

    [Fact]
    public void A_changing_stress_asks_for_the_velocity_that_frame_and_seating_take_up()
    {
        var profile = Hold with { StressMpa = new Polyline([0, 1], [8, 16]), BlendS = 2 * T };
        Start(Springy(RecipeOf(profile)), stressMpa: 4);
        Advance(0);
        Assert.Equal((9 - 2, (8 + 16) * ((1 / 16.0) + (1 / 32.0))), (now.SetpointMpa, now.VelocityMmS));
        Advance(0);
        Assert.Equal((10, 8 * ((1 / 16.0) + (1 / 32.0))), (now.SetpointMpa, now.VelocityMmS));
    }

    [Fact]
    public void True_stress_and_force_hand_over_without_a_jump_in_the_reading()
    {
        var force = Hold with { InForce = true, BlendS = 2 * T, Until = OneCycle };
        var steps = RecipeOf(Speed with { Until = OneCycle }, force, Hold with { BlendS = 2 * T });
        Start(steps with { TrueStress = true, SeatingMm = new Polyline([0, 1e9], [0, 1]) });
        Advance(8, stressMpa: 16);
        Assert.Equal(16, now.TargetMpa, 1e-6);
        Advance(8);
        Assert.Equal((24, 12), (Math.Round(now.TargetMpa, 6), Math.Round(now.SetpointMpa, 6)));
        Assert.Equal((64 - 24) / (2 * T), 1e9 * now.VelocityMmS, 1e-4);
    }

    [Theory]
    [InlineData(null, 1)]
    [InlineData(2.5, -0.5)]
    public void A_move_lets_the_rams_settle_and_then_goes_by_its_distance_or_to_its_position(double? toMm, double offsetMm)
    {
        Start(RecipeOf(Move with { ToMm = toMm, BlendS = 2 * T }, Speed), positionMm: 2);
        Advance(3);
        Assert.Equal((true, 0), (now.IsBlending, now.VelocityMmS));
        Advance(3);
        Assert.Equal((false, Math.Sign(offsetMm) * 2), (now.IsBlending, now.VelocityMmS));
        Assert.Equal((4 * Math.Abs(offsetMm)) - 1, (double?)Sweep.First(20, _ => Advance(3 + offsetMm)));
    }

    [Fact]
    public void An_advancing_move_presses_on_from_contact_until_its_step_ends()
    {
        Sweep.From(4, stressMpa => PressesOn(Move, stressMpa));
        Assert.False(PressesOn(Move with { ByMm = -1 }, 9));
        Assert.False(PressesOn(Move with { ByMm = 0 }, 9));
        Assert.False(PressesOn(Move with { Until = new StepEnd(TimeS: 2 * T) }, 9));

        bool PressesOn(RecipeStep step, double stressMpa)
        {
            Start(RecipeOf(step, Speed));
            Advance(0, stressMpa);
            Advance(0, 0);
            return now.PressesOn;
        }
    }

    [Theory]
    [InlineData(ControlMode.Position, 1)]
    [InlineData(ControlMode.Strain, 8)]
    public void Cycles_of_a_length_count_from_where_their_step_began(ControlMode of, double mmPerUnit)
    {
        var cycles = new RecipeStep(StepKind.Cycles, default) { Wave = new Waveform(of, Low: 0, High: 0.5, 1, Count: 1, IsTriangle: true) };
        Start(RecipeOf(Speed with { Until = OneCycle }, cycles, Speed));
        Advance(8, stressMpa: 9);
        Advance(9);
        Assert.Equal((0.125 * mmPerUnit, mmPerUnit, 0.5 * mmPerUnit), (now.OffsetMm, now.VelocityMmS, now.SwingMm));
        Assert.Equal((7, 0, 0), (Sweep.First(20, _ => Advance(9)), now.OffsetMm, now.SwingMm));
    }

    [Theory]
    [InlineData(ControlMode.Stress, 2, 0)]
    [InlineData(ControlMode.Position, 0, 1)]
    [InlineData(ControlMode.Strain, 0, 8)]
    public void Peaks_are_measured_in_the_units_of_their_wave(ControlMode of, double readingPerUnit, double mmPerUnit)
    {
        Assert.Equal((false, true), (Misses(share: 1), Misses(share: 0.5)));

        bool Misses(double share)
        {
            var cycles = (of == ControlMode.Stress ? Hold : Speed) with { Wave = new Waveform(of, Low: 0, High: 8, 1, Count: 2, IsTriangle: true) };
            Start(RecipeOf(Speed with { Until = OneCycle }, cycles) with { TrueStress = true });
            Advance(8);
            for (int n = 1; n <= 14; n++)
            {
                Advance(8);
                double value = share * (of == ControlMode.Stress ? now.SetpointMpa : now.OffsetMm / mmPerUnit);
                now.Observe(recipe, readingPerUnit * value, mmPerUnit * value, T);
            }

            return now.MissesPeaks;
        }
    }

    [Fact]
    public void Cycles_of_stress_set_out_from_the_present_setpoint()
    {
        var cycles = Hold with { Kind = StepKind.Cycles, Wave = new Waveform(ControlMode.Stress, 8, 32, 1, 1, IsTriangle: true) };
        Start(Springy(RecipeOf(cycles)), stressMpa: 16);
        Advance(0);
        Assert.Equal((20, 32 * ((1 / 16.0) + (1 / 32.0))), (now.TargetMpa, now.VelocityMmS));
    }

    [Theory]
    [InlineData(0, false, 0, 2)]
    [InlineData(1, false, 8, 8)]
    [InlineData(1, true, 4, 4)]
    [InlineData(1, true, 7, 2)]
    public void A_changed_stress_is_blended_in_over_the_steps_own_time_or_the_rest_of_a_ramp_and_at_least_a_quarter_second(
        double blendS, bool isRamp, int cyclesBefore, int cyclesToBlend)
    {
        var step = Hold with { BlendS = blendS, Until = new StepEnd(Blended: isRamp) };
        Start(RecipeOf(step), stressMpa: 32);
        Sweep.Repeat(cyclesBefore, () => Advance(0));
        var before = recipe;
        now.Retune(before, recipe = RecipeOf(step with { StressMpa = Polyline.Level(48) }));
        Assert.Equal(cyclesToBlend, Sweep.First(20, _ => !Advance(0) && now.TargetMpa == 48));
    }

    private static RecipePlan Springy(RecipePlan rigid) =>
        rigid with { Specimen = new Workpiece(16, false, 1 / 16.0, 0), SeatingMm = new Polyline([0, 64], [0, 2]) };

    private void Start(RecipePlan steps, double positionMm = 0, double stressMpa = 0)
    {
        (recipe, now) = (steps, default);
        now.Start(recipe, new LoadPoint(positionMm, stressMpa), slackMm: 0);
    }

    /// <summary>One cycle, whose sample is repeated at once for as long as it takes to confirm a step's end.</summary>
    private bool Advance(double positionMm, double stressMpa = 0)
    {
        var evidence = new Evidence(IsFresh: true, stressMpa, NoiseMpa: 0, stressMpa >= recipe.ContactMpa ? new LoadPoint(positionMm, stressMpa) : null);
        bool hasBegun = now.Advance(recipe, positionMm, stressMpa, T, evidence);
        while (!hasBegun && now is { IsConfirming: true, Finished: false })
            hasBegun = now.Advance(recipe, positionMm, stressMpa, 0, evidence);
        return hasBegun;
    }
}
