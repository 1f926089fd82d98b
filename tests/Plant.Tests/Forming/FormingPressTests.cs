using Stressloop.Hal;
using Stressloop.Plant.Forming;
using Stressloop.Plant.Linear;
using Stressloop.Plant.Materials;

namespace Stressloop.Plant.Tests.Forming;

public sealed class FormingPressTests
{
    private const double Period = 1e-3;
    private static readonly BarSegment Cylinder = new(15, 78.54, 1e5, 7600);
    private static readonly RigModel Rigid = new(DrivenEnds.Left, 0, 0, 0, null);
    private static readonly RigModel Real = new(DrivenEnds.Left, 1, 3, 0.2, new Frame(400, 20));
    private static readonly Billet Steel = new(Cylinder, new PowerLaw(80, 0.15), Tension: false);

    [Fact]
    public void The_ram_travels_freely_and_then_loads_specimen_and_frames_as_springs_in_series()
    {
        var press = new FormingPress(Steel.Scaled(100) with { GapMm = 1 }, Real, Period);

        Drive(press, 1, 900);
        Assert.Equal(Ends.Zero, press.StressMpa);
        Drive(press, 1, 120);
        Drive(press, 0, 100);

        Assert.Equal(1.02, press.PositionMm.Left, 1e-9);
        Assert.Equal(0.02 / ((15 / 1e5) + (2 * 78.54 / 400e3)), press.StressMpa.Left, 1e-4);
    }

    [Theory]
    [InlineData(false, 0.15, 0)]
    [InlineData(true, 0.15, 0)]
    [InlineData(false, 0.15, 400)]
    [InlineData(false, 0.005, 400)]
    [InlineData(true, 0.8, 0)]
    public void At_a_steady_velocity_it_follows_the_flow_curve_and_keeps_its_volume(bool tension, double sensitivity, double hardeningMpa)
    {
        var law = new PowerLaw(80, sensitivity, hardeningMpa);
        var press = new FormingPress(new Billet(Cylinder with { ModulusMpa = 1e7 }, law, tension), Rigid, Period);

        Drive(press, 10, 600);

        double length = tension ? 21 : 9, strain = Math.Abs(Math.Log(length / 15)), stress = law.FlowStress(strain, 10 / length);
        Assert.Equal(strain, press.Strain, 1e-4);
        Assert.Equal(1, press.TrueStressMpa / stress, 1e-3);
        Assert.Equal(1, press.StressMpa.Left / (stress * 15 / length), 1e-3);
    }

    [Fact]
    public void With_the_ram_at_rest_the_stress_relaxes_as_the_power_law_says()
    {
        var press = new FormingPress(Steel, Real with { ActuatorLagMs = 0, Frame = new Frame(400, 0) }, Period);
        Drive(press, 2, 100);
        Drive(press, 0, 20);
        double start = press.TrueStressMpa, stretch = Math.Exp(-press.Strain);

        Drive(press, 0, 500);

        // dσ/dt = −g (σ/80)ⁿ, where g is the length over the compliance in true stress.
        double n = 1 / 0.15, g = 15 * stretch * stretch / ((15e-5 * stretch * stretch) + (2 * 78.54 / 400e3));
        Assert.Equal(Math.Pow(Math.Pow(start, 1 - n) + ((n - 1) * g * 0.5 / Math.Pow(80, n)), 1 / (1 - n)), press.TrueStressMpa, 0.03);
    }

    [Fact]
    public void While_elastic_it_answers_a_controller_as_the_press_with_waves_does()
    {
        var lumped = new FormingPress(Steel.Scaled(100), Real, Period);
        var waves = new LinearPress(
            new LinearPressModel(new Bar([Cylinder]), Real, Period, 0, SlopeExpansion.Certain(_ => 0), InitialDeviation.Uniform(0)));
        for (int n = 0; n < 200; n++)
        {
            lumped.Advance(new Ends(0.15 * (50 - lumped.StressMpa.Left), 0));
            waves.Advance(new Ends(0.15 * (50 - waves.StressMpa.Left), 0));
            Assert.Equal(waves.StressMpa.Left, lumped.StressMpa.Left, 0.15);
        }

        Assert.Equal(50, lumped.StressMpa.Left, 0.01);
    }

    [Fact]
    public void Unloading_leaves_the_plastic_strain_and_a_gap()
    {
        var press = new FormingPress(Steel, Real, Period);
        Drive(press, 10, 300);
        Drive(press, -10, 50);
        double strain = press.Strain;

        Drive(press, 10, 30);

        Assert.Equal(-Math.Log(12 / 15.0), strain, 0.006);
        Assert.Equal(strain, press.Strain);
        Assert.Equal(0, press.StressMpa.Left, 1e-9);
    }

