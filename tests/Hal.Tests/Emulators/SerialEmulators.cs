using System.Buffers.Binary;
using System.Text;
using Stressloop.Hal.Links;
using Stressloop.Support;

namespace Stressloop.Hal.Tests.Emulators;

/// <summary>An amplifier that sends a frame for each sample, and repeats it while no new one is shown.</summary>
internal abstract class EmulatedAmplifier : Emulator
{
    private readonly SerialLink link;
    private readonly Thread repeater;
    private byte[] frame = [];
    private volatile bool ended;

    protected EmulatedAmplifier()
    {
        link = SerialLink.Connect(new SerialLine(Cable.Far, 230400));
        repeater = new Thread(Repeat) { IsBackground = true };
        repeater.Start();
    }

    public SerialPair Cable { get; } = new();

    public override void Show(RigReading sample) => Send(FrameOf(sample), repeat: true);

    public void Send(byte[] bytes, bool repeat = false)
    {
        lock (link)
        {
            frame = repeat ? bytes : [];
            if (link.EnsureUp(0))
                link.Send(bytes);
        }
    }

    /// <summary>What the controller has sent since the last call.</summary>
    public byte[] Hear()
    {
        var heard = new byte[256];
        lock (link)
            return heard[..link.Receive(heard, 0)];
    }

    public abstract byte[] FrameOf(RigReading sample);

    public override void SetPlugged(bool plugged)
    {
        if (plugged)
            Cable.Plug();
        else
            Cable.Unplug();
    }

    public override void Dispose()
    {
        ended = true;
        repeater.Join();
        link.Dispose();
        Cable.Dispose();
    }

    private void Repeat()
    {
        for (; !ended; Thread.Sleep(5))
        {
            lock (link)
            {
                if (frame.Length > 0)
                    Send(frame, repeat: true);
            }
        }
    }
}

internal sealed class EmulatedIndicator : EmulatedAmplifier
{
    public override string Keys => $$"""
        driver = "ascii"
        port = "{{Cable.Near}}"
        baud = 230400
        rate_hz = 500
        layout = "S ? {force} N"
        decimals = 2
        fault_lines = ["S +", "S -"]
        """;

    public override string Signals => """force_left_kn = { channel = "dut.force", scale = 0.001 }""";

    public override byte[] FrameOf(RigReading sample) =>
        Encoding.ASCII.GetBytes(FormattableString.Invariant($"S D {ForceKn(sample) * 1e3,10:0.00} N\r\n"));
}

internal sealed class EmulatedGsv : EmulatedAmplifier
{
    public override string Keys => $"driver = \"gsv\"\nport = \"{Cable.Near}\"\nbaud = 230400\nrate_hz = 1000\nvalues = 1";

    public override string Signals => """force_left_kn = { channel = "dut.ch1", scale = 10 }""";

    public static byte[] Frame(params float[] values)
    {
        byte[] frame = [0xAA, (byte)(0x10 | (values.Length - 1)), 0xB0, .. new byte[4 * values.Length], 0x85];
        foreach (var (i, value) in values.Index())
            BinaryPrimitives.WriteSingleBigEndian(frame.AsSpan(3 + (4 * i)), value);
        return frame;
    }

    public override byte[] FrameOf(RigReading sample) => Frame((float)(ForceKn(sample) / 10));
}
