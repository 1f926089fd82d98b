using Stressloop.Controller;
using Stressloop.Runtime.Edits;

namespace Stressloop.Hil.Expectations;

/// <summary>The controller is in this state throughout the window.</summary>
internal sealed record InState(Window Window, ControlState State) : Expectation
{
    protected override FormattableString Claim => $"is {Names.Of(State)}{Window}";

    public override Finding Judge(RunHistory trace)
    {
        if (!trace.SeesController)
            return NotSeen();
        var (start, end) = Window.In(trace);
        if (start >= end)
            return Found(false, $"the window holds no cycle");
        return trace.First(start, sample => sample.Controller.State != State) is { } index && index < end
            ? Found(false, $"{Names.Of(trace.Samples[index].Controller.State)} at {trace.TimeOf(index):0.###} s")
            : Found(true, $"throughout");
    }
}

/// <summary>A step of the recipe, counted from 1, begins within the window.</summary>
internal sealed record EntersStep(Window Window, int Step) : Expectation
{
    protected override FormattableString Claim => $"enters step {Step}{Window}";

    public override Finding Judge(RunHistory trace)
    {
        if (!trace.SeesController)
            return NotSeen();
        var (start, end) = Window.In(trace);
        int? entry = trace.First(0, sample => sample.Controller is { State: ControlState.Running } cycle && cycle.RecipeStep + 1 == Step);
        return entry is { } index
            ? Found(index >= start && index < end, $"at {trace.TimeOf(index):0.###} s")
            : Found(false, $"never");
    }
}

/// <summary>The recipe runs to its end within the window.</summary>
internal sealed record Finishes(Window Window) : Expectation
{
    protected override FormattableString Claim => $"finishes the recipe{Window}";

    public override Finding Judge(RunHistory trace)
    {
        if (!trace.SeesController)
            return NotSeen();
        var (start, end) = Window.In(trace);
        return trace.First(0, sample => sample.Controller.Finished) is { } index
            ? Found(index >= start && index < end, $"at {trace.TimeOf(index):0.###} s")
            : Found(false, $"never");
    }
}

/// <summary>The specimen's true strain rate, taken from the rams' travel, averages this over the window.</summary>
public sealed record StrainRate(Window Window, double PerS, double WithinPercent) : Expectation
{
    protected override FormattableString Claim => $"strains at {PerS} /s within {WithinPercent} %{Window}";

    public override Finding Judge(RunHistory trace)
    {
        var (start, end) = Window.In(trace);
        if (end - start < 2)
            return Found(false, $"the window has fewer than 2 cycles");
        double rate = (trace.Samples[end - 1].Strain - trace.Samples[start].Strain) / trace.TimeOf(end - 1 - start);
        double percent = 100 * Math.Abs((rate / PerS) - 1);
        return Found(percent <= WithinPercent, $"{rate:G4} /s", percent / WithinPercent);
    }
}

/// <summary>The first edit from <c>AfterS</c> on gets this verdict, for a reason that contains <c>Reason</c>.</summary>
internal sealed record EditIs(double AfterS, EditVerdict Verdict, string Reason) : Expectation
{
    protected override FormattableString Claim =>
        $"the edit at {AfterS} s is {Names.Of(Verdict)}{(Reason.Length == 0 ? "" : $", naming \"{Reason}\"")}";

    public override Finding Judge(RunHistory trace)
    {
        if (!trace.SeesController)
            return NotSeen();
        if (trace.Edits.FirstOrDefault(edit => edit.AtS >= AfterS) is not { } edit)
            return Found(false, $"no verdict");
        bool met = edit.Verdict == Verdict && edit.Reason.Contains(Reason, StringComparison.OrdinalIgnoreCase);
        return Found(met, $"{Names.Of(edit.Verdict)}{(edit.Reason.Length == 0 ? "" : $": {edit.Reason}")}");
    }
}
