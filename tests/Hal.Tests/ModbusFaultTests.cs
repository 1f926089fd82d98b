using Stressloop.Hal.Drivers;
using Stressloop.Hal.Links;
using Stressloop.Hal.Modbus;
using Stressloop.Hal.Tests.Emulators;
using Stressloop.Support;

namespace Stressloop.Hal.Tests;

public sealed class ModbusFaultTests
{
    [Theory]
    [InlineData("tcp", 1000)]
    [InlineData("rtu", 1000)]
    [InlineData("rtu", 5)]
    public void A_late_reply_is_never_the_new_reading_even_after_its_timeout(string transport, int timeoutMs)
    {
        var registers = new Registers().Set(1, RegisterKind.Input, 0, 111, 111);
        using var served = new ServedBank(transport, registers, timeoutMs);
        using var client = served.Connect();
        using var composed = new SemaphoreSlim(0);
        using var release = new ManualResetEventSlim();
        served.Server.Tamper = (_, _) =>
        {
            composed.Release();
            release.Wait();
            return default;
        };
        var read = ModbusRequest.ReadInput(1, 0, 2);

        Assert.Equal(ModbusOutcome.Timeout, client.Exchange(read, Wait.Ms(10)).Outcome);
        composed.Wait();
        registers.Set(1, RegisterKind.Input, 0, 222, 222);
        using var duringTheNextRequest = new Timer(_ => release.Set(), null, 50, Timeout.Infinite);

        Assert.True(client.Exchange(read, Wait.Long).IsOk);
        Assert.Equal([222, 222], read.Read.Words);
    }

    [Fact]
    public void A_device_that_has_stalled_is_not_flooded()
    {
        using var served = new ServedBank("tcp", new StandardMapBank());
        using var client = served.Connect();
        int heard = 0;
        served.Server.Hears = _ => Interlocked.Increment(ref heard) < 0;
        var read = ModbusRequest.ReadInput(1, 0, 2);

        for (int i = 0; i < 200; i++)
            client.Exchange(read, Wait.Ms(1));
        Assert.InRange(heard, 2, 40);
        served.Server.Hears = null;
        Wait.Until(() => client.Exchange(read, Wait.Ms(200)).IsOk);
    }

    [Theory]
    [InlineData(true, true, ModbusOutcome.Ok, "")]
    [InlineData(true, false, ModbusOutcome.Echoed, "Add `echo=true`")]
    [InlineData(false, true, ModbusOutcome.EchoMissing, "Remove `echo=true`")]
    public async Task An_echo_is_skipped_where_configured_and_named_otherwise(
        bool echoes, bool configured, ModbusOutcome outcome, string advice)
    {
        var read = ModbusRequest.ReadInput(1, 0, 1);
        var (result, description) = await Answered(read, $"echo={(configured ? "true" : "false")}",
            request => [.. echoes ? request : [], .. Convert.FromHexString("01040203017800")]);
        Assert.Equal(outcome, result.Outcome);
        Assert.Equal(result.IsOk ? 769 : 0, read.Read.Words[0]);
        Assert.Contains(advice, description);
    }

    [Fact]
    public async Task A_frame_without_its_last_byte_passes_the_crc_but_is_no_reading()
    {
        byte[] cut = Convert.FromHexString("010402030178");
        Assert.Equal(0, RtuFrame.Crc(cut));
        var read = ModbusRequest.ReadInput(1, 0, 1);
        var (result, _) = await Answered(read, "", _ => cut);
        Assert.Equal((ModbusOutcome.Garbled, 0), (result.Outcome, read.Read.Words[0]));
    }

    [Fact]
    public async Task Gibberish_points_to_the_baud_rate()
    {
        var (_, description) = await Answered(
            ModbusRequest.ReadInput(1, 0, 1), "baud=19200", _ => [0xF8, 0x80, 0x00, 0xFE, 0x78, 0x80, 0xE0, 0x00]);
        Assert.Contains("set to 19200 8N1", description);
    }

    [Fact]
    public void A_dead_unit_does_not_keep_the_others_off_the_bus()
    {
        var registers = new Registers().Set(1, RegisterKind.Holding, 0, 7);
        using var served = new ServedBank("rtu", registers, timeoutMs: 20);
        using var client = served.Connect();
        var (dead, alive) = (ModbusRequest.ReadInput(9, 0, 1), ModbusRequest.WriteOne(1, 0, 0));
        for (int cycle = 0; cycle < 500 && registers[1, 0] != 0; cycle++)
        {
            // In this order the dead unit is the first to find the bus free.
            Assert.False(client.Exchange(dead, Wait.Ms(3)).IsOk);
            client.Exchange(alive, Wait.Ms(0));
        }

        Assert.Equal(0, registers[1, 0]);
    }

