using Stressloop.Hal.Modbus;

namespace Stressloop.Hal.Tests;

/// <summary>The bookkeeping against a unit that answers in order, and loses, holds back and refuses what it likes.</summary>
public sealed class OwedRepliesTests
{
    private enum Kind
    {
        Read,
        Marker,
        Write,
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_settled_reply_is_always_that_of_the_last_request(bool refusesMarkers)
    {
        var random = new Random(24);
        int settled = 0, stale = 0;
        for (int run = 0; run < 2000; run++)
        {
            var (owed, held) = (default(OwedReplies), new Queue<(int Number, Kind Kind, bool Refused)>());
            var (loses, refuses, sends) = (0.3 * random.NextDouble(), 0.2 * random.NextDouble(), 0.4 + (0.5 * random.NextDouble()));
            for (int number = 0; number < 100; number++)
            {
                var kind = random.Next(3) == 0 ? Kind.Write : owed.NeedsMarker ? Kind.Marker : Kind.Read;
                owed = kind == Kind.Write ? owed.AfterWriting() : owed.AfterAsking();
                if (random.NextDouble() >= loses)
                    held.Enqueue((number, kind, random.NextDouble() < refuses || (refusesMarkers && kind == Kind.Marker)));
                while (random.NextDouble() < sends && held.TryDequeue(out var reply))
                {
                    if (reply.Refused ? reply.Kind == Kind.Write != (kind == Kind.Write) : reply.Kind != kind)
                        continue;
                    owed = kind == Kind.Write ? owed.AfterWriteReply() : owed.AfterReply(reply.Refused);
                    bool isSettled = kind == Kind.Write ? owed.WritesAreSettled : owed.ReadsAreSettled;
                    Assert.True(!isSettled || reply.Number == number, $"run {run}: reply {reply.Number} passed for {number}");
                    (settled, stale) = (settled + (isSettled ? 1 : 0), stale + (reply.Number == number ? 0 : 1));
                    break;
                }
            }
        }

        Assert.True(settled > 10_000 && stale > 10_000, $"only {settled} settled and {stale} stale replies were tried");
    }

    [Theory]
    [InlineData(false, 0, 2)]
    [InlineData(true, 0, 2)]
    [InlineData(false, 1, 3)]
    [InlineData(true, 1, 256)]
    public void A_unit_that_answers_again_after_a_long_silence_is_soon_read(bool refusesMarkers, int markersBeforeSilence, int exchanges)
    {
        // Two markers follow a lost read. If one is answered, the silence begins while the other is still owed.
        var owed = default(OwedReplies).AfterAsking().AfterAsking().AfterAsking();
        if (markersBeforeSilence > 0)
            owed = owed.AfterReply(refusesMarkers);
        for (int lost = 0; lost < 100_000; lost++)
            owed = owed.AfterAsking();

        int count = 0;
        for (bool read = false; !read && count < 1000; count++)
        {
            bool marking = owed.NeedsMarker;
            owed = owed.AfterAsking().AfterReply(marking && refusesMarkers);
            read = !marking && owed.ReadsAreSettled;
        }

        Assert.Equal(exchanges, count);
    }
}
