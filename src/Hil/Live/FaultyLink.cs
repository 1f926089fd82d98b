using Stressloop.Hal.Modbus;
using Stressloop.Hil.Injection;
using Stressloop.Hil.Scenarios;

namespace Stressloop.Hil.Live;

/// <summary>Makes a Modbus server's frames suffer what the scenario says, on the wire itself.</summary>
internal static class FaultyLink
{
    // Past the time for which a controller waits for a reply, so that it arrives during a later request.
    private const long LateByNs = 25_000_000;
    private const int TcpLengthAt = 5, TcpFunctionAt = 7;

    public static void Install(ModbusServer server, BenchRig rig)
    {
        var trouble = LinkTrouble.None;
        bool serial = server.Endpoint is RtuEndpoint;
        server.Hears = _ => (trouble = rig.NextFrame()) != LinkTrouble.Dropped;
        server.Tamper = (_, reply) => trouble switch
        {
            LinkTrouble.Late => new ReplyFate(DelayNs: LateByNs),
            LinkTrouble.Corrupted => Corrupt(reply, serial),
            LinkTrouble.Refused => Refuse(reply, serial),
            _ => default,
        };
    }

    /// <summary>Over RTU it hits the data, which the CRC guards. TCP guards its own data, so there it hits the function code.</summary>
    private static ReplyFate Corrupt(Span<byte> reply, bool serial)
    {
        reply[serial ? RtuFrame.PayloadAt + 2 : TcpFunctionAt] ^= 0x40;
        return default;
    }

    /// <summary>Turns the reply into exception 4, a device failure.</summary>
    private static ReplyFate Refuse(Span<byte> reply, bool serial)
    {
        const int RefusalBytes = 2;
        int function = serial ? RtuFrame.PayloadAt : TcpFunctionAt;
        reply[function] |= 0x80;
        reply[function + 1] = (byte)ModbusRefusal.DeviceFailure;
        if (serial)
            return new ReplyFate(CutBytes: reply.Length - RtuFrame.Seal(reply, StandardMap.Unit, RefusalBytes));
        reply[TcpLengthAt] = 1 + RefusalBytes;
        return new ReplyFate(CutBytes: reply.Length - function - RefusalBytes);
    }
}