    [Fact]
    public void Two_rams_do_what_one_does_at_twice_the_speed()
    {
        FormingPress one = new(Steel, Real, Period), two = new(Steel, Real with { Driven = DrivenEnds.Both }, Period);
        for (int n = 0; n < 200; n++)
        {
            one.Advance(new Ends(6, 99));
            two.Advance(Ends.Both(3));
        }

        Assert.Equal(one.StressMpa.Left, two.StressMpa.Right, 1e-6);
    }

    [Fact]
    public void A_soft_spot_necks_in_tension_and_breaks_early_but_only_bulges_in_compression()
    {
        var uneven = Steel with { Strength = [1, 1, 0.97, 1], FractureStrain = 0.5 };
        FormingPress pulled = new(uneven with { Tension = true }, Real, Period), pressed = new(uneven, Real, Period);

        Drive(pulled, 10, 700);
        Drive(pressed, 10, 500);

        // Equal forces give 1 − exp(−ε/m) = f^(1/m) (1 − exp(−ε_neck/m)) for the sound slices.
        double sound = -0.15 * Math.Log(1 - (Math.Pow(0.97, 1 / 0.15) * (1 - Math.Exp(-0.5 / 0.15))));
        Assert.True(pulled.Broken);
        Assert.Equal(Math.Log(((3 * Math.Exp(sound)) + Math.Exp(0.5)) / 4), pulled.Strain, 0.003);
        Assert.Equal(0, pulled.StressMpa.Left, 1e-9);
        Assert.False(pressed.Broken);
        Assert.InRange(pressed.PeakStrain - pressed.Strain, 0.01, 0.03);
    }

    [Fact]
    public void A_disturbance_adds_its_stress_and_a_fracture_takes_all()
    {
        var press = new FormingPress(Steel.Scaled(100), Real, Period);
        press.Disturb(12);
        Drive(press, 0, 20);
        Assert.Equal(12, press.StressMpa.Left, 1e-6);

        press.Fracture();
        Drive(press, 1, 20);
        Assert.Equal(0, press.StressMpa.Left, 1e-9);
    }

    [Theory]
    [InlineData(0.002)]
    [InlineData(0.15)]
    public void Wild_commands_keep_it_finite_and_allocate_nothing(double sensitivity)
    {
        var press =
            new FormingPress(new Billet(Cylinder, new PowerLaw(80, sensitivity, 300), false) { Strength = [0.9, 1, 1.1] }, Rigid, Period);
        var random = new Random(3);
        bool sane = true;
        press.Advance(Ends.Zero);
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int n = 0; n < 3000; n++)
        {
            press.Advance(Ends.Both(400 * (random.NextDouble() - 0.45)));
            sane &= press.StressMpa.IsFinite() && press.StressMpa.Left > -1e-6 && double.IsFinite(press.Strain);
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.True(sane);
        Assert.True(press.PositionMm.Left > 15, "The ram must have gone through the whole specimen.");
    }

    [Theory]
    [InlineData(false, 0, 0.2)]
    [InlineData(true, -80, 0.1)]
    public void Grips_take_a_specimen_back_once_their_play_is_taken_up(bool isGripped, double stressMpa, double formedMm)
    {
        var plastic = new Billet(Cylinder with { ModulusMpa = 1e7 }, new PowerLaw(80, 0.001), Tension: true) { GapMm = 0.5, IsGripped = isGripped };
        var press = new FormingPress(plastic, Rigid, Period);

        Drive(press, 1, 700);
        Drive(press, -1, 490);
        Assert.Equal(0, press.LoadMpa);
        Drive(press, -1, 110);

        Assert.Equal(stressMpa, press.TrueStressMpa, 0.5);
        Assert.Equal(formedMm, 15 * (Math.Exp(press.Strain) - 1), 0.001);
    }

    private static void Drive(FormingPress press, double velocityMmS, int cycles)
    {
        for (int n = 0; n < cycles; n++)
            press.Advance(new Ends(velocityMmS, 0));
    }

    private sealed class PowerLaw(double strengthMpa, double sensitivity, double hardeningMpa = 0) : IFlowLaw
    {
        public FlowRange Range => new(2, 1e-3, 100);

        public double FlowStress(double strain, double ratePerS) =>
            (strengthMpa + (hardeningMpa * strain)) * Math.Pow(ratePerS, sensitivity);

        public double StrainRate(double strain, double stressMpa) => Math.Pow(stressMpa / FlowStress(strain, 1), 1 / sensitivity);

        public double RateSensitivity(double strain, double ratePerS) => sensitivity;
    }
}
