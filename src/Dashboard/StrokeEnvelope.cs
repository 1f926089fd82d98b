using Stressloop.Controller;
using Stressloop.Runtime.Remote;

namespace Stressloop.Dashboard;

internal enum MarkKind
{
    Step,

    /// <summary>The law has let go without a trip.</summary>
    End,
    Trip,

    /// <summary>The cycles before it had left the controller's memory when they were asked for.</summary>
    Gap,
}

/// <summary>Something that happened in a stroke, with its time since the start.</summary>
internal sealed record Mark(MarkKind Kind, double TimeS, double? Strain, int Step, Fault? Fault);

/// <summary>A stroke for the charts, in columns. Stresses are in the recipe's measure, and <c>Revision</c> was in force at its start.</summary>
internal sealed record StrokeView(
    int Revision, double[] TimeS, float?[] Strain, float?[] LeftMpa, float?[] RightMpa, float?[] TargetMpa, float?[] VelocityMmS, Mark[] Marks);

/// <summary>
/// The newest stroke in a bounded number of points, however long it lasts. Neighbouring cycles are merged into their highest and their lowest,
/// so no peak is lost. The step with the most points is thinned first, so a short blow after a long soak keeps its shape.
/// </summary>
internal sealed class StrokeEnvelope
{
    public const int MostStretches = 600;

    // No controller rides out a stall of this length, so such a jump in time is cycles that were never fetched.
    private const double GapS = 2;

    private readonly List<StepCurve> steps = [];
    private readonly List<Mark> marks = [];
    private TracedCycle last;
    private double startS;
    private int stretches;
    private bool isOpen;

    /// <summary>Counts its changes.</summary>
    public long Version { get; private set; }

    /// <summary>The one in force at its start; null before any stroke.</summary>
    public int? Revision { get; private set; }

    /// <summary>For how long its newest step has run.</summary>
    public double InStepS => steps is [.., var step] ? last.TimeS - step.BeganS : 0;

    public void Add(Trace trace)
    {
        foreach (var cycle in trace.Cycles)
        {
            bool isOfNewest = cycle.TimeS >= trace.StartedS;
            if (cycle.State == ControlState.Running && (last.State != ControlState.Running || (isOfNewest && startS < trace.StartedS)))
                Begin(cycle, isOfNewest ? trace.StartedS : cycle.TimeS);
            if (isOpen)
                Add(cycle);
        }
    }

    public void Clear()
    {
        steps.Clear();
        marks.Clear();
        (last, stretches, isOpen, Revision) = (default, 0, false, null);
        Version++;
    }

    public StrokeView? View()
    {
        if (Revision is not { } revision)
            return null;
        var points = steps.SelectMany(step => step.Points()).ToList();
        float?[] Column(Func<TracedCycle, double?> value) => [.. points.Select(point => (float?)value(point))];
        return new StrokeView(
            revision,
            [.. points.Select(point => Math.Round(point.TimeS - startS, 5))],
            Column(point => point.Strain),
            Column(point => point.LeftMpa),
            Column(point => point.RightMpa),
            Column(point => point.TargetMpa),
            Column(point => point.VelocityMmS),
            [.. marks]);
    }

    private void Begin(TracedCycle first, double startedS)
    {
        Clear();
        (last, startS, isOpen, Revision) = (first with { TimeS = startedS }, startedS, true, first.Revision);
    }

    private void Add(TracedCycle cycle)
    {
        void Note(MarkKind kind) => marks.Add(new Mark(kind, cycle.TimeS - startS, cycle.Strain, cycle.Step, cycle.Fault));

        if (cycle.TimeS - last.TimeS > GapS)
            Note(MarkKind.Gap);
        if (steps.Count == 0 || cycle.Step != last.Step)
        {
            steps.Add(new StepCurve(cycle.TimeS));
            Note(MarkKind.Step);
        }

        if (cycle.State == ControlState.Tripped)
            Note(MarkKind.Trip);
        else if (cycle.State != ControlState.Running && last.State == ControlState.Running)
            Note(MarkKind.End);

        if (cycle is { LeftMpa: not null, RightMpa: not null })
            stretches += steps[^1].Add(cycle);
        if (stretches > MostStretches + (2 * steps.Count))
            stretches -= steps.MaxBy(step => step.Count)!.Halve();
        (last, isOpen) = (cycle, cycle.State is ControlState.Running or ControlState.Stopping);
        Version++;
    }

    private sealed class StepCurve(double beganS)
    {
        private List<Stretch> stretches = [];
        private long cyclesPerStretch = 1;
        private TracedCycle newest;

        public double BeganS => beganS;

        public int Count => stretches.Count;

        /// <returns>How many stretches it has gained.</returns>
        public int Add(TracedCycle cycle)
        {
            var own = new Stretch(1, cycle, cycle, cycle, cycle);
            bool joins = Count > 0 && stretches[^1].Cycles < cyclesPerStretch;
            if (joins)
                stretches[^1] = stretches[^1].And(own);
            else
                stretches.Add(own);
            newest = cycle;
            return joins ? 0 : 1;
        }

        /// <returns>How many it has lost.</returns>
        public int Halve()
        {
            int before = Count;
            stretches = [.. stretches.Chunk(2).Select(pair => pair.Aggregate((first, second) => first.And(second)))];
            cyclesPerStretch *= 2;
            return before - Count;
        }

        public IEnumerable<TracedCycle> Points() => Count == 0 ? [] : stretches
            .SelectMany(each => new[] { each.LowLeft, each.HighLeft, each.LowRight, each.HighRight })
            .Append(newest)
            .DistinctBy(cycle => cycle.TimeS)
            .OrderBy(cycle => cycle.TimeS);
    }

    private sealed record Stretch(long Cycles, TracedCycle LowLeft, TracedCycle HighLeft, TracedCycle LowRight, TracedCycle HighRight)
    {
        public Stretch And(Stretch next) => new(
            Cycles + next.Cycles,
            next.LowLeft.LeftMpa < LowLeft.LeftMpa ? next.LowLeft : LowLeft,
            next.HighLeft.LeftMpa > HighLeft.LeftMpa ? next.HighLeft : HighLeft,
            next.LowRight.RightMpa < LowRight.RightMpa ? next.LowRight : LowRight,
            next.HighRight.RightMpa > HighRight.RightMpa ? next.HighRight : HighRight);
    }
}
