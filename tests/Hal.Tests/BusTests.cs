using Stressloop.Hal.Devices;

namespace Stressloop.Hal.Tests;

/// <summary>What a rig does for a bus of any kind.</summary>
public sealed class BusTests : IDisposable
{
    private readonly FakeBus bus = new();
    private readonly DeviceRig rig;

    public BusTests()
    {
        DeviceSettings OnBus(string name) => new(name, [new ChannelInfo("value", Role.Input | Role.Output)], _ => new Node(name, bus));
        var wiring = new Wiring(
            new OrderedDictionary<string, DeviceSettings> { ["cell"] = OnBus("cell"), ["valve"] = OnBus("valve") },
            [
                new Signal(new SignalKind(Quantity.Stress, 0), new ChannelName("cell", "value"), Scaling.None),
                new Signal(new SignalKind(Quantity.Velocity, 0), new ChannelName("valve", "value"), Scaling.None),
            ],
            []);
        rig = new DeviceRig(wiring, areaMm2: 1, periodS: 1e-3).Connect(Board.OfThisMachine);
    }

    public void Dispose() => rig.Dispose();

    [Fact]
    public void A_bus_starts_once_after_its_devices_and_is_read_before_and_written_after_them()
    {
        Assert.Equal(["connect cell", "connect valve", "start", "read bus"], bus.Calls[..4]);
        Assert.Single(bus.Calls, "start");

        bus.Calls.Clear();
        rig.Read(Wait.Long, out _);
        rig.Write(Wait.Long, new RigCommand(Ends.Zero, Enable: true, 1));
        Assert.Equal(["read bus", "read cell", "read valve", "write cell", "write valve", "write bus True"], bus.Calls);
    }

    [Fact]
    public void Its_failure_is_laid_to_the_bus_and_not_to_a_device()
    {
        bus.Status = RigStatus.LinkLost;
        Assert.Equal(RigStatus.LinkLost, rig.Read(Wait.Long, out _));
        Assert.Equal("the bus failed", rig.DescribeFailure());
    }

    [Fact]
    public void It_can_hold_back_the_rams_and_pace_the_loop()
    {
        bus.AwaitsEnable = true;
        Assert.Equal(RigStatus.Ok, rig.Read(Wait.Long, out var reading));
        Assert.True(reading.AwaitsEnable);
        Assert.Same(bus.Clock, rig.ClockFor(new VirtualClock()));
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(100, false)]
    public void A_stop_is_repeated_until_the_bus_confirms_it(int refusals, bool confirmed)
    {
        bus.StopsToRefuse = refusals;
        Assert.Equal(confirmed, rig.Stop());
        Assert.Equal(confirmed ? 2 : 3, bus.Calls.Count(call => call == "stop"));
        rig.Dispose();
        Assert.Equal("dispose", bus.Calls[^1]);
    }

    private sealed class FakeBus : IBus
    {
        public List<string> Calls { get; } = [];

        public RigStatus Status { get; set; } = RigStatus.Ok;

        public int StopsToRefuse { get; set; }

        public VirtualClock Clock { get; } = new();

        public string Name => "fake";

        public BusLoad Load => default;

        public bool AwaitsEnable { get; set; }

        public RigStatus Note(string call)
        {
            Calls.Add(call);
            return Status;
        }

        public void Start() => Note("start");

        public RigStatus Read(long deadlineNs) => Note("read bus");

        public RigStatus Write(long deadlineNs, bool enable) => Note($"write bus {enable}");

        public bool StopAll(long deadlineNs) => Note("stop") == RigStatus.Ok && StopsToRefuse-- <= 0;

        public ICycleClock ClockFor(ICycleClock pc) => Clock;

        public string DescribeFailure() => "the bus failed";

        public void Dispose() => Note("dispose");
    }

    private sealed class Node(string name, FakeBus bus) : Device
    {
        public override IEnumerable<string> Resources => ["fake"];

        public override BusLoad Load => default;

        public override void Connect(Buses buses) => buses.Join("fake", () => bus).Note($"connect {name}");

        public override RigStatus Read(long deadlineNs) => bus.Note($"read {name}");

        public override RigStatus Write(long deadlineNs, bool resetFaults) => bus.Note($"write {name}");

        public override string DescribeFailure() => "the device failed";
    }
}
