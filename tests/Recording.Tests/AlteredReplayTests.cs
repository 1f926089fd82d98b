using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Controller.Cycle;
using Stressloop.Controller.Plans;
using Stressloop.Support;

namespace Stressloop.Recording.Tests;

/// <summary>A replay runs whatever plan and checkpoint the file holds. No figure in them may decide how much memory that takes, or whether it ends.</summary>
public sealed class AlteredReplayTests
{
    private const long MostBytes = 1 << 20;

    private static readonly List<RecordedCycle> Cycles = [.. new RecordingReader(Repo.PathOf("tests/Recording.Tests/version-2.slrec")).Cycles()];
    private static readonly Revision Kept = Cycles[0].Revision;

    [Theory]
    [InlineData("0")]
    [InlineData("-1")]
    [InlineData("2147483647")]
    [InlineData("-2147483648")]
    [InlineData("5e-324")]
    [InlineData("1e308")]
    [InlineData("\"-Infinity\"")]
    [InlineData("\"NaN\"")]
    public void Each_number_of_a_plan_may_be_absurd(string absurd)
    {
        var json = JsonNode.Parse(SavedJson.Write(Kept.Plan))!;
        int different = 0;
        foreach (var number in NumbersIn(json).ToList())
        {
            var written = JsonNode.Parse(absurd)!;
            Swap(number, written);
            if (TryRead(json) is { } plan)
            {
                var altered = Kept with { Plan = plan };
                different += Replays([.. Cycles.Select(cycle => cycle with { Revision = altered })]) is { Mismatches: > 0 } ? 1 : 0;
            }

            Swap(written, number);
        }

        Assert.NotEqual(0, different);
    }

    [Fact]
    public void A_checkpoint_may_hold_any_bytes()
    {
        var random = new Random(1);
        var running = Cycles.FindAll(cycle => cycle.Record.State == ControlState.Running);
        int replayed = 0;
        for (int round = 0; round < 300; round++)
        {
            // Mostly zero, so that states and indices are often within their range and the rest comes into play.
            byte[] memory = [.. Enumerable.Range(0, Unsafe.SizeOf<CycleMemory>()).Select(_ => (byte)(random.Next(8) == 0 ? random.Next(256) : 0))];
            replayed += Replays([running[0] with { Checkpoint = memory }, .. running[1..]]) is { Compared: > 0 } ? 1 : 0;
        }

        Assert.NotEqual(0, replayed);
    }

    /// <returns>Null if it is refused. Any other exception fails the test.</returns>
    private static ReplayResult? Replays(List<RecordedCycle> cycles)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        ReplayResult? result = null;
        var thrown = Record.Exception(() => result = Replay.Run(cycles, Kept.Build));

        Assert.True(thrown is null or InputException, $"{thrown}");
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, MostBytes);
        return result;
    }

    private static IEnumerable<JsonNode> NumbersIn(JsonNode? node) => node switch
    {
        JsonObject members => members.SelectMany(member => NumbersIn(member.Value)),
        // A table's first two figures stand for the rest.
        JsonArray items when items.FirstOrDefault() is JsonValue => items.Take(2).SelectMany(NumbersIn),
        JsonArray items => items.SelectMany(NumbersIn),
        _ => node?.GetValueKind() == JsonValueKind.Number ? [node] : [],
    };

    private static void Swap(JsonNode old, JsonNode next)
    {
        if (old.Parent is JsonArray items)
            items[old.GetElementIndex()] = next;
        else
            old.Parent![old.GetPropertyName()] = next;
    }

    /// <returns>Null if the member is a whole number and cannot hold the value.</returns>
    private static ControlPlan? TryRead(JsonNode json)
    {
        try
        {
            return json.Deserialize<ControlPlan>(SavedJson.Format);
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
