namespace Stressloop.Hal.Modbus;

/// <summary>Gathers neighbouring registers into as few requests as possible.</summary>
public static class RegisterPlan
{
    /// <summary>Blocks that cover every field and split none.</summary>
    /// <param name="fields">Address and length of each value.</param>
    /// <param name="maxGap">How many unused registers may lie between two fields of one block.</param>
    /// <param name="maxWords">The longest block.</param>
    public static RegisterBlock[] Gather(IEnumerable<(int Address, int Words)> fields, int maxGap, int maxWords)
    {
        var spans = new List<(int Start, int End)>();
        foreach (var (address, words) in fields.Order())
        {
            if (spans is [.., var last] && address <= last.End + maxGap && address + words - last.Start <= maxWords)
                spans[^1] = (last.Start, Math.Max(last.End, address + words));
            else
                spans.Add((address, address + words));
        }

        return [.. spans.Select(span => new RegisterBlock(span.Start, span.End - span.Start))];
    }

    /// <summary>Where a field lies within the blocks.</summary>
    public static Memory<ushort> Find(IEnumerable<RegisterBlock> blocks, int address, int words)
    {
        var block = blocks.First(each => each.Covers(address, words));
        return block.Words.AsMemory(address - block.Address, words);
    }
}
