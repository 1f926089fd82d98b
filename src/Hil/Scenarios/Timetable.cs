using Stressloop.Hil.Expectations;

namespace Stressloop.Hil.Scenarios;

/// <summary>An event beginning or ending at a cycle.</summary>
internal readonly record struct Cue(long Cycle, TimedEvent Event, bool Begins);

/// <summary>Hands out a scenario's cues in order. Events of the same cycle keep the order of the file.</summary>
internal sealed class Timetable
{
    private readonly Queue<Cue> cues;

    public Timetable(IReadOnlyList<TimedEvent> events, double periodS)
    {
        var beginnings = events.Select(each => new Cue(RunHistory.CycleAt(each.AtS, periodS), each, Begins: true));
        // A fault shorter than a cycle still lasts one.
        var endings = events.Where(each => double.IsFinite(each.UntilS))
            .Select(each => new Cue(Math.Max(RunHistory.CycleAt(each.UntilS, periodS), RunHistory.CycleAt(each.AtS, periodS) + 1), each, Begins: false));
        cues = new Queue<Cue>(endings.Concat(beginnings).OrderBy(cue => cue.Cycle));
    }

    public bool TryTake(long cycle, out Cue cue) => cues.TryPeek(out cue) && cue.Cycle <= cycle && cues.TryDequeue(out cue);
}
