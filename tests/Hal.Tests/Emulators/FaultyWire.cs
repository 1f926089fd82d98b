using Stressloop.Hal.Modbus;

namespace Stressloop.Hal.Tests.Emulators;

/// <summary>What becomes of a request.</summary>
public enum WireFault
{
    None,

    /// <summary>It is answered with an exception, and not carried out.</summary>
    Refused,

    /// <summary>It is neither carried out nor answered.</summary>
    Ignored,

    /// <summary>It is not carried out, and the answer is noise, which over TCP costs the connection.</summary>
    Crashes,

    /// <summary>It is carried out, as are the next two, but the reply is lost.</summary>
    ReplyLost,
    ReplyLate,
    ReplyDamaged,
}

/// <summary>Lets a served unit's reads and writes fail each in their own way. Every request counts as heard, whatever becomes of it.</summary>
internal sealed class FaultyWire(IRegisterBank bank) : IRegisterBank
{
    private volatile WireFault reads, writes;
    private WireFault present;
    private long heard;

    public WireFault Reads { get => reads; set => reads = value; }

    /// <summary>A request that both writes and reads fails as a write does, or else as a read.</summary>
    public WireFault Writes { get => writes; set => writes = value; }

    public long Heard => Interlocked.Read(ref heard);

    public static bool IsCarriedOut(WireFault fault) => fault is not (WireFault.Refused or WireFault.Ignored or WireFault.Crashes);

    public void Attach(ModbusServer server)
    {
        int functionAt = server.Endpoint is TcpEndpoint ? 7 : 1;
        server.Hears = request =>
        {
            Interlocked.Increment(ref heard);
            present = (ModbusFunction)request[functionAt] switch
            {
                ModbusFunction.ReadHolding or ModbusFunction.ReadInput => reads,
                ModbusFunction.WriteAndRead when writes == WireFault.None => reads,
                _ => writes,
            };
            return present != WireFault.Ignored;
        };
        server.Tamper = (_, reply) =>
        {
            if (present is WireFault.Crashes or WireFault.ReplyDamaged)
                reply[2] ^= 0x55;
            return new ReplyFate(Drop: present == WireFault.ReplyLost, DelayNs: present == WireFault.ReplyLate ? 15_000_000 : 0);
        };
    }

    public bool Serves(byte unit) => bank.Serves(unit);

    public ModbusRefusal Read(byte unit, RegisterKind kind, int address, Span<ushort> words) =>
        IsCarriedOut(present) ? bank.Read(unit, kind, address, words) : ModbusRefusal.Busy;

    public ModbusRefusal Write(byte unit, int address, ReadOnlySpan<ushort> words) =>
        IsCarriedOut(present) ? bank.Write(unit, address, words) : ModbusRefusal.Busy;
}
