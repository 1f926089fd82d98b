using Stressloop.Config;
using Stressloop.Hal.Tests.Emulators;
using Stressloop.Rigs;
using Stressloop.Setup;
using Stressloop.Support;

namespace Stressloop.Hal.Tests;

/// <summary>What a config with a machine file makes of the PLC at <c>--connect</c>.</summary>
public sealed class WhichPressTests : IDisposable
{
    private const double DummyMm2 = 78.54;

    private readonly Scratch scratch = new();
    private readonly EmulatedPlc plc = new("tcp");

    public void Dispose()
    {
        plc.Dispose();
        scratch.Dispose();
    }

    [Theory]
    [InlineData(true, true)]
    [InlineData(false, true)]
    [InlineData(false, false)]
    public void A_simulated_press_makes_itself_known(bool isRehearsal, bool isSimulated)
    {
        Show(Ends.Zero, isSimulated);
        using var rig = RigFactory.Open(On(isRehearsal), plc.Served.Url);

        Assert.Equal(isSimulated, rig.HasSimulatedPart);
    }

    [Fact]
    public void A_rehearsed_machine_is_refused_on_any_other_press_before_anything_is_written()
    {
        Show(Ends.Zero);

        var refusal = Assert.Throws<InputException>(() => RigFactory.Open(On(isRehearsal: true), plc.Served.Url));

        Assert.Contains("was measured on the simulated press", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(0, plc.Bank.Writes);
    }

    [Fact]
    public void A_real_press_that_takes_a_simulated_ones_address_gives_no_reading()
    {
        Show(Ends.Zero, isSimulated: true);
        using var rig = RigFactory.Open(On(isRehearsal: true), plc.Served.Url);

        Show(Ends.Zero);

        Assert.Equal(RigStatus.LinkLost, rig.Read(Wait.Long, out _));
        Assert.Contains("is now a real one", rig.DescribeFailure(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(50.27, "")]
    [InlineData(120, "")]
    [InlineData(50.27, "[temperature]")]
    [InlineData(DummyMm2, "[temperature]")]
    public void Each_end_reads_its_own_force_over_the_specimens_area_on_either_map(double areaMm2, string tables)
    {
        Show(new Ends(40, 30));
        using var rig = RigFactory.Open(On(isRehearsal: false, areaMm2, tables), plc.Served.Url);

        Assert.Equal(RigStatus.Ok, rig.Read(Wait.Long, out var reading));

        Assert.Equal(40 * DummyMm2, reading.StressMpa.Left * areaMm2, 0.01);
        Assert.Equal(30 * DummyMm2, reading.StressMpa.Right * areaMm2, 0.01);
    }

    private void Show(Ends stressMpa, bool isSimulated = false)
    {
        (plc.Bank.AreaMm2, plc.Bank.IsSimulated) = (DummyMm2, isSimulated);
        plc.Show(new RigReading(stressMpa, Ends.Zero, true, true, 1));
    }

    private RigConfig On(bool isRehearsal, double areaMm2 = DummyMm2, string tables = "")
    {
        static string Example(string name) => File.ReadAllText(Repo.PathOf($"config/hydraulic/{name}.toml"));
        scratch.Write("machine.toml", Example("machine").Replace("rehearsal = true", isRehearsal ? "rehearsal = true" : "", StringComparison.Ordinal));
        string text = Example("hot-steel").Replace("area_mm2 = 78.54", FormattableString.Invariant($"area_mm2 = {areaMm2}"), StringComparison.Ordinal);
        return RigConfig.Parse($"{text}\n{tables}\n", scratch.PathOf("rig.toml"));
    }
}
