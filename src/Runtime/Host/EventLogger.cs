using NLog;
using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Recording;
using Stressloop.Runtime.Loop;
using Stressloop.Runtime.Os;

namespace Stressloop.Runtime.Host;

/// <summary>
/// Reads the loop's records and logs what happened. Only an event allocates, and what can recur is logged ever more rarely.
/// </summary>
internal sealed class EventLogger(ControlLoop loop, IRig rig, ILogger logger, ServiceManager service)
{
    private const double PatienceWhileIdleS = 0.5;

    private CycleRecord last;
    private long next;
    private long overrunsToReport = 10;
    private double idleSinceS;
    private bool explainedIdle;

    /// <summary>Call it regularly, from one thread.</summary>
    public void Drain()
    {
        for (next = Math.Max(next, loop.Log.Cycles.Oldest); loop.Log.Cycles.TryRead(next, out var cycle); next++)
        {
            if (cycle.State != last.State)
                TellState(cycle);
            if (cycle.State == ControlState.Running && loop.Plan.Law.Recipe is { } recipe && (cycle.Step != last.Step || last.State != cycle.State))
                logger.Info($"Step {cycle.Step + 1} of {recipe.Steps.Length}: {recipe.Steps.ElementAtOrDefault(cycle.Step)?.Kind}, at {cycle.TimeS:0.000} s.");
            if ((cycle.Warnings & ~last.Warnings) is not Warnings.None and var raised)
                TellWarnings(raised);
            last = cycle;
        }

        if (last.State == ControlState.Idle && !explainedIdle && last.TimeS - idleSinceS > PatienceWhileIdleS + (2 * loop.Plan.PeriodS))
        {
            explainedIdle = true;
            logger.Warn($"Not ready: {last.Obstacle.Explain(rig)}");
        }

        if (loop.Figures.Overruns is var overruns && overruns >= overrunsToReport)
        {
            overrunsToReport = 10 * overruns;
            logger.Warn($"{overruns} cycles have been missed in {last.TimeS:0.0} s.");
        }
    }

    private void TellWarnings(Warnings raised)
    {
        foreach (var assumption in raised.Broken())
            logger.Warn($"{assumption.WarningName}. {assumption.Advice}");
    }

    private void TellState(in CycleRecord cycle)
    {
        (idleSinceS, explainedIdle) = (cycle.TimeS, false);
        bool tripped = cycle.State == ControlState.Tripped;
        service.Status(tripped ? $"tripped: {cycle.Fault.Name()}" : cycle.State.Name());
        if (tripped)
            logger.Error($"State: tripped, at {cycle.TimeS:0.000} s, on {cycle.Fault.Explain(rig)}");
        else
            logger.Info($"State: {cycle.State.Name()}, at {cycle.TimeS:0.000} s.");
    }
}
