using Stressloop.Controller.Cycle;
using static Stressloop.Controller.ControlState;

namespace Stressloop.Controller.Tests.Cycle;

public sealed class StateMachineTests
{
    [Theory]
    [InlineData(Idle, Buttons.None, Ready)]
    [InlineData(Idle, Buttons.Start, Ready)]
    [InlineData(Ready, Buttons.None, Ready)]
    [InlineData(Ready, Buttons.Start, Running)]
    [InlineData(Ready, Buttons.Jog, Jogging)]
    [InlineData(Ready, Buttons.Start | Buttons.Stop, Ready)]
    [InlineData(Ready, Buttons.Jog | Buttons.Stop, Ready)]
    [InlineData(Running, Buttons.None, Running)]
    [InlineData(Running, Buttons.Jog, Running)]
    [InlineData(Running, Buttons.Stop, Stopping)]
    [InlineData(Jogging, Buttons.Jog, Jogging)]
    [InlineData(Jogging, Buttons.Jog | Buttons.Start, Jogging)]
    [InlineData(Jogging, Buttons.Jog | Buttons.Stop, Stopping)]
    [InlineData(Jogging, Buttons.None, Stopping)]
    [InlineData(Stopping, Buttons.Start, Stopping)]
    [InlineData(Tripped, Buttons.Start, Tripped)]
    [InlineData(Tripped, Buttons.Jog, Tripped)]
    [InlineData(Tripped, Buttons.Reset, Idle)]
    [InlineData(Tripped, Buttons.Reset | Buttons.Start, Idle)]
    public void A_healthy_rig_goes_where_the_buttons_say(ControlState from, Buttons down, ControlState to)
    {
        var machine = In(from);
        machine.Advance(Fault.None, down, atRest: false, finished: false);
        Assert.Equal(to, machine.State);
        Assert.Equal(to is Running or Jogging or Stopping, machine.AllowsMotion);
    }

    [Theory]
    [InlineData(Ready)]
    [InlineData(Running)]
    [InlineData(Jogging)]
    [InlineData(Stopping)]
    public void A_fault_trips_and_the_first_cause_stays(ControlState from)
    {
        var machine = In(from);
        machine.Advance(Fault.LinkLost, Buttons.None, atRest: false, finished: false);
        machine.Advance(Fault.EmergencyStop, Buttons.None, atRest: true, finished: false);
        machine.Trip(Fault.InvalidCommand);
        machine.Advance(Fault.None, Buttons.None, atRest: true, finished: false);
        Assert.Equal((Tripped, Fault.LinkLost), (machine.State, machine.Fault));
    }

    [Theory]
    [InlineData(Fault.DriveNotReady, Buttons.None, Idle)]
    [InlineData(Fault.DriveNotReady, Buttons.Start, Tripped)]
    [InlineData(Fault.EmergencyStop, Buttons.None, Tripped)]
    public void Idle_waits_for_the_rig_unless_it_is_started_or_the_stop_circuit_is_open(Fault fault, Buttons down, ControlState to)
    {
        var machine = In(Idle);
        machine.Advance(fault, down, atRest: true, finished: false);
        Assert.Equal(to, machine.State);
    }

    [Fact]
    public void A_finished_recipe_ends_through_stopping()
    {
        var machine = In(Running);
        machine.Advance(Fault.None, Buttons.None, atRest: false, finished: true);
        Assert.Equal(Stopping, machine.State);
        machine.Advance(Fault.None, Buttons.None, atRest: true, finished: true);
        Assert.Equal(Ready, machine.State);
    }

    [Fact]
    public void A_reset_that_is_held_down_clears_no_trip()
    {
        var machine = In(Running);
        machine.Advance(Fault.None, Buttons.Reset, atRest: false, finished: false);
        machine.Advance(Fault.EmergencyStop, Buttons.Reset, atRest: false, finished: false);
        machine.Advance(Fault.None, Buttons.Reset, atRest: true, finished: false);
        Assert.Equal(Tripped, machine.State);
        machine.Advance(Fault.None, Buttons.None, atRest: true, finished: false);
        machine.Advance(Fault.None, Buttons.Reset, atRest: true, finished: false);
        Assert.Equal((Idle, Fault.None), (machine.State, machine.Fault));
    }

    [Theory]
    [InlineData(Buttons.Start)]
    [InlineData(Buttons.Jog)]
    public void A_button_that_is_down_at_power_up_moves_nothing(Buttons stuck)
    {
        var machine = default(StateMachine);
        for (int i = 0; i < 5; i++)
            machine.Advance(Fault.None, stuck, atRest: true, finished: false);
        Assert.Equal(Ready, machine.State);
    }

    private static StateMachine In(ControlState state)
    {
        var machine = default(StateMachine);
        machine.Advance(state == Idle ? Fault.StaleReading : Fault.None, Buttons.None, atRest: true, finished: false);
        if (state is Running or Stopping or Jogging)
            machine.Advance(Fault.None, state == Jogging ? Buttons.Jog : Buttons.Start, atRest: true, finished: false);
        if (state == Stopping)
            machine.Advance(Fault.None, Buttons.Stop, atRest: false, finished: false);
        if (state == Tripped)
            machine.Trip(Fault.Overrun);
        Assert.Equal(state, machine.State);
        return machine;
    }
}
