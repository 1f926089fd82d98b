using Stressloop.Hal.Drivers;
using Stressloop.Hal.Modbus;
using Stressloop.Support;

namespace Stressloop.Hal.Tests;

/// <summary>Both directions against other people's implementations. A peer that is not installed fails these; nothing is skipped.</summary>
public sealed class ModbusPeerTests
{
    [Theory]
    [InlineData("libmodbus", "tcp")]
    [InlineData("libmodbus", "rtu")]
    [InlineData("pymodbus", "tcp")]
    [InlineData("pymodbus", "rtu")]
    public void Our_client_works_with_their_server(string library, string transport)
    {
        using var cable = new SerialPair();
        int port = Child.FreePort();
        using var server = ModbusPeers.Serve(library, transport, transport == "tcp" ? $"{port}" : cable.Far);
        var endpoint = ModbusEndpoint.Parse(
            transport == "tcp" ? $"modbus-tcp://127.0.0.1:{port}" : $"modbus-rtu://{cable.Near}?timeout_ms=1000");

        using (var rig = StandardMapDriver.Connect(endpoint))
        {
            // Deadlines that the peer cannot meet, then fair ones: the link must be in step again.
            for (int i = 0; i < 20; i++)
                _ = (rig.Read(Wait.Ms(0.01), out _), rig.Write(Wait.Ms(0.01), default));
            Assert.Equal(RigStatus.Ok, rig.Read(Wait.Long, out var reading));
            Assert.Equal(new RigReading(new Ends(70, 71.5), new Ends(1.25, -2.5), true, true, reading.SampleCounter), reading);
            Assert.Equal(RigStatus.Ok, rig.Write(Wait.Long, new RigCommand(new Ends(0.5, -0.25), true, 7)));
        }

        using var client = endpoint.Connect();
        ushort[] Exchange(ModbusRequest request)
        {
            Assert.Equal(ModbusOutcome.Ok, client.Exchange(request, Wait.Long).Outcome);
            return request.Read.Words;
        }

        Assert.Equal(new ushort[5], Exchange(ModbusRequest.ReadHolding(1, 0, 5)));
        Exchange(ModbusRequest.WriteMany(1, 8, 0x1234, 0xABCD));
        Exchange(ModbusRequest.WriteOne(1, 10, 99));
        Assert.Equal([0x1234, 0xABCD, 99, 5], Exchange(new ModbusRequest(1, ModbusFunction.WriteAndRead, new(8, 4), new(11, [5]))));
        Assert.Equal(new ModbusResult(ModbusOutcome.Refused, ModbusRefusal.IllegalAddress),
            client.Exchange(ModbusRequest.ReadInput(1, 500, 2), Wait.Long));
    }

    [Theory]
    [InlineData("tcp")]
    [InlineData("rtu")]
    public void Mbpoll_works_with_our_server(string transport)
    {
        using var cable = new SerialPair();
        var bank = new StandardMapBank();
        bank.Publish(new RigReading(new Ends(70, 71.5), new Ends(1.25, -2.5), true, false, 4711));
        using var server = new ModbusServer(
            ModbusEndpoint.Parse(transport == "tcp" ? "modbus-tcp://127.0.0.1:0" : $"modbus-rtu://{cable.Far}"), bank).Start();
        string link = server.Endpoint is TcpEndpoint tcp ? $"-m tcp -p {tcp.Port} 127.0.0.1" : $"-m rtu -b 115200 -P none {cable.Near}";
        Outcome Poll(string options, string values = "") =>
            Child.Run("mbpoll", $"-1 -0 -o 10 {options} {link} {values}".Split(' ', StringSplitOptions.RemoveEmptyEntries));

        Assert.Matches(@"\[0\]:\s+70\n\[2\]:\s+71.5\n\[4\]:\s+1.25\n\[6\]:\s+-2.5\n", Poll("-t 3:float -B -r 0 -c 4").Output);
        Assert.Matches(@"\[8\]:\s+1\n\[9\]:\s+4711\n", Poll("-t 3 -r 8 -c 2").Output);
        Poll("-t 4:float -B -r 0", "0.5 0.25");
        Poll("-t 4 -r 4", "1");
        Assert.Equal(new RigCommand(new Ends(0.5, 0.25), true, 0), bank.Command);
        Assert.Contains("Illegal data address", Poll("-t 3 -r 9 -c 2").Errors);
        Assert.Contains("Illegal function", Poll("-t 0 -r 0").Errors);
    }
}
