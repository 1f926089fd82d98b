using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Monitors;

/// <summary>The rams start at 1 mm. A new specimen is at 4 mm and a formed one at 6, and 1.5 mm more would take either to the stress limit.</summary>
public sealed class RecipeMonitorsTests
{
    private const double BlindS = 1.75;
    private static readonly RecipeStep Approach = new(StepKind.Approach, new StepEnd(PositionMm: 3)) { VelocityMmS = 9 };
    private static readonly RecipeStep Touch = new(StepKind.Touch, default) { VelocityMmS = 0.25 };
    private static readonly RecipeStep Move = new(StepKind.Move, default) { ToMm = 2, IsClear = true };
    private static readonly RecipeStep Retract = new(StepKind.Retract, default) { VelocityMmS = -9 };
    private static readonly FormedPart Formed = new(4, 2);

    [Fact]
    public void Free_travel_toward_the_specimen_is_no_faster_than_a_silent_controller_could_afford()
    {
        Assert.Equal(Affordable(clearMm: 3), new Rams(Move) { IsUntouched = true, Part = Formed }.Begun().Evidence.CeilingMmS);
        Assert.Equal(Affordable(clearMm: 5), new Rams(Approach) { Part = Formed }.Begun().Evidence.CeilingMmS);
        Assert.Equal(Affordable(clearMm: 2), new Rams(Approach).Begun().Evidence.CeilingMmS);
        Assert.Equal(Affordable(clearMm: 1), new Rams(Move).Begun().Evidence.CeilingMmS);
        Assert.Equal(Affordable(clearMm: 0), new Rams(Move).Begun().Read(0, atMm: 2.5).Evidence.CeilingMmS);
        Assert.Equal(Affordable(clearMm: 0), new Rams(Touch) { Part = Formed }.Begun().Evidence.CeilingMmS);
        Assert.Equal(Affordable(clearMm: 0), new Rams(Approach with { Until = default }).Begun().Evidence.CeilingMmS);

        static double Affordable(double clearMm) => RecipeMonitors.ShareOfRoom * (clearMm + 1.5) / (BlindS + Plan.ReactionS);
    }

    [Fact]
    public void Other_travel_keeps_its_speed_and_so_does_a_plan_with_times_of_its_own()
    {
        Sweep.Above(1, toMm => new Rams(Move with { ToMm = toMm }).Begun().Evidence.CeilingMmS is not null);
        Assert.Null(new Rams(Move with { IsClear = false }).Begun().Evidence.CeilingMmS);
        Assert.Null(new Rams(Approach) { Blind = null }.Begun().Evidence.CeilingMmS);
    }

    [Fact]
    public void The_lowest_ceiling_holds()
    {
        Assert.Equal(0.25, new Rams(Approach, Touch).Begun().Read(9).Evidence.CeilingMmS);
        Assert.Equal(0.25, new Rams(Approach, Touch) { Blind = null }.Begun().Read(9).Evidence.CeilingMmS);
        Assert.InRange(new Rams(Approach, Touch) { Blind = 99 }.Begun().Read(9).Evidence.CeilingMmS ?? 0, 0.01, 0.1);
    }

    [Fact]
    public void Every_step_that_takes_the_rams_for_free_stops_at_a_pull()
    {
        var cycles = new RecipeStep(StepKind.Cycles, default) { Wave = new Waveform(ControlMode.Position, 0, 1, 1, 1, false) };
        Assert.All([Retract, Move, cycles], step => Assert.Equal((true, Fault.ReversedLoad), Pulled(step)));
        Assert.All(
            [cycles with { Wave = cycles.Wave! with { Of = ControlMode.Stress } }, new RecipeStep(StepKind.Speed, default)],
            step => Assert.Equal((false, Fault.None), Pulled(step)));
        Assert.NotNull(new Rams(Retract).Begun().Read(0).Evidence.CeilingMmS);

        static (bool, Fault) Pulled(RecipeStep step) =>
            new Rams(step).Begun().Read(-20).Read(-20).Read(-20) is var rams ? (rams.Monitors.Halts, rams.Fault) : default;
    }

