using Stressloop.Controller.Law;
using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Law;

/// <summary>The law with its loops, its furnace and the monitors that inform it. A change of step fades within one of these long cycles.</summary>
public sealed class StepLawTests
{
    private static readonly MotionLoop Loop = new(GainPerS: 2, IntegralGainPerS2: 0, LagS: 0);
    private static readonly StepEnd OneCycle = new(TimeS: T);
    private static readonly RecipeStep Speed = new(StepKind.Speed, default) { VelocityMmS = 4 };
    private static readonly RecipeStep Rate = new(StepKind.StrainRate, default) { StrainRatePerS = 1 / 64.0 };
    private static readonly RecipeStep Touch = new(StepKind.Touch, new StepEnd(Contact: true)) { VelocityMmS = 0.5 };
    private static readonly RecipeStep Approach = new(StepKind.Approach, new StepEnd(PositionMm: 9)) { VelocityMmS = 8 };
    private static readonly RecipeStep Hold = new(StepKind.Hold, default) { StressMpa = Polyline.Level(32) };
    private static readonly RecipeStep Move = new(StepKind.Move, default) { VelocityMmS = 2, AccelerationMmS2 = 64, ByMm = 1 };

    private MonitoredLaw rig = new(Plan.Law, default);
    private RigReading sensors = Sample(0);

    private ControlLaw Law => rig.Law;

    [Theory]
    [InlineData(StepKind.Hold, true)]
    [InlineData(StepKind.Speed, true)]
    [InlineData(StepKind.Unload, false)]
    [InlineData(StepKind.Retract, false)]
    [InlineData(StepKind.Wait, false)]
    public void Load_is_expected_in_a_step_that_cannot_let_go(StepKind kind, bool expectsLoad) =>
        Assert.Equal(expectsLoad, Start(Of(Speed with { Kind = kind })).Aim.ExpectsLoad);

    [Fact]
    public void A_move_that_has_met_load_expects_to_keep_it()
    {
        Start(Of(Move));
        Sweep.Repeat(2, () => Step(0, 9));
        Assert.True(Law.Aim.ExpectsLoad);
    }

    [Fact]
    public void What_is_shown_follows_the_step_and_the_specimen()
    {
        Assert.Equal((Ends.Both(1), 0, 1, true, null), (Law.GainMmSPerMpa, Law.Strain, Law.MeasurePerReading, Law.Aim.ExpectsLoad, Law.Aim.MotionErrorMm));
        Start(LawOf(RecipeOf(Hold with { Until = new StepEnd(TimeS: 2 * T) }, Speed) with { TrueStress = true }));
        Step(8);
        Assert.Equal((new Ends(0.5, 0), 0.5, null), (Law.GainMmSPerMpa, Law.MeasurePerReading, Law.Aim.MotionErrorMm));
        Step(8);
        Assert.Equal(Ends.Zero, Law.GainMmSPerMpa);
        Start(Of(Hold));
        Step(8);
        Assert.Equal(1, Law.MeasurePerReading);
    }

    [Theory]
    [InlineData(DrivenEnds.Left, 4.5)]
    [InlineData(DrivenEnds.Both, 2.25)]
    public void The_rams_share_a_motion_loops_correction(DrivenEnds driven, double commandMmS)
    {
        Start(Of(Speed) with { PositionLoop = Loop, Driven = driven });
        Step(0);
        Step(0);
        Assert.Equal(commandMmS, Step(0.25));
        Assert.Equal(0.25 * T / (0.01 + T), Law.Aim.MotionErrorMm!.Value, 1e-12);
    }

    [Theory]
    [InlineData(0, 0, true)]
    [InlineData(0, 1, false)]
    [InlineData(1, 0, false)]
    [InlineData(-1, 1, true)]
    public void No_integrator_pushes_against_the_gate_and_none_against_rams_that_are_behind(double heldBackMmS, int ramsBehind, bool integrates)
    {
        Start(Of(Move) with { PositionLoop = Loop with { GainPerS = 0, IntegralGainPerS2 = 8 } });
        Step(0.25);
        Assert.Equal(integrates, Law.Step(Sample(0, 0.25), T, rig.Command - new Ends(heldBackMmS, 0), new Evidence { RamsBehind = ramsBehind }).Left > 2.25);
    }

