using Stressloop.Config;
using Stressloop.Hal;
using Stressloop.Hal.Modbus;
using Stressloop.Hil.Rehearsing;
using Stressloop.Setup;
using Stressloop.Support;

namespace Stressloop.Hil.Tests;

/// <summary>Faults that are set off by hand, on a press that the test steps itself.</summary>
public sealed class HandFaultTests : IDisposable
{
    private readonly OpenPress press = new(RigConfig.Load(Repo.PathOf("config/hydraulic/hot-steel.toml")), new TcpEndpoint("127.0.0.1", 0), null);

    public void Dispose() => press.Dispose();

    [Fact]
    public void A_fault_lasts_until_it_is_cleared_and_others_stay()
    {
        Begin("emergency_stop");
        Begin("drive_fault");
        Assert.Equal((false, false), (Step().StopCircuitClosed, Step().DrivesReady));

        WhileStepping(() => press.Faults.Clear(["emergency_stop"]));
        Assert.Equal((true, false), (Step().StopCircuitClosed, Step().DrivesReady));
        Assert.Equal(["drive_fault"], press.Faults.InForce);

        WhileStepping(() => press.Faults.Clear([]));
        Assert.True(Step().DrivesReady);
        Assert.Empty(press.Faults.InForce);
    }

    [Fact]
    public void A_timed_fault_lasts_its_cycles_at_its_end_alone()
    {
        var setting = Task.Run(() => press.Begin(FaultWords.Parse(["offset", "stress_mpa=50", "end=left", "for_s=0.02"])));
        List<RigReading> readings = [];
        while (!setting.IsCompleted || press.Faults.InForce.Count > 0)
            readings.Add(Step());

        Assert.Equal(20, readings.Count(reading => reading.StressMpa.Left > 40));
        Assert.DoesNotContain(readings, reading => reading.StressMpa.Right > 40);
    }

    [Theory]
    [InlineData("estop", "The faults are emergency_stop,")]
    [InlineData("start", "is not a fault")]
    [InlineData("offset", "offset: stress_mpa: is missing")]
    [InlineData("offset 5", "write it as in stress_mpa=5")]
    [InlineData("offset stress_mpa=1,5", "decimal comma")]
    [InlineData("offset stress_mpa=1 stress_mpa=2", "given twice")]
    [InlineData("offset stress_mpa=1 end=left\"\nfor_s=\"1", "offset: end:")]
    [InlineData("fracture at_s=3", "begins at once")]
    [InlineData("kill_controller", "needs `stressloop rehearse`")]
    public void What_cannot_be_set_off_is_refused_with_the_reason(string typed, string reason) =>
        Assert.Contains(reason, Assert.Throws<InputException>(() => press.Begin(FaultWords.Parse(typed.Split(' ')))).Message);

    private void Begin(string name) => WhileStepping(() => press.Begin(FaultWords.Parse([name])));

    private void WhileStepping(Action request)
    {
        var asking = Task.Run(request);
        while (!asking.IsCompleted)
            Step();
        asking.GetAwaiter().GetResult();
    }

    private RigReading Step()
    {
        press.Write(0, default);
        press.Read(0, out var reading);
        Thread.Yield();
        return reading;
    }
}
