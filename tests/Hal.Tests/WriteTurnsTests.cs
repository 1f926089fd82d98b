using Stressloop.Hal.Modbus;

namespace Stressloop.Hal.Tests;

public sealed class WriteTurnsTests
{
    private readonly WriteTurns turns = new();
    private readonly ModbusRequest read = ModbusRequest.ReadInput(1, 0, 1), write = ModbusRequest.WriteOne(1, 0, 0);

    [Fact]
    public void One_late_reply_costs_no_further_reading()
    {
        turns.NoteSent(read);
        turns.NoteHeldBack(write);
        turns.NoteHeldBack(write);
        Assert.False(turns.MustYield(read));
    }

    [Fact]
    public void A_write_that_is_asked_for_no_more_holds_the_bus_for_one_cycle()
    {
        turns.NoteHeldBack(write);
        turns.NoteSent(read);
        turns.NoteHeldBack(write);
        Assert.Equal((true, false, false), (turns.MustYield(read), turns.MustYield(read), turns.MustYield(read)));
    }

    [Fact]
    public void Every_write_gets_the_bus_wherever_in_the_cycle_it_comes_free()
    {
        var random = new Random(25);
        for (int run = 0; run < 300; run++)
        {
            int writes = random.Next(1, 7);
            ModbusRequest[] cycle = [.. Enumerable.Range(0, random.Next(4)).Select(i => ModbusRequest.ReadInput(1, i, 1)),
                .. Enumerable.Range(0, writes).Select(i => ModbusRequest.WriteOne(1, i, 0))];
            // A whole number of cycles is the worst case: the bus always comes free at the same request.
            var (bus, busyFor, freeAt, sent) = (new WriteTurns(), run % 2 == 0 ? cycle.Length : random.Next(1, 30), 0, new List<ModbusRequest>());
            for (int step = 0; step < 10_000 && sent.Count < 60; step++)
            {
                var request = cycle[step % cycle.Length];
                if (step >= freeAt && !bus.MustYield(request))
                {
                    bus.NoteSent(request);
                    sent.Add(request);
                    freeAt = step + busyFor;
                }
                else if (request.Read.Words.Length == 0)
                {
                    bus.NoteHeldBack(request);
                }
            }

            Assert.Equal(60, sent.Count);
            for (int from = 0, window = (2 * cycle.Length) + 2; from + window <= sent.Count; from++)
                Assert.Empty(cycle[^writes..].Except(sent.GetRange(from, window)));
        }
    }
}
