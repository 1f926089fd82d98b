namespace Stressloop.Hal.Modbus;

/// <summary>
/// The most replies that an RTU unit can still send. A unit answers in order, but may lose any request or be late by any time, so a reply is
/// always booked to the oldest request that it could answer. Reads and markers are told apart by length, and take turns as in the alternating
/// bit protocol: one kind is repeated until it is answered, which proves that none of the other kind is left. What is owed is therefore an
/// older run of one kind, followed by a newer run of the other.
/// </summary>
internal readonly struct OwedReplies
{
    // No unit holds this many requests. Without a bound, a long silence would take as long again to clear by refusals.
    private const int MaxHeld = 255;

    // One word, so that the stopping thread copies it whole.
    private readonly int packed;

    private OwedReplies(int older, int newer, bool newerAreMarkers, int writes) =>
        packed = older | (Math.Min(newer, MaxHeld) << 8) | (Math.Min(writes, MaxHeld) << 16) | (newerAreMarkers ? 1 << 24 : 0);

    /// <summary>Whether the next request that reads has to be the marker.</summary>
    public bool NeedsMarker => Older > 0 ? NewerAreMarkers : Newer > 0 && !NewerAreMarkers;

    /// <summary>After the reply to a read or marker: whether it is sure to be the reply to the last one.</summary>
    public bool ReadsAreSettled => Newer == 0;

    /// <summary>After the reply to a write: whether it is sure to be the reply to the last one.</summary>
    public bool WritesAreSettled => Writes == 0;

    private int Older => (byte)packed;

    private int Newer => (byte)(packed >> 8);

    private int Writes => (byte)(packed >> 16);

    private bool NewerAreMarkers => packed >> 24 != 0;

    /// <summary>Books a marker if <see cref="NeedsMarker"/>, and a read otherwise.</summary>
    public OwedReplies AfterAsking() =>
        NeedsMarker == NewerAreMarkers ? new(Older, Newer + 1, NewerAreMarkers, Writes) : new(Newer, 1, NeedsMarker, Writes);

    /// <summary>Books a reply of the kind that was last asked for. A refusal has no length, so it may be of either kind.</summary>
    public OwedReplies AfterReply(bool refused) => refused && Older > 0
        ? new(Older - 1, Newer, NewerAreMarkers, Writes)
        : new(0, Newer - 1, NewerAreMarkers, Newer == 1 ? 0 : Writes);

    public OwedReplies AfterWriting() => new(Older, Newer, NewerAreMarkers, Writes + 1);

    public OwedReplies AfterWriteReply() => new(Older, Newer, NewerAreMarkers, Writes - 1);

    /// <summary>For when a read takes the marker's length, so that the markers still owed look like reads.</summary>
    public OwedReplies AllAsReads() => new(0, Older + Newer, newerAreMarkers: false, Writes);
}
