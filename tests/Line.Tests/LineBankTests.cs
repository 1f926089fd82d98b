using System.Text.Json;
using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Hal.Modbus;
using Stressloop.Harness;
using Stressloop.Runtime.Loop;
using Stressloop.Runtime.Remote;
using Stressloop.Support;

namespace Stressloop.Line.Tests;

/// <summary>Which writes become commands, and which result is on show, on a virtual clock.</summary>
public sealed class LineBankTests
{
    private const int PollMs = 20;
    private static readonly RegisterFormat Number = new(RegisterType.Float32);

    private readonly Clock clock = new();
    private readonly LineBank bank;
    private ControllerStatus status = Statuses.Ready with { SpecimenId = "A-1" };

    public LineBankTests()
    {
        bank = new LineBank(new LineOptions(System.Net.IPAddress.Loopback), clock, _ => { });
        Pass(PollMs);
    }

    private CommandOutcome Outcome => (CommandOutcome)Read(LineMap.Outcome);

    private ResultVerdict Verdict => (ResultVerdict)Read(LineMap.Verdict);

    [Fact]
    public void A_command_that_is_written_in_every_scan_counts_once()
    {
        Write(LineCommand.None, 0);
        int taken = 0;
        for (int scan = 0; scan < 200; scan++)
        {
            Write(scan is > 100 and < 110 ? LineCommand.None : LineCommand.Start, 1);
            if (bank.Next() is { } request)
            {
                taken++;
                bank.Answer(request, CommandOutcome.Done);
            }

            Pass(PollMs);
        }

        Assert.Equal((1, 1, CommandOutcome.Done), (taken, (int)Read(LineMap.AnsweredNumber), Outcome));
    }

    [Fact]
    public void A_start_that_stands_in_the_registers_at_power_up_is_refused_and_stays_so_once_the_link_is_armed()
    {
        bank.Write(1, 0, [Read(LineMap.Heartbeat)]);
        Write(LineCommand.Start, 17);
        Assert.Equal(CommandOutcome.NotArmed, Outcome);

        Write(LineCommand.None, 0);
        Write(LineCommand.Start, 17);
        Assert.NotNull(bank.Session);
        Assert.Null(bank.Next());
    }

    [Fact]
    public void A_start_that_was_held_up_is_refused_although_the_heartbeat_went_on()
    {
        ushort old = Read(LineMap.Heartbeat);
        for (int scan = 0; scan < 11; scan++)
        {
            Write(LineCommand.None, 0);
            Pass(100);
        }

        bank.Write(1, 0, [old, (ushort)LineCommand.Start, 1]);

        Assert.Equal(CommandOutcome.Expired, Outcome);
        Assert.Null(bank.Next());
    }

    [Fact]
    public void A_start_expires_while_it_waits_for_the_controller()
    {
        Write(LineCommand.None, 0);
        Write(LineCommand.Start, 1);
        Pass(1100);

        Assert.Null(bank.Next());
        Assert.Equal(CommandOutcome.Expired, Outcome);
    }

    [Fact]
    public void A_halted_plcs_last_words_keep_nothing_armed_even_when_the_count_comes_round()
    {
        var handshake = new Handshake(clock, TimeSpan.FromSeconds(1), ushort.MaxValue);
        handshake.Beat();
        ushort frozen = handshake.Count;
        int armedMs = 0;
        for (int beat = 0; beat < 70_000; beat++, clock.Ms += PollMs)
        {
            handshake.Hear(frozen, commandsNothing: true);
            handshake.Beat();
            armedMs += handshake.IsArmed ? PollMs : 0;
            Assert.NotEqual(0, handshake.Count);
        }

        Assert.InRange(armedMs, 1000, 1000 + PollMs);
    }

    [Fact]
    public void A_lapse_of_the_heartbeat_is_known_after_it_has_healed()
    {
        Write(LineCommand.None, 0);
        int before = bank.Session!.Value;
        Pass(1100);
        Write(LineCommand.None, 0);

        Assert.Equal(before + 1, bank.Session);
    }

    [Fact]
    public void A_new_controller_takes_no_command_that_was_meant_for_the_last()
    {
        Write(LineCommand.None, 0);
        Write(LineCommand.Start, 1);
        status = status with { ProcessId = 2 };
        Pass(PollMs);

        Assert.Null(bank.Next());
        Assert.Null(bank.Session);
    }

    [Fact]
    public void A_loop_that_stands_still_stops_the_heartbeat_and_reads_as_no_controller()
    {
        ushort beat = Read(LineMap.Heartbeat);
        Assert.Equal(2, Read(LineMap.State));
        clock.Ms += 1100;
        bank.See(status);

        Assert.Equal([beat, 0, 0], new[] { LineMap.Heartbeat, LineMap.Flags, LineMap.State }.Select(Read));
    }