    [Theory]
    [InlineData(0, 32 * T)]
    [InlineData(-1, 32 * T)]
    [InlineData(1, 0)]
    public void The_stress_integrator_holds_for_rams_that_are_behind(int ramsBehind, double integralMmS)
    {
        Start(new LawPlan(DrivenEnds.Left, 32, Ends.Zero).Sampled(T, 1, 0));
        Assert.Equal(integralMmS, Law.Step(Sample(0), T, Ends.Zero, new Evidence { RamsBehind = ramsBehind }).Left);
    }

    [Fact]
    public void A_move_keeps_to_its_path_and_lets_its_integrator_go_as_it_brakes()
    {
        Start(Of(Move with { ByMm = 0.5 }) with { PositionLoop = Loop with { IntegralGainPerS2 = 8 } });
        Step(0);
        Assert.Equal(2 + (2 * 0.5) + 0.75, Step(0));
        Assert.Equal(0, Step(0.5));
    }

    [Theory]
    [InlineData(StepKind.Touch, StepKind.StrainRate, 0.25, 1e6, 0.5)]
    [InlineData(StepKind.Touch, StepKind.StrainRate, 0.25, 2, 2e-4 * 16 * 2)]
    [InlineData(StepKind.Touch, StepKind.StrainRate, 0, 2, 0)]
    [InlineData(StepKind.Hold, StepKind.StrainRate, 0.25, 2, 0)]
    [InlineData(StepKind.Touch, StepKind.Speed, 0.25, 2, 0)]
    public void A_strain_rate_straight_after_a_touch_begins_with_the_speed_that_the_frame_will_take(
        StepKind before, StepKind kind, double leftOutMmPerMpa, double gainPerS, double headStartMmS)
    {
        var loop = Loop with { FrameMmPerMpa = leftOutMmPerMpa, GainPerS = gainPerS };
        var recipe = RecipeOf(new RecipeStep(before, OneCycle), Rate with { Kind = kind }) with { Specimen = new Workpiece(16, false, 0.25, 0.125) };
        Start(LawOf(recipe) with { StrainLoop = loop, PositionLoop = loop });
        Step(0);
        Assert.Equal(0.25 + headStartMmS, Law.Step(Sample(0), T, new Ends(headStartMmS, 0)).Left, 1e-3);
    }

    [Theory]
    [InlineData(0.5, Fault.None)]
    [InlineData(0, Fault.Extensometer)]
    [InlineData(0.7, Fault.Extensometer)]
    public void An_extensometer_is_held_against_the_travel_less_frame_and_seating(double extensionMm, Fault fault)
    {
        var recipe = RecipeOf(Rate) with { Specimen = new Workpiece(16, false, 1 / 64.0, 0), SeatingMm = new Polyline([0, 8], [0, 0.125]) };
        sensors = sensors with { ExtensionMm = 0 };
        Start(LawOf(recipe) with { StrainLoop = Loop with { LengthPerGauge = 2 } });
        Step(0);
        sensors = sensors with { ExtensionMm = extensionMm };
        Sweep.Repeat(3, () => Step(extensionMm == 0 ? 0.7 : 0.5, stressMpa: 8));
        Assert.Equal(fault, rig.Faults.First);
    }

    [Fact]
    public void A_loop_on_the_travel_is_not_held_against_it()
    {
        Start(Of(Rate) with { StrainLoop = Loop with { FrameMmPerMpa = 1 } });
        Sweep.Repeat(3, () => Step(0, stressMpa: 8));
        Assert.Equal(Fault.None, rig.Faults.First);
    }

    [Theory]
    [InlineData(ControlMode.Stress, false, true)]
    [InlineData(ControlMode.Position, true, true)]
    [InlineData(ControlMode.Position, false, false)]
    public void Peaks_are_watched_wherever_a_loop_is_closed_on_them(ControlMode of, bool hasLoop, bool misses)
    {
        var cycles = (of == ControlMode.Stress ? Hold : Speed) with { Kind = StepKind.Cycles, Wave = new Waveform(of, 0, 8, 1, 2, true) };
        Start(Of(cycles) with { PositionLoop = hasLoop ? Loop : null });
        Sweep.Repeat(14, () => Step(0));
        Assert.Equal(misses, Law.MissesPeaks);
    }

