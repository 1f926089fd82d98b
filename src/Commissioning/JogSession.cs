using System.Runtime.InteropServices;
using Stressloop.Commissioning.Manoeuvres;
using Stressloop.Controller;
using Stressloop.Controller.Law;
using Stressloop.Hal;
using Stressloop.Hal.Devices;
using Stressloop.Runtime.Os;
using Stressloop.Runtime.Timing;
using Stressloop.Setup;
using Stressloop.Setup.Plans;

namespace Stressloop.Commissioning;

/// <summary>
/// Runs manoeuvres as jogs of the controller's own cycle, so that its trips and its output gate apply. However that ends, by a trip, a
/// signal, an exception or a hang, the rig is stopped for good.
/// </summary>
public sealed class JogSession(RigConfig config, ControlPlan plan, IRig rig)
{
    private const double ReadyWithinS = 2;
    private const long LeastPatienceNs = 20_000_000;

    private static readonly PosixSignal[] Signals =
        OperatingSystem.IsWindows() ? [.. EndRequest.Signals] : [.. EndRequest.Signals, PosixSignal.SIGTSTP];

    private readonly long periodNs = config.Control.PeriodUs * 1000L;
    private volatile bool interrupted;
    private long lastCycleNs;
    private bool hasRun;

    /// <summary>Whether the rig advances with each write, so that it can run at once on a virtual clock.</summary>
    public bool IsSimulated { get; init; }

    /// <summary>The config's limits and trips around a law without gain, which is never started.</summary>
    /// <param name="config">The rig.</param>
    /// <param name="allowanceMm">How much further than the config allows a ram may be from its commanded travel.</param>
    public static ControlPlan PlanFor(RigConfig config, double allowanceMm = 0)
    {
        var plan = ControlPlans.From(config, new LawPlan(config.Driven, config.Control.TargetStressMpa, Ends.Zero));
        return plan with { Guards = null, Trips = plan.Trips with { FollowingErrorMm = plan.Trips.FollowingErrorMm + allowanceMm } };
    }

    /// <summary>Runs these manoeuvres one after the other, and stops the rig.</summary>
    /// <exception cref="CommissioningException">The rig did not get ready, tripped or was interrupted, or did not take the stop.</exception>
    internal void Run(params IManoeuvre[] manoeuvres) => Conduct(run =>
    {
        run(manoeuvres);
        return 0;
    });

    /// <summary>Lets <paramref name="work"/> run manoeuvres as often as it likes. Between two runs the drives are disabled.</summary>
    /// <exception cref="CommissioningException">The rig did not get ready, tripped or was interrupted, or did not take the stop.</exception>
    internal T Conduct<T>(Func<Action<IManoeuvre[]>, T> work)
    {
        var handlers = Signals.Where(_ => !IsSimulated)
            .Select(signal => PosixSignalRegistration.Create(signal, context => interrupted = context.Cancel = true)).ToList();
        try
        {
            T result;
            try
            {
                result = work(Stage);
            }
            catch (Exception e)
            {
                Stop(after: e.Message + "\n");
                throw;
            }

            Stop(after: "");
            return result;
        }
        finally
        {
            handlers.ForEach(handler => handler.Dispose());
        }
    }

    private void Stop(string after)
    {
        if (!rig.Stop())
        {
            throw new CommissioningException(
                Failure.Tripped, $"{after}A DRIVE DID NOT CONFIRM THE STOP; use the emergency stop. {rig.DescribeFailure()}");
        }
    }

    private void Stage(IManoeuvre[] manoeuvres)
    {
        if ((IsSimulated ? Loop(new InstantClock(), manoeuvres) : LoopInRealTime(manoeuvres)) is { } failure)
            throw new CommissioningException(Failure.Tripped, failure);
        if (interrupted)
            throw new CommissioningException(Failure.Refused, "Interrupted; the rams are stopped and the drives disabled.");
    }

    /// <summary>Runs on a real-time thread, while this one watches for a hang.</summary>
    private string? LoopInRealTime(IManoeuvre[] manoeuvres)
    {
        lastCycleNs = MonotonicClock.NowNs;
        var loop = Task.Factory.StartNew(
            () =>
            {
                using var realTime = new RealTime(new RealTimeRequest(config.Runtime.Priority, config.Runtime.Cpu));
                return Loop(new CycleClock(), manoeuvres);
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        while (!loop.IsCompleted && MonotonicClock.NowNs - Volatile.Read(ref lastCycleNs) < 1e9 * ControlPlans.WatchdogS(config))
            Thread.Sleep(5);
        return loop.IsCompleted ? loop.GetAwaiter().GetResult() : "the loop hung, so the rig was stopped";
    }

    /// <returns>What went wrong, or null.</returns>
    private string? Loop(ICycleClock clock, IManoeuvre[] manoeuvres)
    {
        var (timer, cycle) = (new CycleTimer(clock, periodNs), new ControlCycle(plan));
        var (command, written, waitedS, current, hasMoved) = (default(RigCommand), RigStatus.Ok, 0.0, 0, false);
        while (!interrupted)
        {
            var tick = timer.Wait();
            Volatile.Write(ref lastCycleNs, MonotonicClock.NowNs);
            (rig as DeviceRig)?.CatchUp(tick.Missed);
            var status = rig.Read(Deadline(), out var reading);
            var input = default(OperatorInput);
            if (cycle.State == ControlState.Ready && !hasMoved)
            {
                (input, hasMoved) = (new OperatorInput(Buttons.Jog), true);
            }
            else if (cycle.Waits)
            {
                input = new OperatorInput(Buttons.Jog);
            }
            else if (cycle.State == ControlState.Jogging)
            {
                bool good = status == RigStatus.Ok;
                var step = new JogStep(
                    good ? reading : cycle.Reading, command.VelocityMmS, 1 + tick.Missed, good && written == RigStatus.Ok);
                var wanted = manoeuvres[current].Next(step);
                if (wanted is not null || ++current < manoeuvres.Length)
                    input = new OperatorInput(Buttons.Jog, wanted ?? Ends.Zero);
            }

            command = cycle.Step(new CycleInput(tick.NowNs, status, reading, input, written, tick.Missed));
            // The operator has just asked for motion, which stands for one reset of a drive's old fault.
            written = rig.Write(Deadline(), command with { ResetFaults = !hasRun });
            (waitedS, hasRun) = (waitedS + plan.PeriodS, true);
            if (cycle.State == ControlState.Tripped)
                return $"Tripped: {Explain(cycle.Fault)}";
            if (hasMoved && !command.Enable)
                return null;
            if (!hasMoved && waitedS > ReadyWithinS + (10 * plan.PeriodS))
                return $"Nothing has moved, because the rig is not ready: {Explain(cycle.Obstacle)}";
        }

        return null;
    }

    private long Deadline() => MonotonicClock.NowNs + Math.Max(periodNs, LeastPatienceNs);

    private string Explain(Fault fault) =>
        $"{fault.Name()}. {fault.Advice()}"
            + (fault is Fault.LinkLost or Fault.DeviceError or Fault.SensorFault ? $"\n{rig.DescribeFailure()}" : "");

    private sealed class InstantClock : ICycleClock
    {
        public long NowNs { get; private set; }

        public void SleepUntil(long deadlineNs) => NowNs = deadlineNs;
    }
}
