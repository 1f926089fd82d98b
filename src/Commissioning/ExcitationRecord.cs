using Stressloop.Hal;

namespace Stressloop.Commissioning;

/// <summary>An excitation on an even grid of periods. Sample n is read before command n is given.</summary>
/// <param name="Commands">One for each period.</param>
/// <param name="Blocks">The stretches in which no cycle was missed, each with the period of its first reading.</param>
public sealed record Timeline(IReadOnlyList<Ends> Commands, IReadOnlyList<(int Start, RigReading[] Readings)> Blocks);

/// <summary>The cycles of an excitation as they happened, stalls included.</summary>
public sealed class ExcitationRecord(int capacity)
{
    private readonly (JogStep Step, int Block)[] cycles = new (JogStep, int)[capacity];
    private int count;

    /// <returns>Whether there was room.</returns>
    public bool Add(in JogStep step, int block)
    {
        if (count == capacity)
            return false;
        cycles[count++] = (step, block);
        return true;
    }

    /// <summary>
    /// Fills each stall with the command that the drives kept, and leaves out the readings around it, whose timing is in doubt.
    /// </summary>
    public Timeline ToTimeline()
    {
        int[] ticks = [.. Enumerable.Range(0, count)
            .Select(i => i == 0 ? 1 : (ushort)(cycles[i].Step.Reading.SampleCounter - cycles[i - 1].Step.Reading.SampleCounter))];
        // A counter that keeps step with the cycle also shows where the rig's own side stalled.
        bool inStep = ticks.Count(tick => tick == 1) > 0.8 * count;
        var commands = new List<Ends>();
        var periodOf = new int[count];
        var spoilt = new HashSet<int>();
        for (int i = 1; i < count; i++)
        {
            var (step, block) = cycles[i];
            int periods = inStep ? ticks[i] : step.Periods;
            // Without a counter of its own a rig ticks once a reading, whatever time has passed.
            periods = periods == 1 ? step.Periods : Math.Min(periods, 1000);
            commands.AddRange(Enumerable.Repeat(step.AppliedMmS, periods));
            periodOf[i] = commands.Count;
            if (periods != 1 || !step.Regular)
                spoilt.UnionWith([block, cycles[Math.Min(i + 16, count - 1)].Block]);
        }

        var whole = Enumerable.Range(0, count).GroupBy(i => cycles[i].Block).SkipLast(1).Where(block => !spoilt.Contains(block.Key));
        return new Timeline(
            commands, [.. whole.Select(block => (periodOf[block.First()], block.Select(i => cycles[i].Step.Reading).ToArray()))]);
    }
}