    [Fact]
    public void A_soak_counts_only_its_time_in_the_band_without_a_break_and_other_steps_all_of_theirs()
    {
        var soak = new RecipeStep(StepKind.Soak, new StepEnd(TimeS: 3 * T)) { TemperatureC = 900 };
        Start(Of(soak, soak with { Kind = StepKind.Hold }) with { Heat = new HeatPlan(BandK: 50, 2000, false) });
        Assert.Equal(9, Sweep.First(20, cycle =>
        {
            sensors = sensors with { TemperatureC = cycle is 3 or > 6 ? 800 : 900 };
            Step(0);
            return Law.Finished;
        }));
        Assert.Equal((900, true), (Law.FurnaceC, rig.Monitors.Temperature.IsOutsideBand));
    }

    [Fact]
    public void The_feed_forward_is_the_flow_at_the_true_stress_and_the_measured_temperature()
    {
        var heat = new HeatPlan(50, 2000, false) { FlowFactor = new Polyline([800, 1000], [1, 5]) };
        sensors = sensors with { TemperatureC = 900 };
        Start(Of(Hold) with { Driven = DrivenEnds.Both, FeedForward = new FlowMap([0], [0, 1], [[0, 64]]), Heat = heat });
        Step(8, 32);
        Assert.Equal(0.25 * 3 * 8 / 2, Step(8, 32));
    }

    [Theory]
    [InlineData(StepKind.Speed, false, 1)]
    [InlineData(StepKind.Speed, true, 0)]
    [InlineData(StepKind.Retract, false, 0)]
    public void Stress_control_takes_over_with_the_speed_at_which_the_metal_flowed(StepKind kind, bool forgets, double commandMmS)
    {
        var hold = Hold with { ForgetsFlow = forgets };
        Start(Of(Speed with { Kind = kind, Until = new StepEnd(TimeS: 12 * T) }, hold) with { Driven = DrivenEnds.Both, IntegralGainMmS2PerMpa = 1e-9 });
        for (int n = 1; n <= 13; n++)
            Step(n * 0.25, 32);
        Assert.Equal(commandMmS, rig.Command.Left, 1e-6);
    }

    [Fact]
    public void A_search_listens_first_and_an_approach_then_gathers_speed_gently()
    {
        Start(Of(Approach, Touch));
        Sweep.Repeat(7, () => Assert.Equal((0, false), (Step(0), Law.Aim.ApproachesFreely)));
        Assert.Equal((0, true), (Step(0), Law.Aim.ApproachesFreely));
        Assert.Equal(8 / 2.0, Step(0, elapsedS: 0.01));
        Assert.Equal((0, true), (Step(0, 9, elapsedS: 0.001), rig.Monitors.Halts));
    }

    [Fact]
    public void A_touch_sets_out_at_once_and_only_new_samples_count()
    {
        Start(Of(Touch));
        Sweep.Repeat(9, () => Assert.Equal(Ends.Zero, rig.Step(sensors, T, isFresh: false)));
        Assert.Equal(8, Sweep.First(20, _ => Step(0) == 0.5));
        Assert.False(Law.Aim.ApproachesFreely);
    }

    [Fact]
    public void A_touch_trips_beyond_its_travel_and_does_not_set_out_from_past_the_specimen()
    {
        Sweep.Above(5, positionMm =>
        {
            rig = new MonitoredLaw(Of(Touch with { MaxTravelMm = 3 }), Sample(0, positionMm: 2));
            Step(positionMm);
            return rig.Faults.First == Fault.NoContact;
        });
        Start(LawOf(RecipeOf(Touch) with { GapMm = -1 }));
        Assert.Equal((0, Fault.WrongSpecimen), (Step(0), rig.Faults.First));
    }

    [Fact]
    public void A_step_that_begins_on_a_broken_extensometer_asks_for_no_motion_and_trips()
    {
        sensors = sensors with { ExtensionMm = double.NaN };
        Start(Of(Speed with { Until = OneCycle }, Rate) with { StrainLoop = Loop with { LengthPerGauge = 2 } });
        Assert.Equal((0, Fault.None), (Step(0), rig.Faults.First));
        Assert.Equal((0, Fault.Extensometer), (Step(0), rig.Faults.First));
    }