    [Theory]
    [InlineData(StepKind.Unload, true)]
    [InlineData(StepKind.Hold, false)]
    public void Only_an_unloading_is_released(StepKind kind, bool isReleased)
    {
        var rams = new Rams(new RecipeStep(kind, default)).Begun();

        Assert.Equal((false, isReleased), (rams.Read(0).Evidence.IsReleased, rams.Read(0, atMm: -5).Evidence.IsReleased));
    }

    [Fact]
    public void An_extension_that_is_set_aside_is_replaced_for_the_law_and_named_with_a_bad_temperature()
    {
        var rams = new Rams(new RecipeStep(StepKind.StrainRate, default)) { IsHeated = true }.Begun();
        Assert.Equal((SetAside.None, 0.125), (rams.Read(0, extensionMm: 0.125).Monitors.SetAside, rams.Reading.ExtensionMm));
        Assert.Equal((SetAside.Extension, 0.375), (rams.Read(0, extensionMm: 50).Monitors.SetAside, rams.Reading.ExtensionMm));
        Assert.Equal(SetAside.Extension | SetAside.Temperature, rams.Read(0, extensionMm: 99, celsius: 2000).Monitors.SetAside);
    }

    [Fact]
    public void A_stroke_begins_with_the_temperature_of_its_first_sample_if_it_is_heated()
    {
        Assert.Equal(900, new Rams(Touch) { IsHeated = true }.Begun().Evidence.TemperatureC);
        Assert.Null(new Rams(Touch).Begun().Evidence.TemperatureC);
    }

    [Fact]
    public void Contact_is_told_only_to_the_step_that_looked_for_it()
    {
        var rams = new Rams(Touch, Move).Begun();
        Sweep.Repeat(3, () => rams.Read(8));
        Sweep.Repeat(3, () => rams.Read(12));
        Assert.Equal(new LoadPoint(1, 8), rams.Evidence.Contact);

        rams.StepIndex = 1;
        Assert.Null(rams.Read(12).Evidence.Contact);
    }

    [Fact]
    public void The_rams_work_counts_as_heat() => Sweep.UpTo(10 + (8 * 2 * T), offK =>
    {
        var rams = new Rams(new RecipeStep(StepKind.Speed, default) { TemperatureC = 900 }) { IsHeated = true };
        rams.Reading = rams.Reading with { TemperatureC = 900 + offK };
        return rams.Begun().Read(8, celsius: 900 + offK, speedMmS: 2).Evidence.IsAtTemperature;
    });

    private sealed class Rams(params RecipeStep[] steps)
    {
        public RecipeMonitors Monitors;
        public RigReading Reading = Sample(0, positionMm: 1) with { ExtensionMm = 0, TemperatureC = 900 };

        public double? Blind { get; init; } = BlindS;

        public bool IsUntouched { get; init; }

        public bool IsHeated { get; init; }

        public FormedPart? Part { get; init; }

        public int StepIndex { get; set; }

        public Fault Fault { get; private set; }

        public Evidence Evidence => Monitors.Testify(Reading, isFresh: true, Aim, Rig);

        private ControlPlan Rig => Plan with { Monitors = Thresholds with { BlindS = Blind } };

        private Aim Aim => AtRest.Aim with { Law = Law, StepIndex = StepIndex, Part = Part, IsUntouched = IsUntouched, StepStartMm = 1, FurnaceC = 900 };

        private LawPlan Law => LawOf(RecipeOf(steps) with { GapMm = 4, Specimen = new Workpiece(16, false, 1 / 64.0, 0) }) with
        {
            StrainLoop = new MotionLoop(1, 0, 0) { LengthPerGauge = 2 },
            Heat = IsHeated ? new HeatPlan(10, 9999, false) { KPerMpaMm = 1 } : null,
        };

        public Rams Begun()
        {
            Monitors.Begin(Reading, Aim, Rig);
            return this;
        }

        public Rams Read(double loadMpa, double atMm = 1, double extensionMm = 0, double celsius = 900, double speedMmS = 0)
        {
            Reading = Sample(loadMpa, atMm) with { ExtensionMm = extensionMm, TemperatureC = celsius };
            Fault = Monitors.Check(ref Reading, AtRest with { Aim = Aim, Applied = new Ends(speedMmS, 0), Travel = new Reach(0, 0.5, 1, 0) }, Rig).First;
            return this;
        }
    }
}
