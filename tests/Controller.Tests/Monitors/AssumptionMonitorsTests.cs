using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Monitors;

/// <summary>The rams have no reaction time unless a test gives them one, so what is due is what was commanded.</summary>
public sealed class AssumptionMonitorsTests
{
    [Theory]
    [InlineData(1, 10, false)]
    [InlineData(1, 11, true)]
    [InlineData(1089, 11, false)]
    [InlineData(1088, 11, true)]
    public void Missed_cycles_warn_beyond_one_per_cent_of_a_thousand_or_more(int run, int missed, bool warns)
    {
        var rams = new Rams { Motion = AtRest with { IsFresh = false } };
        Sweep.Repeat(run - 1, () => rams.Go(0, 0));
        Assert.Equal(warns ? Warnings.MissedCycles : Warnings.None, rams.Go(0, 0, missed: missed).Concluded());
    }

    [Fact]
    public void Rams_are_judged_on_new_samples_under_the_law_and_not_across_missed_cycles()
    {
        Assert.Equal(1, new Rams().Go(1, -1).Monitors.RamsBehind);
        Assert.Equal(0, new Rams().Go(1, -1, missed: 1).Monitors.RamsBehind);
        Assert.Equal(0, new Rams { Motion = AtRest with { IsFresh = false } }.Go(1, -1).Monitors.RamsBehind);
        Assert.Equal(0, new Rams { Motion = AtRest with { IsUnderLaw = false } }.Go(1, -1).Monitors.RamsBehind);
        Assert.Equal(0, new Rams().Go(1, -1).In(StepKind.Retract).Go(1, -1).Monitors.RamsBehind);
    }

