using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Stressloop.Hal;
using Stressloop.Hal.Links;
using Stressloop.Hal.Modbus;

namespace Stressloop.Fuzz;

/// <summary>
/// The client and the server of one framing, each on a pair of sockets. An input is a byte that chooses between them, then pieces: a byte of
/// flags, a length, and that many bytes. A flag has the piece framed soundly, since no fuzzer guesses a CRC or a transaction number.
/// </summary>
internal sealed class ModbusTarget(bool serial) : ITarget
{
    private const byte ToServer = 1, Echoes = 2, Framed = 0x80;
    private const int MostPieces = 6;
    private const long PatienceNs = 1_000_000;

    private readonly Lazy<ModbusServer> server = new(() => new ModbusServer(new TcpEndpoint("127.0.0.1", 0), new StandardMapBank()));
    private readonly BlockingCollection<Task> forTheDevice = [];
    private Thread? device;

    public string Name => serial ? "modbus-rtu" : "modbus-tcp";

    public IEnumerable<byte[]> Seeds()
    {
        foreach (var (index, request) in Requests().Index())
        {
            byte[] asked = new byte[Payload.MaxBytes];
            asked = asked[..request.Encode(asked)];
            byte[] reply = request.Read.Words.Length == 0 ? asked[..5] : [asked[0], (byte)(request.ReplyBytes - 2), .. new byte[request.ReplyBytes - 2]];
            byte[] raw = Frame(reply, transaction: 1);
            yield return [ToServer, Framed, (byte)asked.Length, .. asked, 0, (byte)Frame(asked, 1).Length, .. Frame(asked, 1)];
            yield return [0, (byte)index, (byte)raw.Length, .. raw, (byte)(Framed | index), (byte)reply.Length, .. reply];
            yield return [0, (byte)(Framed | index), 2, (byte)(asked[0] | Payload.RefusalFlag), 2];
        }
    }

    public void Take(byte[] input)
    {
        if (input is not [var mode, .. var rest])
            return;
        var bus = serial ? new RtuEndpoint(new SerialLine("/dev/null", 115200), Echo: (mode & Echoes) != 0, GapUs: 0, TimeoutMs: 1) : null;
        var (near, far) = PairedLink.Create();
        using (near)
        using (far)
        {
            if ((mode & ToServer) != 0)
                Serve(Pieces(rest), near, far, bus);
            else
                Ask(Pieces(rest), near, far, bus);
        }
    }

    private static ModbusRequest[] Requests() =>
    [
        ModbusRequest.ReadInput(1, 0, 10), ModbusRequest.ReadHolding(1, 0, 1), ModbusRequest.WriteOne(1, 4, 1), ModbusRequest.WriteMany(1, 0, 1, 2, 3),
        new(1, ModbusFunction.WriteAndRead, new(0, 6), new(4, 2)), new(1, ModbusFunction.ReadCoils, new(0, 11), RegisterBlock.None),
        new(1, ModbusFunction.WriteCoil, RegisterBlock.None, new(0, 1)), new(1, ModbusFunction.WriteCoils, RegisterBlock.None, new(0, 9)),
    ];

    private static List<(byte Flags, byte[] Bytes)> Pieces(ReadOnlySpan<byte> rest)
    {
        List<(byte, byte[])> pieces = [];
        while (rest.Length > 2 && pieces.Count < MostPieces)
        {
            int length = Math.Clamp(rest[1], 1, Math.Min(rest.Length - 2, Payload.MaxBytes));
            pieces.Add((rest[0], rest.Slice(2, length).ToArray()));
            rest = rest[(2 + length)..];
        }

        return pieces;
    }

    private byte[] Frame(byte[] payload, ushort transaction)
    {
        byte[] frame = new byte[TcpFrame.MaxBytes];
        payload.CopyTo(frame, serial ? RtuFrame.PayloadAt : TcpFrame.PayloadAt);
        return frame[..(serial ? RtuFrame.Seal(frame, 1, payload.Length) : TcpFrame.Seal(frame, transaction, 1, payload.Length))];
    }

    private void Serve(List<(byte Flags, byte[] Bytes)> pieces, Link near, Link far, RtuEndpoint? bus)
    {
        var connection = new ServerConnection(server.Value, new StandardMapBank { AreaMm2 = 1 }, near, bus);
        foreach (var (flags, bytes) in pieces)
        {
            far.Send((flags & Framed) == 0 ? bytes : Frame(bytes, 1));
            connection.Receive();
        }
    }

    private void Ask(List<(byte Flags, byte[] Bytes)> pieces, Link near, Link far, RtuEndpoint? bus)
    {
        ModbusClient client = bus is null ? new ModbusTcpClient(near) : new ModbusRtuClient(near, bus);
        var (requests, answering) = (Requests(), new Task(() => Answer(pieces, far)));
        if (device is null)
            (device = new Thread(PlayTheDevice) { IsBackground = true }).Start();
        forTheDevice.Add(answering);
        foreach (var (flags, _) in pieces)
        {
            var request = requests[flags % requests.Length];
            if (client.Exchange(request, MonotonicClock.NowNs + PatienceNs) is { IsOk: false } failure)
                client.Describe(request, failure);
        }

        near.Drop(Libc.Errors.ClosedByPeer);
        answering.Wait();
    }

    private void PlayTheDevice()
    {
        foreach (var work in forTheDevice.GetConsumingEnumerable())
            work.RunSynchronously();
    }

    private void Answer(List<(byte Flags, byte[] Bytes)> pieces, Link far)
    {
        byte[] request = new byte[TcpFrame.MaxBytes];
        foreach (var (flags, bytes) in pieces)
        {
            if (far.Receive(request, MonotonicClock.NowNs + 1_000_000_000) == 0)
                return;
            far.Send((flags & Framed) == 0 ? bytes : Frame(bytes, Payload.Word(request, 0)));
        }
    }

    /// <summary>One end of a pair of sockets. Once lost, it stays so.</summary>
    private sealed class PairedLink : Link
    {
        private const int Unix = 1, Stream = 1;

        private PairedLink(int descriptor) => Adopt(descriptor);

        public static (Link Near, Link Far) Create()
        {
            int[] ends = new int[2];
            return SocketPair(Unix, Stream | Libc.NonBlocking, 0, ends) == 0 ? (new PairedLink(ends[0]), new PairedLink(ends[1])) : throw new IOException();
        }

        public override string DescribeLoss() => "closed";

        private protected override int Open() => -Libc.Errors.Refused;

        private protected override Link CreateTwin() => throw new NotSupportedException();

        [DllImport("libc", EntryPoint = "socketpair")]
        private static extern int SocketPair(int family, int type, int protocol, [Out] int[] ends);
    }
}
