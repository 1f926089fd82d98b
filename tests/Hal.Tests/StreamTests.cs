using System.Text;
using Stressloop.Config;
using Stressloop.Hal.Devices;
using Stressloop.Hal.Drivers;
using Stressloop.Hal.Tests.Emulators;

namespace Stressloop.Hal.Tests;

public sealed class StreamTests
{
    private static readonly RigReading Loaded = new(Ends.Both(70), Ends.Zero, true, true, 0);

    [Theory]
    [InlineData("S ? {w} g", "S S     100.00 g", 100.0)]
    [InlineData("S ? {w} g", "S D -   12.5 g", -12.5)]
    [InlineData("ST,GS,{w}kg", "ST,GS,+  1.250kg", 1.25)]
    [InlineData("{w};{x}", " 1.5E+03;2", 1500.0)]
    [InlineData("S ? {w} g", "S S 100.00 kg", null)]
    [InlineData("S ? {w} g", "S S 100,00 g", null)]
    [InlineData("S ? {w} g", "S S 1 00.00 g", null)]
    [InlineData("{w} {x}", "12.534.5", null)]
    [InlineData("{w}", "NaN", null)]
    [InlineData("{w}", "-", null)]
    public void A_line_counts_only_if_all_of_it_fits_the_layout(string layout, string line, double? value) =>
        Assert.Equal(value is { } only ? [only] : [], Parse(new AsciiLayout(layout), [Encoding.ASCII.GetBytes($"\n{line}\r\n")]));

    [Fact]
    public void A_decimal_comma_is_read_where_configured() =>
        Assert.Equal([0.5], Parse(new AsciiLayout("{w}") { Point = (byte)',' }, ["\n0,5\r"u8.ToArray()]));

    [Fact]
    public void The_line_in_progress_at_opening_is_dropped() =>
        Assert.Equal([-123.4], Parse(new AsciiLayout("{w}"), ["23.4\n-123.4\n"u8.ToArray()]));

    [Theory]
    [InlineData(GsvType.Int16, true, "AA1090700085", -4096)]
    [InlineData(GsvType.Int16, false, "AA1090F00085", -4096)]
    [InlineData(GsvType.Int24, true, "AA10A081000185", 65537)]
    [InlineData(GsvType.Float32, true, "AA10B047F1200085", 123456)]
    public void A_gsv_value_is_decoded(GsvType type, bool binaryOffset, string frame, double value) =>
        Assert.Equal([value], Parse(new GsvFrames(1, type, binaryOffset), [Convert.FromHexString(frame)]));

    [Fact]
    public void A_cut_gsv_frame_is_not_completed_by_the_next_whose_data_look_like_marks()
    {
        byte[] next = Convert.FromHexString("AA10B04285AA0085");
        Assert.Equal(
            [BitConverter.UInt32BitsToSingle(0x4285AA00)], Parse(new GsvFrames(1, GsvType.Float32, true), [[0xAA, 0x10, 0xB0, .. next]]));
    }