    [Theory]
    [InlineData("tcp")]
    [InlineData("rtu")]
    public void Losing_and_regaining_the_link_allocates_nothing(string transport)
    {
        using var served = new ServedBank(transport, new StandardMapBank(), timeoutMs: 30);
        using var rig = StandardMapDriver.Connect(ModbusEndpoint.Parse(served.Url));
        long AllocatedUntil(RigStatus wanted)
        {
            long before = GC.GetAllocatedBytesForCurrentThread(), endNs = Wait.Long;
            while (rig.Read(Wait.Ms(20), out _) != wanted && MonotonicClock.NowNs < endNs)
                Thread.Sleep(1);
            long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            Assert.True(MonotonicClock.NowNs < endNs);
            return allocated;
        }

        served.SetPlugged(false);
        Assert.Equal(0, AllocatedUntil(RigStatus.LinkLost));
        served.SetPlugged(true);
        Assert.Equal(0, AllocatedUntil(RigStatus.Ok));
    }

    [Fact]
    public void A_lost_link_is_tried_at_most_ten_times_a_second()
    {
        using var listener = new System.Net.Sockets.TcpListener(System.Net.IPAddress.Loopback, 0);
        listener.Start();
        using var link = TcpLink.Connect("127.0.0.1", ((System.Net.IPEndPoint)listener.LocalEndpoint).Port);
        long startNs = MonotonicClock.NowNs;
        while (link.Generation < 4)
        {
            while (listener.Pending())
                listener.AcceptSocket().Dispose();
            link.Receive(new byte[1], Wait.Ms(1));
            link.EnsureUp(Wait.Long);
        }

        Assert.True(MonotonicClock.NowNs - startNs >= 200_000_000);
    }

    [Theory]
    [InlineData("tcp")]
    [InlineData("rtu")]
    public async Task A_stop_gets_through_while_the_loop_hangs_in_a_read(string transport)
    {
        var bank = new StandardMapBank();
        using var served = new ServedBank(transport, bank, timeoutMs: 30);
        using var rig = StandardMapDriver.Connect(ModbusEndpoint.Parse(served.Url));
        var moving = new RigCommand(Ends.Both(1), true, 1);
        Assert.Equal(RigStatus.Ok, rig.Write(Wait.Long, moving));
        using var hanging = new ManualResetEventSlim();
        served.Server.Tamper = (request, _) =>
        {
            hanging.Set();
            return new ReplyFate(Drop: request.Length < 13);
        };

        var loop = Task.Factory.StartNew(
            () => (rig.Read(Wait.Ms(1500), out _), rig.Write(Wait.Ms(100), moving)), TaskCreationOptions.LongRunning);
        hanging.Wait();
        Assert.True(rig.Stop());
        Assert.Equal(default, bank.Command);
        Assert.Equal(RigStatus.LinkLost, (await loop).Item2);
        Assert.Equal(default, bank.Command);
    }

    [Theory]
    [InlineData("tcp")]
    [InlineData("rtu")]
    public void A_client_that_has_handed_over_reaches_the_device_no_more(string transport)
    {
        var bank = new StandardMapBank();
        using var served = new ServedBank(transport, bank);
        using var loop = served.Connect();
        using var heir = loop.StepHasBegun();

        for (int i = 0; i < 3; i++, Thread.Sleep(60))
            Assert.Equal(ModbusOutcome.LinkLost, loop.Exchange(ModbusRequest.WriteOne(1, StandardMap.Enable, 1), Wait.Long).Outcome);
        Assert.True(heir.Exchange(ModbusRequest.ReadHolding(1, 0, 6), Wait.Long).IsOk);
        Assert.Equal(0, bank.Writes);
    }

    [Fact]
    public void A_rig_that_was_only_looked_at_is_not_disabled()
    {
        var bank = new StandardMapBank();
        using var served = new ServedBank("tcp", bank);
        StandardMapDriver.Connect(ModbusEndpoint.Parse(served.Url)).Dispose();
        Assert.Equal(0, bank.Writes);
    }

    /// <summary>One exchange with a device that answers an eight-byte request with these bytes.</summary>
    private static async Task<(ModbusResult, string)> Answered(ModbusRequest request, string options, Func<byte[], byte[]> answer)
    {
        using var cable = new SerialPair();
        using var device = SerialLink.Connect(new SerialLine(cable.Far, 115200));
        using var client = ModbusEndpoint.Parse($"modbus-rtu://{cable.Near}?{options}").Connect();
        var answering = Task.Factory.StartNew(
            () =>
            {
                var heard = new byte[8];
                for (int count = 0; count < heard.Length && device.IsUp;)
                    count += device.Receive(heard.AsSpan(count), Wait.Long);
                device.Send(answer(heard));
            },
            TaskCreationOptions.LongRunning);
        var result = client.Exchange(request, Wait.Ms(700));
        await answering;
        return (result, client.Describe(request, result));
    }
}
