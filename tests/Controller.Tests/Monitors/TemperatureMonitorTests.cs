using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Monitors;

/// <summary>A cycle is as long as the smoothing, so a reading counts half.</summary>
public sealed class TemperatureMonitorTests
{
    private const double CycleS = 0.05;
    private static readonly RecipeStep Soak = new(StepKind.Soak, default) { TemperatureC = 900 }, Hold = Soak with { Kind = StepKind.Hold };

    private HeatPlan heat = new(BandK: 8, MaxC: 9999, TripsOutsideBand: false);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_sample_of_any_thermocouple_that_is_broken_out_of_range_or_jumps_is_set_aside(int which)
    {
        Assert.True(IsSetAside(Reading(double.NaN)));
        Sweep.UpTo(-273.15, c => IsSetAside(Reading(c)));
        Sweep.From(3500, c => IsSetAside(Reading(c)));
        Sweep.Above(TemperatureMonitor.JumpK, jumpK => IsSetAside(Reading(900), Reading(1000), Reading(1000 + jumpK)));
        Sweep.Above(TemperatureMonitor.JumpK, jumpK => IsSetAside(Reading(900), Reading(800), Reading(800 - jumpK)));

        RigReading Reading(double c) => Of(which == 0 ? c : 900, which == 1 ? c : 900, which == 2 ? c : 900);
        bool IsSetAside(params RigReading[] readings) => After(Soak, readings).MeasuredC is null;
    }

    [Fact]
    public void A_bad_sample_leaves_no_trace_and_trips_only_if_it_lasts_or_none_was_ever_good()
    {
        Assert.Equal((Fault.None, 900, true, false), After(Hold, Of(900), Of(3000), Of(double.NaN), Of(900)));
        Assert.Equal(Fault.Thermocouple, After(Soak, Of(double.NaN)).Fault);
        Sweep.Above(TemperatureMonitor.LongestDoubtS, seconds =>
        {
            var monitor = default(TemperatureMonitor);
            monitor.Take(Of(900), CycleS);
            monitor.Take(Of(900, 20), CycleS);
            return monitor.Check(heat, Soak, 900, Of(900, 20), seconds) == Fault.Thermocouple;
        });
    }

    [Fact]
    public void The_hottest_thermocouple_may_not_pass_the_limit_once_it_is_smoothed()
    {
        heat = heat with { MaxC = 950 };
        Sweep.Above(1000, c => After(Soak, Of(900), Of(900, c)).Fault == Fault.Temperature);
        Assert.Equal(910, After(Soak, Of(900, 800), Of(920, 800)).MeasuredC);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void It_is_at_temperature_once_the_setpoint_has_arrived_and_every_thermocouple_is_in_the_band(int sign)
    {
        Sweep.UpTo(16, offK => After(Soak, Of(900), Of(900, 900 + (sign * offK))).IsAtTemperature);
        Assert.False(After(Soak with { HeatingKS = 1 }, Of(900 + sign)).IsAtTemperature);
    }

    [Theory]
    [InlineData(StepKind.Hold, 900, false)]
    [InlineData(StepKind.Hold, 800, true)]
    [InlineData(StepKind.Soak, 800, false)]
    [InlineData(StepKind.Touch, 800, false)]
    public void Only_work_outside_the_band_is_a_breach_and_the_plan_says_whether_that_trips(StepKind kind, double measuredC, bool isBreach)
    {
        var seen = After(Soak with { Kind = kind }, Of(measuredC));
        Assert.Equal((isBreach, Fault.None), (seen.IsOutsideBand, seen.Fault));
        heat = heat with { TripsOutsideBand = true };
        Assert.Equal(isBreach ? Fault.Temperature : Fault.None, After(Soak with { Kind = kind }, Of(measuredC)).Fault);
    }

    [Fact]
    public void A_step_that_needs_no_temperature_is_always_at_it() =>
        Assert.Equal((Fault.None, 800, true, false), After(Hold with { TemperatureC = null }, Of(800)));

    [Fact]
    public void A_soak_may_wait_only_so_long_for_its_band_once_the_setpoint_has_arrived()
    {
        Sweep.Below(2 * CycleS, mostS => After(Soak with { MaxWaitS = mostS }, Of(800), Of(800)).Fault == Fault.Temperature);
        Assert.Equal(Fault.None, After(Soak with { MaxWaitS = 0 }, Of(900), Of(900)).Fault);
        Assert.Equal(Fault.None, After(Soak with { MaxWaitS = 0, HeatingKS = 1 }, Of(800), Of(800)).Fault);
        Assert.Equal(Fault.None, After(Hold with { MaxWaitS = 0 }, Of(800), Of(800)).Fault);
    }

    [Theory]
    [InlineData(StepKind.Hold, 8 + 3)]
    [InlineData(StepKind.Soak, 8)]
    public void The_heat_of_forming_widens_the_band_upward_until_the_next_soak(StepKind kind, double mostK) => Sweep.UpTo(mostK, offK =>
    {
        var monitor = default(TemperatureMonitor);
        monitor.AddWork(loadMpa: 4, travelMm: -9);
        monitor.AddWork(loadMpa: 4, travelMm: 3);
        monitor.Check(heat with { KPerMpaMm = 0.25 }, Soak with { Kind = kind }, 900, Of(900 + offK), CycleS);
        return monitor.IsAtTemperature;
    });

    private static RigReading Of(double first, double? second = null, double? third = null) =>
        Sample(0) with { Accessories = new() { [Accessory.Temperature] = first, [Accessory.Temperature2] = second, [Accessory.Temperature3] = third } };

    /// <summary>A step with a heating rate has not arrived at its setpoint.</summary>
    private (Fault Fault, double? MeasuredC, bool IsAtTemperature, bool IsOutsideBand) After(RecipeStep step, params RigReading[] readings)
    {
        var (monitor, fault) = (default(TemperatureMonitor), Fault.None);
        foreach (var reading in readings.TakeWhile(_ => fault == Fault.None))
            fault = monitor.Check(heat, step, step.HeatingKS is null ? step.TemperatureC : 20, reading, CycleS);
        return (fault, monitor.MeasuredC, monitor.IsAtTemperature, monitor.IsOutsideBand);
    }
}
