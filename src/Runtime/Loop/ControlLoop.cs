using System.Runtime;
using Stressloop.Controller;
using Stressloop.Controller.Cycle;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Recording;
using Stressloop.Runtime.Timing;

namespace Stressloop.Runtime.Loop;

/// <summary>
/// Wait, read, step, write, record: the only code that moves a ram, in a run, while commissioning and on the bench. It allocates nothing and takes
/// no lock, and every way out of it stops the rig.
/// </summary>
public sealed class ControlLoop(IRig rig, ICycleClock clock, ICommandSource commands, ControlPlan plan, CycleLog log, LoopOptions options)
{
    // How long the rams may brake at the acceleration limit when the loop is to end. Then they are stopped outright.
    private const long BrakingNs = 1_000_000_000;

    private readonly long ioTimeoutNs = ToNs(options.IoTimeoutS);
    private long endNs = long.MaxValue;
    private RigStatus written = RigStatus.Ok;
    private ControlCycle cycle = new(plan, options.WithoutTrip);
    private volatile LoadedSpecimen? specimen;
    private int revision;
    private volatile bool hasEnded;

    public CommandMailbox Mailbox { get; } = new();

    public LoopFigures Figures { get; } = new(plan.Law.Recipe?.Steps.Length ?? 0);

    /// <summary>The plan with which the present specimen was loaded.</summary>
    public ControlPlan Plan => specimen?.Plan ?? plan;

    public CycleLog Log => log;

    /// <summary>It is for the loop's own thread, and for others once the loop has ended.</summary>
    public ControlCycle Cycle => cycle;

    /// <summary>Whether the last cycle has run. The final stop follows, and may take longer than the loop is allowed to hang.</summary>
    public bool HasEnded => hasEnded;

    /// <summary>What the loop threw, if it did.</summary>
    public Exception? Failure { get; private set; }

    /// <summary>Whether every drive took the final stop.</summary>
    public bool Stopped { get; private set; }

    /// <summary>Whether the recipe ran to its end.</summary>
    public bool Finished => cycle.Finished;

    /// <summary>
    /// Call it on the loop's thread before <see cref="Run"/>, since the first use of a driver or a system call there loads and allocates. It
    /// commands what is safe: zero, and drives off.
    /// </summary>
    /// <param name="resetsFaults">Whether drives may clear their old faults.</param>
    public void Prime(bool resetsFaults = false)
    {
        rig.Read(Deadline(), out _);
        rig.Write(Deadline(), new RigCommand { ResetFaults = resetsFaults });
        clock.SleepUntil(clock.NowNs);
    }

    public void Run()
    {
        try
        {
            var timer = new CycleTimer(clock, ToNs(plan.PeriodS));
            long armedNs = clock.NowNs;
            var (allocated, compiled) = (GC.GetAllocatedBytesForCurrentThread(), JitInfo.GetCompiledMethodCount(currentThread: true));
            for (bool more = true; more;)
            {
                var tick = timer.Wait();
                RunCycle(tick, tick.NowNs - armedNs);
                more = GoesOn(tick.NowNs - armedNs);
                Figures.AllocatedBytes = GC.GetAllocatedBytesForCurrentThread() - allocated;
                Figures.CompiledMethods = JitInfo.GetCompiledMethodCount(currentThread: true) - compiled;
            }
        }
        catch (Exception e)
        {
            Failure = e;
        }
        finally
        {
            hasEnded = true;
            bool isDisabled = Failure is null && !Mailbox.Aborted && written == RigStatus.Ok && !log.Cycles.Latest().Enable;
            Stopped = (options.LeavesRigOpen && isDisabled) || rig.Stop();
        }
    }

    /// <summary>
    /// Returns once the loop has seen what is on its mailbox, or false if it does not respond. One cycle may be under way, the next takes it, and
    /// the third sees a button up again and shows what came of it.
    /// </summary>
    public bool AwaitEffect()
    {
        long awaited = log.Cycles.Count + 3;
        for (long untilMs = Environment.TickCount64 + 1000 + (long)(3e3 * plan.PeriodS); log.Cycles.Count < awaited; Thread.Sleep(1))
        {
            if (Environment.TickCount64 > untilMs)
                return false;
        }

        return true;
    }

    internal static long ToNs(double seconds) => (long)Math.Round(seconds * 1e9);

    private long Deadline() => MonotonicClock.NowNs + ioTimeoutNs;

    private void RunCycle(in Tick tick, long timeNs)
    {
        long index = log.Cycles.Count;
        TakeTuning();
        if (index % CycleLog.CheckpointInterval == 0)
            log.Checkpoints.Write(cycle.Memory);
        if (tick.Missed > 0)
            rig.CatchUp(tick.Missed);

        var status = rig.Read(Deadline(), out var reading);

        // If the watchdog broke into that read, its failure is the stop's doing and no fault of the link.
        if (Mailbox.Aborted)
            return;
        if (specimen is { } loaded)
            reading = reading with { StressMpa = loaded.StressPerReading * reading.StressMpa };
        var input = new CycleInput(timeNs, status, reading, default, written, tick.Missed);
        input = input with { Operator = timeNs > endNs ? new OperatorInput(Buttons.Stop) : commands.Next(this, input) };
        long readNs = clock.NowNs;
        var command = cycle.Step(input);
        long steppedNs = clock.NowNs;
        written = rig.Write(Deadline(), command);

        var record = new CycleRecord(index, revision, input, command, cycle)
        {
            LateNs = tick.LateNs,
            ComputeNs = steppedNs - readNs,
            BusyNs = clock.NowNs - tick.NowNs,
        };
        Figures.Add(record, cycle);
        log.Cycles.Write(record);
    }

    private void TakeTuning()
    {
        if (Mailbox.Tuning is not { } tuning || tuning.Revision == revision)
            return;
        bool isNew = tuning.Specimen != specimen;
        if (isNew && tuning.Specimen is { } next)
        {
            if (!next.Cycle.TakeOver(cycle))
                return;
            (cycle, specimen, Figures.Tracking, Figures.LastStroke) = (next.Cycle, next, next.Tracking, Ending.None);
        }

        revision = tuning.Revision;
        if (!isNew || !ReferenceEquals(tuning.Law, Plan.Law))
            cycle.Retune(tuning.Law);
        options.Retuned?.Invoke(tuning.Law);
    }

    private bool GoesOn(long timeNs)
    {
        if (Mailbox.Ending || commands.IsDone(this, timeNs))
            endNs = Math.Min(endNs, timeNs);
        bool moving = cycle.State.AllowsMotion();
        return !Mailbox.Aborted && (timeNs < endNs || (moving && timeNs - endNs < BrakingNs));
    }
}
