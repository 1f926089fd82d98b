using Stressloop.Hal.Links;
using Stressloop.Hal.Modbus;
using Stressloop.Hal.Tests.Emulators;
using Stressloop.Support;

namespace Stressloop.Hal.Tests;

/// <summary>Each request writes a token and reads it back, so any reply that is not its own shows.</summary>
public sealed class ModbusPropertyTests
{
    [Theory]
    [InlineData("tcp")]
    [InlineData("rtu")]
    public void No_dropped_late_cut_or_corrupted_reply_gives_a_wrong_value(string transport)
    {
        var random = new Random(20);
        using var served = new ServedBank(transport, new Registers().Set(1, RegisterKind.Holding, 0, 0, 0, 0), timeoutMs: 2);
        using var client = served.Connect();
        served.Server.Tamper = (_, reply) =>
        {
            int kind = random.Next(transport == "tcp" ? 30 : 10);
            // TCP leaves the data to its own checksum, so only the bytes before them can reveal damage.
            if (kind == 0)
                reply[transport == "tcp" ? random.Next(2, 9) : random.Next(reply.Length)] ^= (byte)random.Next(1, 256);
            return new ReplyFate(
                Drop: kind == 1, DelayNs: kind == 2 ? random.Next(8_000_000) : 0, CutBytes: kind == 3 ? random.Next(1, reply.Length) : 0);
        };

        var (good, bad, request) = (0, 0, TokenRequest());
        for (long endNs = Wait.Long; good < 150 || bad < 30; Thread.Sleep(bad % 2))
        {
            Array.Fill(request.Written.Words, (ushort)(good + bad + 1));
            bool isOk = client.Exchange(request, Wait.Ms(3)).IsOk;
            Assert.True(!isOk || request.Read.Words.SequenceEqual(request.Written.Words), $"exchange {good + bad} took a wrong value");
            Assert.True(MonotonicClock.NowNs < endNs, "The link did not get back in step.");
            (good, bad) = isOk ? (good + 1, bad) : (good, bad + 1);
        }
    }

    [Theory]
    [InlineData("tcp")]
    [InlineData("rtu")]
    public async Task Frames_that_arrive_in_any_pieces_are_understood_at_both_ends(string transport)
    {
        using var served = new ServedBank(transport, new Registers().Set(1, RegisterKind.Holding, 0, 0, 0, 0));
        using var cable = new SerialPair();
        using var toServer = Open(ModbusEndpoint.Parse(served.Url));
        using var listener = new System.Net.Sockets.TcpListener(System.Net.IPAddress.Loopback, 0);
        listener.Start();
        using var client = ModbusEndpoint.Parse(
            transport == "tcp" ? $"modbus-tcp://{listener.LocalEndpoint}" : $"modbus-rtu://{cable.Near}?gap_us=0").Connect();
        using var socket = transport == "tcp" ? listener.AcceptSocket() : null;
        using var port = SerialLink.Connect(new SerialLine(cable.Far, 115200));
        socket?.NoDelay = true;

        const int exchanges = 40;
        var relay = Task.Factory.StartNew(
            () =>
            {
                var random = new Random(21);
                for (int i = 0; i < exchanges; i++)
                {
                    Trickle(random, Collect(buffer => socket?.Receive(buffer) ?? port.Receive(buffer, Wait.Long),
                        transport == "tcp" ? 23 : 19), piece => toServer.Send(piece));
                    byte[] reply = Collect(buffer => toServer.Receive(buffer, Wait.Long), transport == "tcp" ? 15 : 11);
                    Trickle(random, reply, piece => _ = socket is null ? port.Send(piece) : socket.Send(piece) > 0);
                }
            },
            TaskCreationOptions.LongRunning);
        var request = TokenRequest();
        for (ushort token = 1; token <= exchanges; token++)
        {
            Array.Fill(request.Written.Words, token);
            Assert.True(client.Exchange(request, Wait.Long).IsOk);
            Assert.Equal(request.Written.Words, request.Read.Words);
        }

        await relay;
    }

