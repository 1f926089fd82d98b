using CsCheck;
using Stressloop.Controller;
using Stressloop.Harness;
using Stressloop.Recording;
using Stressloop.Runtime.Edits;
using Stressloop.Runtime.Remote;

namespace Stressloop.Dashboard.Tests;

public sealed class StrokeEnvelopeTests
{
    [Fact]
    public void Every_steps_peaks_are_kept_at_both_ends_in_a_bounded_number_of_points() =>
        Gen.Select(Gen.Int, Gen.Int[1, 9000].Array[1, 5]).Sample(
            (seed, lengths) =>
            {
                var random = new Random(seed);
                TracedCycle[] cycles = [.. lengths.SelectMany((length, step) => Enumerable.Repeat(step, length))
                    .Select((step, at) => Cycle(at, step) with { LeftMpa = random.NextSingle(), RightMpa = random.NextSingle() })];
                var view = Follow(cycles);
                Assert.InRange(view.TimeS.Length, 1, 4 * (StrokeEnvelope.MostStretches + (3 * lengths.Length)));
                Assert.Equal(view.TimeS.Order(), view.TimeS);
                foreach (var step in cycles.GroupBy(cycle => cycle.Step))
                {
                    Assert.Contains((float)step.Max(cycle => cycle.LeftMpa)!, view.LeftMpa);
                    Assert.Contains((float)step.Min(cycle => cycle.LeftMpa)!, view.LeftMpa);
                    Assert.Contains((float)step.Max(cycle => cycle.RightMpa)!, view.RightMpa);
                    Assert.Contains((float)step.Min(cycle => cycle.RightMpa)!, view.RightMpa);
                }
            },
            seed: "0000000000a1", iter: 20, threads: 1);

    [Fact]
    public void A_short_blow_after_a_long_soak_keeps_every_cycle()
    {
        var view = Follow([.. Enumerable.Range(0, 200_100).Select(at => Cycle(at, step: at < 200_000 ? 0 : 1))]);
        Assert.Equal(100, view.TimeS.Count(timeS => timeS >= 200));
    }

    [Fact]
    public void A_trip_is_marked_and_a_later_jog_adds_nothing()
    {
        var view = Follow(
        [
            Cycle(0, 0), Cycle(1, 1), Cycle(2, 1) with { State = ControlState.Tripped, Fault = Fault.LoadLost, LeftMpa = 0 },
            Cycle(900, 1) with { State = ControlState.Stopping }, Cycle(901, 1) with { State = ControlState.Ready },
        ]);
        Assert.Equal([(MarkKind.Step, null), (MarkKind.Step, null), (MarkKind.Trip, Fault.LoadLost)], view.Marks.Select(mark => (mark.Kind, mark.Fault)));
        Assert.Equal([50f, 50f, 0f], view.LeftMpa);
    }

    [Fact]
    public void A_stroke_that_is_joined_late_counts_from_its_own_start_and_says_what_was_not_seen()
    {
        var envelope = new StrokeEnvelope();
        envelope.Add(new Trace { Cycles = [Cycle(0, 0)], Next = 0, StartedS = 0 });
        envelope.Add(new Trace { Cycles = [Cycle(90_000, 3)], Next = 0, StartedS = 60 });
        Assert.Equal([30], envelope.View()!.TimeS);
        Assert.Equal([MarkKind.Gap, MarkKind.Step], envelope.View()!.Marks.Select(mark => mark.Kind));
    }

    [Fact]
    public void The_chart_of_a_real_stroke_has_its_highest_true_stress_and_the_status_is_in_the_same_measure()
    {
        var run = VirtualLab.Prepare();
        using var status = new StatusWriter(run.Loop, new Revisions(run.Loop, run.Revision));
        var (envelope, next, seen) = (new StrokeEnvelope(), 0L, new List<ControllerStatus>());
        void Ask()
        {
            var trace = SavedJson.Read<Trace>(status.WriteTrace(next));
            envelope.Add(trace);
            next = trace.Next;
            seen.Add(SavedJson.Read<ControllerStatus>(status.Write(null)));
        }

        run.Between = cycle =>
        {
            if (cycle % 300 == 0)
                Ask();
        };
        run.Run();
        Ask();

        Assert.Equal(run.Cycles.Max(cycle => cycle.MeasurePerReading * cycle.StressMpa.Left), envelope.View()!.LeftMpa.Max()!.Value, 1e-4);
        Assert.Equal(MarkKind.End, envelope.View()!.Marks[^1].Kind);
        var formed = seen.MaxBy(now => now.ForceKn)!;
        Assert.True(formed is { TrueStress: true, Strain: > 0.1, LastStroke: null });
        Assert.Equal(1e3 * formed.ForceKn!.Value / (25 * Math.PI * Math.Exp(formed.Strain)), formed.RecipeStressMpa, 1e-6);
        Assert.Equal(Runtime.Loop.Ending.Finished, seen[^1].LastStroke);
    }

    private static TracedCycle Cycle(int at, int step) => new(at / 1e3, ControlState.Running, null, 0, step, 50, 50, null, 0, 0);

    private static StrokeView Follow(TracedCycle[] cycles)
    {
        var envelope = new StrokeEnvelope();
        foreach (var part in cycles.Chunk(Trace.MostCycles))
            envelope.Add(new Trace { Cycles = part, Next = 0, StartedS = 0 });
        return envelope.View()!;
    }
}
