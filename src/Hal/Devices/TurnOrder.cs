namespace Stressloop.Hal.Devices;

/// <summary>
/// The order in which the devices are read, or written. They share one deadline, so one that does not answer leaves no time for those behind
/// it. It therefore goes to the back, until all answer again.
/// </summary>
internal sealed class TurnOrder(RigMember[] usual)
{
    private readonly RigMember[] members = [.. usual];

    public ReadOnlySpan<RigMember> Members => members;

    /// <param name="firstToFail">Null if none failed in this round.</param>
    public void EndRound(RigMember? firstToFail)
    {
        if (firstToFail is null)
        {
            usual.AsSpan().CopyTo(members);
            return;
        }

        int place = 0;
        while (members[place] != firstToFail)
            place++;
        members.AsSpan(place + 1).CopyTo(members.AsSpan(place));
        members[^1] = firstToFail;
    }
}
