using Stressloop.Controller.Monitors;
using Stressloop.Hal;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Monitors;

public sealed class PositionReferenceTests
{
    private static readonly PositionReference Lost = new(Ends.Both(1), IsLost: true), Known = new(Ends.Both(1), IsLost: false);
    private static readonly OperatorInput Start = new(Buttons.Start);

    [Theory]
    [InlineData(Buttons.Reference | Buttons.Reset, RigStatus.Ok, 5000, true)]
    [InlineData(Buttons.Reset, RigStatus.Ok, 5000, false)]
    [InlineData(Buttons.Reference, RigStatus.Timeout, 5000, false)]
    [InlineData(Buttons.Reference, RigStatus.Ok, double.NaN, false)]
    public void It_is_set_on_request_from_any_position_that_was_read(Buttons buttons, RigStatus status, double positionMm, bool isSet)
    {
        var reference = Lost;
        var input = new CycleInput(0, status, Sample(0, positionMm), new OperatorInput(buttons) { ReferenceMm = new Ends(2, 3) });
        Assert.Equal(isSet, reference.TrySet(input));
        Assert.Equal(isSet ? new PositionReference(new Ends(4998, -3), IsLost: false) : Lost, reference);
    }

    [Theory]
    [InlineData(0, 1, DrivenEnds.Right)]
    [InlineData(1, -1, DrivenEnds.Left)]
    [InlineData(0, -1, DrivenEnds.Right)]
    public void A_start_needs_the_driven_rams_within_a_per_cent_of_their_stroke(int end, int sign, DrivenEnds other)
    {
        Sweep.Above(1.01 * 64, positionMm => Known.Forbids(Start, ControlState.Ready, AtEnd(end, sign * positionMm), Plan));
        Assert.False(Known.Forbids(Start, ControlState.Ready, AtEnd(end, sign * 99), Plan with { Law = Plan.Law with { Driven = other } }));
    }

    [Fact]
    public void Without_it_nothing_starts_and_a_jog_may_only_back_away()
    {
        Assert.True(Lost.Forbids(Start, ControlState.Ready, Ends.Zero, Plan));
        Assert.False(Lost.Forbids(Start, ControlState.Jogging, Ends.Zero, Plan));
        Sweep.Above(0, speed => Lost.Forbids(new OperatorInput(Buttons.Jog, new Ends(speed, -1)), ControlState.Ready, Ends.Zero, Plan));
        Sweep.Above(0, speed => Lost.Forbids(new OperatorInput(Buttons.Jog, new Ends(-1, speed)), ControlState.Jogging, Ends.Zero, Plan));
        Assert.False(Lost.Forbids(new OperatorInput(Buttons.Stop, Ends.Both(1)), ControlState.Ready, Ends.Zero, Plan));
        Assert.False(Known.Forbids(new OperatorInput(Buttons.Jog, Ends.Both(1)), ControlState.Ready, Ends.Both(99), Plan));
    }
}