    [Theory]
    [InlineData("ascii")]
    [InlineData("gsv")]
    public void Split_and_joined_frames_all_arrive_and_damaged_ones_give_no_wrong_value(string kind)
    {
        IStreamFormat format = kind == "gsv"
            ? new GsvFrames(2, GsvType.Float32, true)
            : new AsciiLayout("S ? {a} {b} N") { Decimals = 2, LineLength = 23 };
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            double[] sent = [.. Enumerable.Range(0, 30).Select(_ => random.Next(-400_000, 400_000) / 4.0 / 16)
                .Select(value => Math.Round(value * 4) / 4)];
            byte[][] frames = [.. sent.Select(value => kind == "gsv"
                ? EmulatedGsv.Frame((float)value, 1)
                : Encoding.ASCII.GetBytes(FormattableString.Invariant($"S D {value,10:0.00} {1,6:0.00} N\r\n")))];
            byte[] lead = kind == "gsv" ? [] : [(byte)'\n'];
            Assert.Equal(sent, Parse(format, Pieces(random, [.. lead, .. frames.SelectMany(frame => frame)])));

            // Neighbours stay sound: the head of one frame and the tail of the next can make a perfect third. So do the last three.
            byte[] damaged =
                [.. frames.SelectMany((frame, i) => i % 2 == 0 && i < frames.Length - 3 ? Damage(random, frame, kind) : frame)];
            var received = Parse(format, Pieces(random, damaged));
            Assert.Empty(received.Except(sent));
            Assert.Equal(sent[^2..], received[^2..]);

            var noise = new byte[600];
            random.NextBytes(noise);
            Assert.Empty(Parse(format, Pieces(random, noise)));
        }
    }

    [Theory]
    [InlineData(20)]
    [InlineData(600)]
    public void After_a_pause_the_newest_reading_is_used_and_no_backlog(int backlog)
    {
        var amplifier = new EmulatedIndicator();
        using var test = TestRig.Around(amplifier);
        Assert.Equal(RigStatus.Ok, test.Read(Loaded, out _));

        amplifier.Send(
            [.. Enumerable.Repeat(amplifier.FrameOf(Loaded with { StressMpa = Ends.Both(10) }), backlog).SelectMany(frame => frame)]);
        amplifier.Show(Loaded with { StressMpa = Ends.Both(99) });
        Thread.Sleep(400);

        Assert.Equal(RigStatus.Ok, test.Rig.Read(Wait.Long, out var reading));
        Assert.Equal(99, reading.StressMpa.Left, 0.01);
    }

    [Fact]
    public void A_port_that_may_have_overflowed_gives_no_reading_until_a_new_one_comes()
    {
        var amplifier = new EmulatedIndicator();
        using var test = TestRig.Around(amplifier);
        test.Read(Loaded, out _);
        amplifier.Send([.. Enumerable.Repeat(amplifier.FrameOf(Loaded), 300).SelectMany(frame => frame)]);
        Thread.Sleep(800);

        Assert.Equal(RigStatus.Timeout, test.Rig.Read(Wait.Ms(200), out _));
        Assert.Equal(RigStatus.Ok, test.Read(Loaded, out _));
    }

    [Fact]
    public void A_silent_amplifier_stops_the_sample_counter_and_is_then_named()
    {
        var amplifier = new EmulatedGsv();
        var plc = new EmulatedPlc("tcp");
        using var test = new TestRig(
            $"{TestRig.Preamble}[hal.devices.plc]\n{plc.Keys}\n[hal.devices.dut]\n{amplifier.Keys}\n[hal.signals]\n{amplifier.Signals}",
            plc, amplifier);
        Assert.Equal(RigStatus.Ok, test.Read(Loaded, out _));
        amplifier.Send([]);

        var counters = new List<ushort>();
        for (ushort n = 100; test.Rig.Read(Wait.Ms(300), out var reading) == RigStatus.Ok; plc.Show(Loaded with { SampleCounter = ++n }))
            counters.Add(reading.SampleCounter);
        Assert.InRange(counters.Distinct().Count(), 0, 4);
        Assert.Contains("sends nothing", test.Rig.DescribeFailure());
    }

    [Theory]
    [InlineData("ascii", "53202B0D0A")]
    [InlineData("gsv", "AA10B13F80000085")]
    public void An_overload_is_a_fault(string kind, string frame)
    {
        EmulatedAmplifier amplifier = kind == "gsv" ? new EmulatedGsv() : new EmulatedIndicator();
        using var test = TestRig.Around(amplifier);
        test.Read(Loaded, out _);
        amplifier.Send(Convert.FromHexString(frame), repeat: true);
        Wait.Until(() => test.Rig.Read(Wait.Long, out _) == RigStatus.SensorFault);
        Assert.Contains("overload", test.Rig.DescribeFailure());
    }

    [Theory]
    [InlineData("ascii", "53202B0D0A")]
    [InlineData("gsv", "AA10B13F80000085")]
    public void An_overload_counts_and_is_named_though_a_sound_reading_follows_it_at_once(string kind, string frame)
    {
        EmulatedAmplifier amplifier = kind == "gsv" ? new EmulatedGsv() : new EmulatedIndicator();
        using var test = TestRig.Around(amplifier);
        test.Read(Loaded, out _);
        var after = Loaded with { StressMpa = Ends.Both(99) };
        amplifier.Send([.. Convert.FromHexString(frame), .. amplifier.FrameOf(after)]);
        amplifier.Show(after);

        var statuses = new List<RigStatus>();
        Wait.Until(() =>
        {
            statuses.Add(test.Rig.Read(Wait.Long, out var reading));
            return reading.StressMpa.Left > 98;
        });
        Assert.Contains(RigStatus.SensorFault, statuses);
        Assert.Contains("overload", test.Rig.DescribeFailure());
    }

    [Fact]
    public void Bytes_at_the_wrong_baud_rate_are_shown_and_the_setting_named()
    {
        var amplifier = new EmulatedIndicator();
        using var test = TestRig.Around(amplifier);
        amplifier.Send([0xF8, 0x80, 0x78], repeat: true);
        Assert.Matches("device `dut` .*the bytes [0-9A-F]+, .*baud rate and parity are 230400 8N1",
            Assert.Throws<InputException>(() => test.Rig).Message);
    }

    /// <summary>
    /// Without a checksum, only damage to the frame's form can be revealed: a cut, a lost stretch, a wrong mark, noise before it.
    /// </summary>
    private static byte[] Damage(Random random, byte[] frame, string kind)
    {
        int at = random.Next(1, frame.Length - 2), mark = kind == "gsv" ? random.GetItems([0, 1, frame.Length - 1], 1)[0] : at;
        return random.Next(8) switch
        {
            0 => frame[..at],
            1 => frame[at..],
            2 => [.. frame[..at], .. frame[random.Next(at + 1, frame.Length - 1)..]],
            3 => [.. frame[..mark], (byte)(frame[mark] ^ 0x80), .. frame[(mark + 1)..]],
            4 => [.. random.GetItems<byte>([0xAA, 0x85, 0x11, 0x00, 0xFF], random.Next(1, 9)), .. frame],
            _ => frame,
        };
    }

    private static IEnumerable<byte[]> Pieces(Random random, byte[] bytes)
    {
        for (int at = 0, next; at < bytes.Length; at = next)
            yield return bytes[at..(next = Math.Min(bytes.Length, at + random.Next(1, 60)))];
    }

    /// <summary>The first value of every reading.</summary>
    private static List<double> Parse(IStreamFormat format, IEnumerable<byte[]> pieces)
    {
        var (found, values, pending, midStream) = (new List<double>(), new double[format.Names.Count], Array.Empty<byte>(), true);
        foreach (byte[] piece in pieces)
        {
            pending = [.. pending, .. piece];
            while (pending.Length > 0 && format.Scan(pending, midStream, values, out int used) is not Scanned.Incomplete and var scanned)
            {
                Assert.InRange(used, 1, pending.Length);
                found.AddRange(scanned == Scanned.Reading ? [values[0]] : []);
                (pending, midStream) = (pending[used..], false);
            }
        }

        return found;
    }
}
