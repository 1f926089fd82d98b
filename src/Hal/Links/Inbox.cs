namespace Stressloop.Hal.Links;

/// <summary>Bytes that have come from a link and are not yet understood.</summary>
internal sealed class Inbox(int capacity)
{
    private readonly byte[] buffer = new byte[capacity];
    private int start;
    private int end;

    public ReadOnlySpan<byte> Bytes => buffer.AsSpan(start..end);

    /// <summary>Waits for more and returns how much came. When full it forgets the older half, which is longer than any frame.</summary>
    public int Fill(Link link, long deadlineNs)
    {
        if (end - start == capacity)
            Consume(capacity / 2);
        Bytes.CopyTo(buffer);
        (start, end) = (0, end - start);
        int count = link.Receive(buffer.AsSpan(end), deadlineNs);
        end += count;
        return count;
    }

    public void Consume(int count) => start += count;

    public void Clear() => start = end;
}