    [Fact]
    public void A_stop_needs_no_heartbeat_replaces_a_waiting_start_and_is_replaced_by_nothing()
    {
        Write(LineCommand.None, 0);
        Write(LineCommand.Start, 1);
        bank.Write(1, 0, [0, (ushort)LineCommand.Stop, 1]);
        Write(LineCommand.Start, 2);
        Assert.Equal(CommandOutcome.Busy, Outcome);
        Pass(5000);

        Assert.Equal(LineCommand.Stop, bank.Next()?.Command);
        Assert.Null(bank.Next());
    }

    [Theory]
    [InlineData(1, 2)]
    [InlineData(0, 2)]
    [InlineData(0, 21)]
    [InlineData(0, 52)]
    [InlineData(150, 1)]
    public void A_write_of_part_of_a_command_is_refused(int address, int count) =>
        Assert.Equal(ModbusRefusal.IllegalAddress, bank.Write(1, address, new ushort[count]));

    [Theory]
    [InlineData("load")]
    [InlineData("start")]
    [InlineData("operator's specimen")]
    [InlineData("restart")]
    public void A_result_goes_at_once_with_anything_that_makes_it_anothers(string what)
    {
        using var scratch = new Scratch();
        Finish(scratch, "A-1");
        Assert.Equal((ResultVerdict.Valid, 12), (Verdict, (int)Read(LineMap.ResultNumber + 1)));

        if (what is "load" or "start")
            Write(what == "load" ? LineCommand.Load : LineCommand.Start, 1);
        else
            bank.See(status = status with { LastStroke = null, ProcessId = what == "restart" ? 2 : 1 });

        Assert.Equal((ResultVerdict.None, 0), (Verdict, (int)Read(LineMap.ResultId)));
        Assert.True(double.IsNaN(Number.Decode([Read(LineMap.ResultFigures), Read(LineMap.ResultFigures + 1)])));
        Pass(100);
        Assert.Equal(ResultVerdict.None, Verdict);
    }

    [Fact]
    public void A_result_of_another_id_is_not_shown()
    {
        using var scratch = new Scratch();
        Finish(scratch, "A-0");

        Assert.Equal(ResultVerdict.Missing, Verdict);
    }

    [Fact]
    public void An_operators_stroke_does_not_carry_the_number_of_the_plcs_start()
    {
        Write(LineCommand.None, 0);
        Write(LineCommand.Start, 9);
        bank.Answer(bank.Next()!, CommandOutcome.Done, after: status with { State = ControlState.Running });
        Assert.Equal((ResultVerdict.Pending, 9), (Verdict, (int)Read(LineMap.StartNumber)));

        bank.See(status with { LastStroke = Ending.Stopped, ResultPending = true });
        bank.See(status with { State = ControlState.Running, ResultPending = true });

        Assert.Equal((ResultVerdict.Pending, 0), (Verdict, (int)Read(LineMap.StartNumber)));
    }

    [Fact]
    public void An_id_that_was_cut_equals_none_that_a_plc_can_write()
    {
        ushort[] words = new ushort[LineMap.IdWords];
        RegisterText.Write(new string('x', 32), words);
        Assert.Equal(new string('x', 32), RegisterText.Read(words));
        RegisterText.Write(new string('x', 33), words);
        Assert.Null(RegisterText.Read(words));
    }

    [Fact]
    public void A_temperature_with_its_words_swapped_is_refused()
    {
        ushort[] words = new ushort[LineMap.WritableCount];
        RegisterText.Write("A", words.AsSpan(LineMap.NextId, LineMap.IdWords));
        (Number with { Order = WordOrder.Cdab }).Encode(1024, words.AsSpan(30));

        Assert.StartsWith("temperature_c", Assert.Throws<InputException>(() => new LineRequest(words).Order("", Number)).Message, StringComparison.Ordinal);
    }

    private void Finish(Scratch scratch, string id)
    {
        string folder = Directory.CreateDirectory(scratch.PathOf("00012-A")).FullName;
        string summary = File.ReadAllText(Repo.PathOf("tests/Results.Tests/format-1/summary.json"));
        File.WriteAllText(Path.Combine(folder, "summary.json"), summary.Replace("\"A-1\"", JsonSerializer.Serialize(id), StringComparison.Ordinal));
        status = status with { LastStroke = Ending.Finished, StrokeResult = folder };
        Pass(PollMs);
    }

    private void Pass(int ms)
    {
        for (int passed = 0; passed < ms; passed += PollMs)
        {
            clock.Ms += PollMs;
            bank.See(status = status with { Cycles = status.Cycles + PollMs });
        }
    }

    private void Write(LineCommand command, ushort number) => bank.Write(1, 0, [Read(LineMap.Heartbeat), (ushort)command, number]);

    private ushort Read(int address)
    {
        Span<ushort> word = stackalloc ushort[1];
        bank.Read(1, RegisterKind.Input, address, word);
        return word[0];
    }

    private sealed class Clock : TimeProvider
    {
        public long Ms { get; set; } = 1_000_000;

        public override long TimestampFrequency => 1000;

        public override long GetTimestamp() => Ms;
    }
}
