using System.Collections.Concurrent;
using Stressloop.Recording;
using Stressloop.Runtime.Loop;

namespace Stressloop.Runtime.Edits;

/// <summary>What is in force, and the last edit's verdict as JSON. It is replaced whole, so any thread may read it.</summary>
public sealed record InForce(int Number, Revision Revision, int Edits, byte[]? LastEditJson);

/// <summary>
/// Hands accepted edits to the loop, and remembers what they replaced. The loop never takes this lock, and nothing under it waits.
/// </summary>
public sealed class Revisions(ControlLoop loop, Revision first)
{
    private const int MostRemembered = 100;

    private readonly Lock changing = new();
    private readonly List<(Revision Revision, IReadOnlyList<KeyChange> ChangedBy)> earlier = [];
    private volatile InForce current = new(0, first, 0, null);

    public InForce Current => current;

    public byte[] CurrentJson => loop.Log.RevisionJson(current.Number);

    /// <summary>Verdicts that have yet to be logged.</summary>
    public ConcurrentQueue<EditReport> Unlogged { get; } = new();

    /// <summary>Takes a verdict, and the new revision if there is one.</summary>
    public void Take(EditReport report, Revision? next)
    {
        lock (changing)
        {
            if (next is not null && current.Revision.Certified)
                earlier.Add((current.Revision, report.Changes));
            if (earlier.Count > MostRemembered)
                earlier.RemoveAt(0);
            Publish(report, next);
        }
    }

    /// <returns>False if no certified set came before the one in force.</returns>
    public bool RollBack()
    {
        lock (changing)
        {
            if (earlier is not [.., var (revision, changedBy)])
                return false;
            earlier.RemoveAt(earlier.Count - 1);
            const string Reminder = "The file is as it was saved: saving it again, or a restart, applies it.";
            Publish(
                new EditReport(default, EditVerdict.RolledBack, Reminder, [.. changedBy.Select(c => new KeyChange(c.Key, c.New, c.Old))]),
                revision);
            return true;
        }
    }

    private void Publish(EditReport report, Revision? next)
    {
        int number = next is null ? current.Number : current.Number + 1;
        if (next is not null)
        {
            // The rig stays as it was opened.
            next = next with { Calibration = first.Calibration };
            loop.Log.Add(number, next);
            loop.Desk.Tuning = new Tuning(number, next.Plan.Law);
        }

        report = report with { Time = DateTimeOffset.Now, ConfigPath = first.ConfigPath, Revision = number };
        current = new InForce(number, next ?? current.Revision, current.Edits + 1, SavedJson.Write(report));
        Unlogged.Enqueue(report);
    }
}
