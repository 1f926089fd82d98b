using Stressloop.Hal;
using static Stressloop.Controller.Tests.Monitors.Stroke;

namespace Stressloop.Controller.Tests.Monitors;

public sealed class HandTareTests
{
    private static readonly OperatorInput Tare = new(Buttons.Tare);

    [Fact]
    public void A_tare_averages_out_noise_and_hum_and_takes_effect_when_the_button_comes_up()
    {
        var stroke = new Stroke { ZeroMpa = 4, NoiseMpa = 0.25, HumMpa = 0.5 }.Run(5).Run(200, Tare);
        Assert.Equal(Ends.Zero, stroke.Cycle.Retained.ZeroMpa);
        Assert.Equal(4, stroke.Run(1).Cycle.Retained.ZeroMpa.Left, 0.06);
    }

    [Theory]
    [InlineData(9, 0)]
    [InlineData(-9, 0)]
    [InlineData(9.5, 9.5)]
    [InlineData(-9.5, -9.5)]
    public void Only_what_can_be_drift_is_tared(double zeroMpa, double readsMpa) =>
        Assert.Equal(Ends.Both(readsMpa), new Stroke { ZeroMpa = zeroMpa }.Run(5).Run(17, Tare).Run(1).Cycle.Reading.StressMpa);

    [Fact]
    public void Tares_do_not_add_up_to_hide_a_load()
    {
        var stroke = new Stroke { ZeroMpa = 6 }.Run(5).Run(17, Tare).Run(1);
        stroke.ZeroMpa = 12;
        Assert.Equal(Ends.Both(6), stroke.Run(17, Tare).Run(1).Cycle.Reading.StressMpa);
    }

    [Fact]
    public void A_second_tare_knows_nothing_of_the_first_and_the_formed_specimen_is_remembered()
    {
        var stroke = new Stroke(PlanOf(Usual) with { Retained = new RetainedState { Specimen = new(2, 4) } }).Run(5).Run(17, Tare).Run(1);
        stroke.ZeroMpa = 2;
        var retained = stroke.Run(17, Tare).Run(1).Cycle.Retained;
        Assert.Equal((Ends.Both(2), true), (retained.ZeroMpa, retained.Specimen is not null));
    }

    [Fact]
    public void Nothing_is_tared_while_a_ram_may_move()
    {
        var stroke = new Stroke { ZeroMpa = 4 }.Run(5).Run(20, Tare).Run(20, new OperatorInput(Buttons.Tare | Buttons.Jog, Ends.Both(-1)));
        Assert.Equal(ControlState.Jogging, stroke.Cycle.State);
        Assert.Equal(Ends.Zero, stroke.Run(9).Cycle.Retained.ZeroMpa);
    }

    [Fact]
    public void A_sample_that_is_not_new_does_not_count()
    {
        var stroke = new Stroke { ZeroMpa = 4, CyclesPerSample = 50 }.Run(55).Run(20, Tare).Run(1);
        Assert.Equal(Ends.Zero, stroke.Cycle.Retained.ZeroMpa);
    }
}
