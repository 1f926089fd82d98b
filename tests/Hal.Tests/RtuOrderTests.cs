using Stressloop.Hal.Modbus;
using Stressloop.Hal.Tests.Emulators;

namespace Stressloop.Hal.Tests;

/// <summary>A unit that is several replies behind must not pass an old reply off as a new one.</summary>
public sealed class RtuOrderTests
{
    // With one register the marker reaches past it and is refused; with three it is answered.
    [Theory]
    [InlineData(1, 3)]
    [InlineData(2, 3)]
    [InlineData(3, 3)]
    [InlineData(1, 1)]
    [InlineData(2, 1)]
    public void A_unit_that_is_behind_gives_no_reading_until_it_has_caught_up(int lag, int words)
    {
        var registers = new Registers().Set(1, RegisterKind.Holding, 0, new int[words]);
        using var unit = new LaggingUnit(registers) { Lag = lag };
        using var client = unit.Connect();
        var request = new ModbusRequest(1, ModbusFunction.WriteAndRead, new(0, words), new(0, words));
        bool ExchangeNextToken(double ms)
        {
            Array.Fill(request.Written.Words, (ushort)(request.Written.Words[0] + 1));
            return client.Exchange(request, Wait.Ms(ms)).IsOk;
        }

        Wait.Until(() =>
        {
            Assert.False(ExchangeNextToken(10), $"sent {request.Written.Words[0]} and took {request.Read.Words[0]}");
            return unit.Heard >= 20;
        });
        Assert.Equal(new ushort[words], request.Read.Words);

        unit.Lag = 0;
        Wait.Until(() => ExchangeNextToken(100));
        Assert.Equal(request.Written.Words, request.Read.Words);
    }

    [Fact]
    public void A_late_marker_is_not_taken_for_a_new_request_of_its_length()
    {
        var unit = default(RtuUnit);
        unit.Expect(ModbusRequest.ReadInput(1, 0, 2));
        // A lost read, two markers, and the answer to one of them.
        unit.Owed = unit.Owed.AfterAsking().AfterAsking().AfterAsking().AfterReply(refused: false);
        Assert.Equal((false, 1), (unit.Owed.NeedsMarker, unit.Marker!.Read.Words.Length));

        unit.Expect(ModbusRequest.ReadInput(1, 2, 1));
        Assert.Equal((true, 3), (unit.Owed.NeedsMarker, unit.Marker.Read.Words.Length));
    }

    [Fact]
    public void The_late_acknowledgement_of_a_command_does_not_confirm_a_stop_that_was_lost()
    {
        var registers = new Registers().Set(1, RegisterKind.Holding, 0, 0, 0);
        using var unit = new LaggingUnit(registers) { Lag = 1, Misses = 2 };
        using var loop = unit.Connect();
        Assert.False(loop.Exchange(ModbusRequest.WriteMany(1, 0, 500, 500), Wait.Ms(10)).IsOk);
        Wait.Until(() => registers[1, 0] == 500);

        using var heir = loop.StepHasBegun();
        Assert.True(heir.Exchange(ModbusRequest.WriteMany(1, 0, 0, 0), Wait.Long).IsOk);
        Assert.Equal((0, 0), (registers[1, 0], registers[1, 1]));
    }

    [Fact]
    public void A_reading_that_the_loop_asked_for_does_not_reach_the_stopping_thread()
    {
        var registers = new Registers().Set(1, RegisterKind.Holding, 0, 0x40, 0);
        using var unit = new LaggingUnit(registers) { Lag = 1, Misses = 2 };
        using var loop = unit.Connect();
        Assert.False(loop.Exchange(ModbusRequest.ReadHolding(1, 0, 1), Wait.Ms(10)).IsOk);
        Wait.Until(() => unit.Heard == 1);
        registers.Set(1, RegisterKind.Holding, 0, 0x27);

        using var heir = loop.StepHasBegun();
        var status = ModbusRequest.ReadHolding(1, 0, 1);
        Wait.Until(() => heir.Exchange(status, Wait.Ms(100)).IsOk);
        Assert.Equal(0x27, status.Read.Words[0]);
    }

    [Fact]
    public void A_stop_after_answered_commands_is_one_request()
    {
        using var unit = new LaggingUnit(new Registers().Set(1, RegisterKind.Holding, 0, 0));
        using var loop = unit.Connect();
        Assert.True(loop.Exchange(ModbusRequest.WriteMany(1, 0, 500), Wait.Long).IsOk);
        using var heir = loop.StepHasBegun();
        Assert.True(heir.Exchange(ModbusRequest.WriteMany(1, 0, 0), Wait.Long).IsOk);
        Assert.Equal(2, unit.Heard);
    }
}