    [Theory]
    [InlineData(100, 20.0, 105)]
    [InlineData(1000, 20.0, 995)]
    [InlineData(899, 20.0, 900)]
    [InlineData(100, null, 900)]
    public void The_furnace_sets_out_from_the_first_reading_at_the_steps_rate_and_heeds_no_later_one(double fromC, double? rateKS, double setpointC)
    {
        sensors = sensors with { TemperatureC = fromC };
        Start(Of(new RecipeStep(StepKind.Soak, default) { TemperatureC = 900, HeatingKS = rateKS }) with { Heat = new HeatPlan(8, 2000, false) });
        Step(0);
        sensors = sensors with { TemperatureC = fromC + 50 };
        Step(0);
        Assert.Equal(setpointC, Law.FurnaceC);
    }

    [Fact]
    public void A_step_that_needs_no_temperature_switches_the_heating_off()
    {
        sensors = sensors with { TemperatureC = 900 };
        Start(Of(Speed with { Until = new StepEnd(TimeS: 2 * T), TemperatureC = 900 }, Speed) with { Heat = new HeatPlan(8, 2000, false) });
        Step(0);
        Assert.Equal(900, Law.FurnaceC);
        Step(0);
        Assert.Null(Law.FurnaceC);
    }

    [Theory]
    [InlineData(true, 0)]
    [InlineData(false, 0.5)]
    public void A_later_search_listens_only_for_a_specimen_that_has_not_been_loaded(bool wasClear, double commandMmS)
    {
        Start(Of(Speed with { Until = new StepEnd(TimeS: 2 * T), IsClear = wasClear }, Touch));
        Sweep.Repeat(3, () => Step(0));
        Assert.Equal(commandMmS, rig.Command.Left);
    }

    [Fact]
    public void An_approach_hands_its_search_on_to_the_touch()
    {
        Start(Of(Approach with { Until = new StepEnd(TimeS: 4 * T) }, Touch));
        Assert.Equal(8, Sweep.First(20, _ => Step(0) == 0.5));
    }

    [Fact]
    public void A_start_under_load_goes_on_with_the_known_specimen_and_the_zero()
    {
        Start(Of(Touch)).Part = new FormedPart(ContactMm: 1, FormedMm: 8);
        rig.Monitors.Contact.Search.ZeroMpa = Ends.Both(2);
        rig.Start(Sample(32, positionMm: 9));

        Assert.Equal((Ends.Both(2), Math.Log(2), false), (rig.Monitors.Contact.Search.ZeroMpa, Law.Strain, rig.Monitors.Contact.Search.IsListening));
    }

    [Fact]
    public void The_next_step_does_not_start_from_a_spike()
    {
        Start(Of(Speed with { Until = new StepEnd(TimeS: 3 * T) }, Hold with { BlendS = 1 }));
        Sweep.Repeat(2, () => Step(0, 8));
        Step(0, 99);
        Assert.Equal(8, Law.TargetMpa);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(2, 2)]
    public void A_level_at_rest_within_the_noise_or_a_quarter_of_the_contact_stress_is_no_unchecked_zero(double noiseMpa, double levelMpa) => Sweep.Above(
        levelMpa, level => new ContactMonitor { Search = Listened(-level, noiseMpa) }.IsZeroUnchecked(contactMpa: 4));

    private static LawPlan Of(params RecipeStep[] steps) => LawOf(RecipeOf(steps));

    private ControlLaw Start(LawPlan plan) => (rig = new MonitoredLaw(plan, sensors with { StressMpa = Ends.Zero, PositionMm = Ends.Zero })).Law;

    private double Step(double positionMm, double stressMpa = 0, double elapsedS = T)
    {
        sensors = sensors with { StressMpa = Ends.Both(stressMpa), PositionMm = new Ends(positionMm, 0), SampleCounter = (ushort)(sensors.SampleCounter + 1) };
        return rig.Step(sensors, elapsedS).Left;
    }
}
