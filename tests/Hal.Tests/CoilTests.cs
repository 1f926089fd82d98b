using Stressloop.Hal.Devices;
using Stressloop.Hal.Modbus;
using Stressloop.Support;

namespace Stressloop.Hal.Tests;

/// <summary>Coils and discrete inputs, against other people's servers.</summary>
public sealed class CoilTests
{
    public static TheoryData<string, string> Peers => new() { { "libmodbus", "tcp" }, { "libmodbus", "rtu" }, { "pymodbus", "tcp" }, { "pymodbus", "rtu" } };

    [Theory]
    [MemberData(nameof(Peers))]
    public void A_rig_reads_its_contacts_and_sets_its_enable_and_heartbeat(string library, string transport)
    {
        using var peer = new Peer(library, transport);
        string keys = $$"""
            driver = "modbus"
            url = "{{peer.Url}}"
            max_gap_registers = 10
            faults = [{ discrete = 1 }]
            channels.closed = { discrete = 9 }
            channels.healthy = { discrete = 2, invert = true }
            channels.brake = { coil = 3, invert = true }
            channels.run = { coil = 4 }
            channels.pulse = { coil = 12 }
            channels.running = { coil = 4 }
            """;
        (Role, string)[] bindings =
        [
            (Role.StopCircuit, "closed"), (Role.DrivesReady, "healthy"), (Role.DrivesEnabled, "running"),
            (Role.Enable, "brake"), (Role.Enable, "run"), (Role.Heartbeat, "pulse"),
        ];

        using (var rig = Wirings.Of(keys, [], bindings).Connect(Board.OfThisMachine))
        {
            // Deadlines that the peer cannot meet, then fair ones: the link must be in step again.
            for (int i = 0; i < 20; i++)
                _ = (rig.Read(Wait.Ms(0.01), out _), rig.Write(Wait.Ms(0.01), default));
            Assert.Equal(RigStatus.Ok, rig.Read(Wait.Long, out var reading));
            Assert.Equal((true, true, true), (reading.StopCircuitClosed, reading.DrivesReady, reading.AwaitsEnable));

            long before = GC.GetAllocatedBytesForCurrentThread();
            var statuses = (rig.Write(Wait.Long, new RigCommand(Ends.Zero, Enable: true, 1)), rig.Read(Wait.Long, out reading));
            Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
            Assert.Equal((RigStatus.Ok, RigStatus.Ok), statuses);
            Assert.False(reading.AwaitsEnable);
            Assert.True(rig.Stop());
        }

        Assert.Equal("0001000000000000", peer.Exchange(ModbusRequest.ReadOf(1, RegisterKind.Coil, new(0, 16))));
    }

    [Theory]
    [MemberData(nameof(Peers))]
    public void Any_run_of_bits_arrives_in_its_order(string library, string transport)
    {
        using var peer = new Peer(library, transport);
        var (random, coils) = (new Random(32), new ushort[16]);

        Assert.Equal("1001001001001001", peer.Exchange(ModbusRequest.ReadOf(1, RegisterKind.Discrete, new(0, 16))));
        for (int round = 0; round < 20; round++)
        {
            int first = random.Next(16);
            ushort[] bits = random.GetItems<ushort>([0, 1], round % 3 == 0 ? 1 : random.Next(1, 17 - first));
            bits.CopyTo(coils, first);
            peer.Exchange(new ModbusRequest(1, round % 3 == 0 ? ModbusFunction.WriteCoil : ModbusFunction.WriteCoils, RegisterBlock.None, new(first, bits)));

            Assert.Equal(string.Concat(coils[(round % 16)..]), peer.Exchange(ModbusRequest.ReadOf(1, RegisterKind.Coil, new(round % 16, 16 - (round % 16)))));
        }
    }

    [Theory]
    [InlineData(true, "15:0–1 5:7")]
    [InlineData(false, "5:0 5:1 5:7")]
    public void Neighbouring_coils_share_function_15_unless_the_device_lacks_it(bool function15, string requests)
    {
        var map = new RegisterMap(new TcpEndpoint("127.0.0.1", 502), 1, new Dictionary<string, Register>()) { Function15 = function15 };

        var writes = map.PlanWrites([.. new[] { 0, 1, 7 }.Select(address => new Register(RegisterKind.Coil, address, default, Mask: 1))]);

        Assert.Equal(requests, string.Join(' ', writes.Select(write => $"{(int)write.Function}:{write.Written}")));
    }

    [Fact]
    public void The_marker_of_a_unit_with_only_bits_has_a_reply_of_another_length()
    {
        var (unit, read) = (default(RtuUnit), ModbusRequest.ReadOf(1, RegisterKind.Discrete, new(0, 3)));

        unit.Expect(read);

        Assert.Equal((read.Function, read.ReplyBytes + 1), (unit.Marker!.Function, unit.Marker.ReplyBytes));
    }

    private sealed class Peer : IDisposable
    {
        private readonly SerialPair cable = new();
        private readonly Child server;
        private ModbusClient? client;

        public Peer(string library, string transport)
        {
            int port = Child.FreePort();
            server = ModbusPeers.Serve(library, transport, transport == "tcp" ? $"{port}" : cable.Far);
            Url = transport == "tcp" ? $"modbus-tcp://127.0.0.1:{port}" : $"modbus-rtu://{cable.Near}?timeout_ms=1000";
        }

        public string Url { get; }

        /// <returns>The bits that were read.</returns>
        public string Exchange(ModbusRequest request)
        {
            client ??= ModbusEndpoint.Parse(Url).Connect();
            Assert.Equal(ModbusOutcome.Ok, client.Exchange(request, Wait.Long).Outcome);
            return string.Concat(request.Read.Words);
        }

        public void Dispose()
        {
            client?.Dispose();
            server.Dispose();
            cable.Dispose();
        }
    }
}