    [Fact]
    public void The_slope_is_known_in_a_jog_too_and_counts_for_each_of_two_rams()
    {
        var rams = new Rams { Motion = AtRest with { IsUnderLaw = false } }.Go(0.25, 0.25, stressMpa: 8);
        Assert.Equal(0, rams.Monitors.SlopeMpaPerMm);
        Assert.Equal(32, rams.Go(0.25, 0.25, stressMpa: 8).Monitors.SlopeMpaPerMm);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_drive_that_is_off_by_more_than_its_tolerance_warns_where_the_approach_ends(int sign)
    {
        Assert.Equal(Warnings.None, new Rams().Approached(gain: 1 + (sign * 0.5)).Monitors.Warnings);
        Sweep.Above(0.125, off => new Rams().Approached(gain: 1 + (sign * off)).Touching().Monitors.Warnings.HasFlag(Warnings.DriveGain));
    }

    [Fact]
    public void A_ram_that_does_not_advance_is_left_to_the_following_trip() =>
        Assert.Equal(Warnings.None, new Rams().Approached(gain: 0).Touching().Monitors.Warnings);

    [Fact]
    public void A_warning_stays_however_often_it_is_raised()
    {
        var monitors = default(AssumptionMonitors);
        Sweep.Repeat(2, () => monitors.Note(Warnings.Noise, applies: true));
        Assert.Equal(Warnings.Noise, monitors.Warnings);
    }

    [Fact]
    public void Each_approach_is_measured_alone() =>
        Assert.Equal(Warnings.DriveGain, new Rams().Approached(gain: 1).Touching().Approached(gain: 1.13).Touching().Monitors.Warnings);

    [Fact]
    public void A_ram_that_trails_by_more_than_the_reaction_time_warns()
    {
        // It stands for the first of 32 strides.
        var (tracker, watch) = (new RamTracker(0), default(ApproachMonitor));
        for (int stride = 0; stride < 32; stride++)
        {
            tracker.Advance(1 / T, T, missedCycles: false, reactionS: 0);
            watch.Observe(tracker.Arrive(stride), 1 / T, reactionS: 0);
        }

        Sweep.Below(watch.LagS, reactionS =>
        {
            var rams = new Rams().In(StepKind.Approach).Go(1, 0);
            Sweep.Repeat(31, () => rams.Go(1, 1));
            rams.Plan = rams.Plan with { ReactionS = reactionS };
            return rams.Touching().Monitors.Warnings == Warnings.LateRam;
        });
    }

    [Fact]
    public void Drive_and_stiffness_together_may_use_nine_tenths_of_the_gain_margin()
    {
        Sweep.Below(1.25, margin => new Rams { Margin = margin }.Approached(gain: 1.125).Touching().Faults.First == Fault.MarginLost);
        Sweep.Past(
            1.125 * 1.5 / 0.9,
            margin => !new Rams { Margin = margin }.Approached(gain: 1.125).Touching().Pressed(factor: 1.5).Faults.Has(Fault.MarginLost),
            within: 0.1);
        Assert.Equal(Fault.None, new Rams().Approached(gain: 9).Touching().Faults.First);
    }

    [Fact]
    public void A_loop_that_is_stiffer_than_its_tolerance_or_softer_warns()
    {
        const double Factor = 48 / 64.0 / (0.5 + 0.002);
        Sweep.Below(Factor - 1, tolerance => Warns(Thresholds with { StiffnessTolerance = tolerance }));
        Assert.True(Warns(Thresholds with { StiffnessTolerance = 9, MostMmPerMpa = 0.001 }));

        static bool Warns(MonitorSettings guards) => new Rams { Settings = guards }.Pressed(factor: 1.5).Monitors.Warnings == Warnings.Stiffness;
    }

    [Fact]
    public void Only_the_first_loading_tells_the_stiffness()
    {
        var rams = new Rams().Go(0, 0, stressMpa: 15).Go(0, 0, stressMpa: 15).Go(0, 0).Go(0, 0);
        Assert.Equal(Warnings.None, rams.Pressed(factor: 9).Monitors.Warnings);
    }

    [Fact]
    public void Loading_too_slowly_for_more_than_three_spells_warns() => Sweep.Above(3, seconds =>
        new Rams { Plan = Plan, Motion = AtRest with { ElapsedS = seconds } }.Go(1, -1).Monitors.Warnings == Warnings.RamBehind);

    [Fact]
    public void With_an_integrator_rams_trip_that_stay_behind_for_two_windows_and_four_tolerances()
    {
        var lenient = Thresholds with { FollowingWindowS = 0, FollowingErrorMm = 0 };
        Sweep.Below(T / 2, windowS => Trips(lenient with { FollowingWindowS = windowS }, 1));
        Sweep.Below(2 / 4.0, errorMm => Trips(lenient with { FollowingErrorMm = errorMm }, 1));
        Sweep.Above(0, integralGain => Trips(lenient, integralGain));

        static bool Trips(MonitorSettings trips, double integralGain) =>
            new Rams { Settings = trips, IntegralGain = integralGain }.Go(1, -1).Faults.First == Fault.FollowingError;
    }

    [Fact]
    public void A_step_without_a_loop_warns_if_the_rams_surely_went_less_than_half_its_way()
    {
        Sweep.Above(0.005, dueMm => new Rams().Go(dueMm, 0).Concluded() == Warnings.RamBehind);
        Sweep.Below(1 - (3 / 16.0), movedMm => new Rams().Go(1, 0).Go(1, movedMm).Concluded() == Warnings.RamBehind);
        Assert.Equal(Warnings.RamBehind, new Rams().Go(1, 0).In(StepKind.Retract).Go(0, 0).Monitors.Warnings);
        Assert.Equal(Warnings.None, new Rams().Go(1, 1).In(StepKind.Retract).Go(0, 0).Concluded());
        Assert.Equal(Warnings.RamBehind, new Rams().Go(9, 9).In(StepKind.Speed).Go(1, 0).Concluded());
        Assert.Equal(Warnings.None, new Rams { Motion = AtRest with { Aim = AtRest.Aim with { TargetMpa = 9 } } }.Go(1, 0).Concluded());
        Assert.Equal(Warnings.None, new Rams { Motion = AtRest with { Aim = AtRest.Aim with { MotionErrorMm = 0 } } }.Go(1, 0).Concluded());
    }

    [Fact]
    public void Noise_warns_at_three_times_the_measured_machines_unless_it_is_far_below_the_contact_stress()
    {
        Sweep.Below(1, machineMpa => Warns(machineMpa, contactMpa: 4));
        Sweep.Below(60, contactMpa => Warns(0.5, contactMpa));
        Assert.False(Warns(null, contactMpa: 4));

        static bool Warns(double? machineMpa, double contactMpa)
        {
            var plan = Plan with { Machine = machineMpa is { } noiseMpa ? new MeasuredMachine(noiseMpa, 100, 0, 0, 0) : null };
            var rams = new Rams { Plan = plan, Search = Listened(noiseMpa: 3), ContactMpa = contactMpa };
            return rams.In(StepKind.Hold).Go(0, 0).Monitors.Warnings == Warnings.Noise;
        }
    }

    [Theory]
    [InlineData(StepKind.Hold, Warnings.ZeroUnchecked)]
    [InlineData(StepKind.Touch, Warnings.None)]
    public void A_zero_that_no_travel_has_proven_warns_when_the_loading_begins(StepKind next, Warnings warnings) =>
        Assert.Equal(warnings, new Rams { Search = Listened(levelMpa: 3) }.In(next).Go(0, 0).Monitors.Warnings);

    private sealed class Rams
    {
        public AssumptionMonitors Monitors = new(Ends.Zero, Ends.Zero, DrivenEnds.Both);
        private StepKind kind = StepKind.Speed;
        private double positionMm;

        public ControlPlan Plan { get; set; } = Coarse.Plan with { ReactionS = 0 };

        public MonitorSettings Settings { get; init; } = Thresholds;

        public Motion Motion { get; set; } = AtRest;

        public double? Margin { get; init; }

        public double IntegralGain { get; init; }

        public double ContactMpa { get; init; } = 4;

        public ContactSearch Search { get; init; }

        public FaultSet Faults { get; private set; }

        /// <summary>Begins the next step.</summary>
        public Rams In(StepKind kind)
        {
            (this.kind, Motion) = (kind, Motion with { Aim = Motion.Aim with { StepIndex = Motion.Aim.StepIndex + 1 } });
            return this;
        }

        public Rams Go(double commandedMm, double movedMm, double stressMpa = 0, int missed = 0)
        {
            positionMm += movedMm;
            var applied = Ends.Both(commandedMm / Motion.ElapsedS / 2);
            var motion = Motion with { StressMpa = Ends.Both(stressMpa), PositionMm = Ends.Both(positionMm / 2), Applied = applied, Aim = AimNow() };
            Faults = Monitors.Check(motion, missed, new ContactMonitor { Search = Search }, Plan with { Monitors = Settings });
            return this;
        }

        public Rams Approached(double gain)
        {
            In(StepKind.Approach);
            Sweep.Repeat(64, () => Go(1, gain));
            return this;
        }

        public Rams Touching() => In(StepKind.Touch).Go(0, 0);

        /// <summary>Loads from 4 to 52 MPa, on a loop that is about so much stiffer than described. The monitors see each stress a sample late.</summary>
        public Rams Pressed(double factor) =>
            In(StepKind.Hold).Go(0, 0, stressMpa: 4).Go(0, 0, stressMpa: 4).Go(0, 0, stressMpa: 52).Go(0.5, 0.75 / factor, stressMpa: 52);

        public Warnings Concluded()
        {
            Monitors.Conclude();
            return Monitors.Warnings;
        }

        private Aim AimNow()
        {
            var plan = LawOf(RecipeOf([.. Enumerable.Repeat(new RecipeStep(kind, default), Motion.Aim.StepIndex + 1)]) with { ContactMpa = ContactMpa }) with
            {
                Margins = Margin is { } gain ? new StabilityMargins(gain, 0) : null,
                IntegralGainMmS2PerMpa = IntegralGain,
            };
            return Motion.Aim with { Law = plan, ApproachesFreely = kind == StepKind.Approach };
        }
    }
}
