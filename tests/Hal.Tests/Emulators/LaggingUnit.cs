using Stressloop.Hal.Links;
using Stressloop.Hal.Modbus;
using Stressloop.Support;

namespace Stressloop.Hal.Tests.Emulators;

/// <summary>An RTU unit that is a set number of replies behind. Each request pushes an older reply out, so no clock decides the order.</summary>
internal sealed class LaggingUnit : IDisposable
{
    private readonly SerialPair cable = new();
    private readonly SerialLink port;
    private readonly IRegisterBank bank;
    private readonly Thread thread;
    private volatile int lag;
    private volatile int heard;
    private volatile bool ended;

    public LaggingUnit(IRegisterBank bank)
    {
        (this.bank, port, thread) = (bank, SerialLink.Connect(new SerialLine(cable.Far, 115200)), new Thread(Serve));
        thread.Start();
    }

    public int Lag { get => lag; set => lag = value; }

    /// <summary>How many requests it has dealt with.</summary>
    public int Heard => heard;

    /// <summary>The number, from 1, of a request that is neither carried out nor answered, and at which all held replies go out.</summary>
    public int Misses { get; init; }

    public ModbusClient Connect() => ModbusEndpoint.Parse($"modbus-rtu://{cable.Near}?baud=921600&gap_us=0&timeout_ms=5").Connect();

    public void Dispose()
    {
        ended = true;
        thread.Join();
        port.Dispose();
        cable.Dispose();
    }

    private void Serve()
    {
        var (inbox, held) = (new Inbox(4096), new Queue<byte[]>());
        while (!ended)
        {
            int length = inbox.Bytes.Length > RtuFrame.Overhead ? Responder.Measure(inbox.Bytes[1..]) + RtuFrame.Overhead : int.MaxValue;
            if (inbox.Bytes.Length < length)
            {
                inbox.Fill(port, Wait.Ms(10));
                continue;
            }

            if (heard + 1 == Misses)
                lag = 0;
            else
                held.Enqueue(Answer(inbox.Bytes[..length]));
            inbox.Consume(length);
            heard++;
            while (held.Count > lag)
                port.Send(held.Dequeue());
        }
    }

    private byte[] Answer(ReadOnlySpan<byte> request)
    {
        var reply = new byte[RtuFrame.MaxBytes];
        return reply[..RtuFrame.Seal(reply, request[0], Responder.Answer(bank, request[0], request[1..^2], reply.AsSpan(1)))];
    }
}