    [Fact]
    public void The_rtu_server_carries_out_exactly_the_sound_requests_in_a_damaged_stream()
    {
        var random = new Random(22);
        var registers = new Registers().Set(1, RegisterKind.Holding, 0, 0);
        var (sound, carriedOut, stream) = (new List<int>(), new System.Collections.Concurrent.ConcurrentQueue<int>(), new List<byte>());
        registers.Written = (_, _) => carriedOut.Enqueue(registers[1, 0]);
        for (int token = 1; token <= 200; token++)
        {
            byte[] frame = [0, 16, 0, 0, 0, 1, 2, 0, (byte)token, 0, 0];
            RtuFrame.Seal(frame, 1, 8);
            int kind = token == 200 ? 3 : random.Next(6);
            frame[random.Next(frame.Length)] ^= (byte)(kind == 0 ? random.Next(1, 256) : 0);
            stream.AddRange(kind switch
            {
                1 => frame[..random.Next(1, 10)],
                2 => [.. random.GetItems<byte>([0, 1, 3, 16, 23, 255], 9), .. frame],
                _ => frame
            });
            sound.AddRange(kind >= 2 ? [token] : []);
        }

        using var served = new ServedBank("rtu", registers);
        using var link = Open(ModbusEndpoint.Parse(served.Url));
        link.Send([.. stream]);
        Wait.Until(() => carriedOut.Contains(200));
        Assert.Equal(sound, carriedOut);
    }

    [Fact]
    public void The_tcp_server_answers_every_well_framed_payload_and_outlives_any_other_bytes()
    {
        var random = new Random(23);
        using var served = new ServedBank("tcp", new StandardMapBank());
        using var link = Open(ModbusEndpoint.Parse(served.Url));
        for (int i = 0; i < 300; i++)
        {
            byte[] payload = [.. random.GetItems<byte>([3, 4, 6, 16, 23, 1, 0x83], 1),
                .. random.GetItems<byte>([0, 0, 0, 1, 2, 4, 125, 255], random.Next(14))];
            byte[] request = [0, (byte)i, 0, 0, 0, (byte)(payload.Length + 1), 1, .. payload];
            link.Send([.. request, .. request]);
            for (int copy = 0; copy < 2; copy++)
            {
                byte[] header = Collect(buffer => link.Receive(buffer, Wait.Long), 7);
                Assert.Equal((byte)i, header[1]);
                Assert.Equal(payload[0] | 0x80, Collect(buffer => link.Receive(buffer, Wait.Long), header[5] - 1)[0] | 0x80);
            }
        }

        link.Send("GET / HTTP/1.1\r\n\r\n"u8);
        Assert.Equal((0, false), (link.Receive(new byte[1], Wait.Long), link.IsUp));
        using var client = served.Connect();
        Assert.True(client.Exchange(ModbusRequest.ReadInput(255, 0, 10), Wait.Long).IsOk);
    }

    private static ModbusRequest TokenRequest() => new(1, ModbusFunction.WriteAndRead, new(0, 3), new(0, 3));

    private static Link Open(ModbusEndpoint endpoint) =>
        endpoint is TcpEndpoint tcp ? TcpLink.Connect(tcp.Host, tcp.Port) : SerialLink.Connect(((RtuEndpoint)endpoint).Line);

    private static byte[] Collect(Func<Span<byte>, int> receive, int length)
    {
        var bytes = new byte[length];
        for (int at = 0, count; at < length; at += count)
            Assert.NotEqual(0, count = receive(bytes.AsSpan(at)));
        return bytes;
    }

    private static void Trickle(Random random, byte[] bytes, Action<byte[]> send)
    {
        for (int at = 0, next; at < bytes.Length; at = next, Thread.Sleep(1))
            send(bytes[at..(next = random.Next(at + 1, bytes.Length + 1))]);
    }
}
