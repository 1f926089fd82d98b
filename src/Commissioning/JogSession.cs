using System.Runtime.InteropServices;
using Stressloop.Controller;
using Stressloop.Controller.Law;
using Stressloop.Hal;
using Stressloop.Hal.Devices;
using Stressloop.Runtime.Host;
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
    private const int Priority = 80;
    private const double ReadyWithinS = 2;
    private const long LeastPatienceNs = 20_000_000;

    private static readonly PosixSignal[] Signals = OperatingSystem.IsWindows() ? [.. ExitGuard.Endings] : [.. ExitGuard.Endings, PosixSignal.SIGTSTP];

    private readonly ControlCycle cycle = new(plan);
    private readonly long periodNs = config.Control.PeriodUs * 1000L;
    private volatile bool interrupted;
    private long lastCycleNs;

    /// <summary>The config's limits and trips around a law without gain, which is never started.</summary>
    public static ControlPlan PlanFor(RigConfig config) =>
        ControlPlans.From(config, new LawPlan(config.Driven, config.Control.TargetStressMpa, Ends.Zero)) with { Guards = null };

    /// <summary>Runs on a real-time thread, while this one watches for signals and for a hang.</summary>
    /// <exception cref="CommissioningException">
    /// The rig did not get ready, tripped or was interrupted, or did not take the stop.
    /// </exception>
    public void Run(params IManoeuvre[] manoeuvres)
    {
        var handlers = Signals.Select(signal => PosixSignalRegistration.Create(signal, context => interrupted = context.Cancel = true))
            .ToList();
        string? failure = "the loop hung, so the rig was stopped";
        try
        {
            lastCycleNs = MonotonicClock.NowNs;
            var loop = Task.Factory.StartNew(
                () =>
                {
                    using var realTime = new RealTime(new RealTimeRequest(Priority, Cpu: null));
                    return Loop(new CycleClock(), manoeuvres);
                },
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default);
            while (!loop.IsCompleted && MonotonicClock.NowNs - Volatile.Read(ref lastCycleNs) < 1e9 * ControlPlans.WatchdogS(config))
                Thread.Sleep(5);
            failure = loop.IsCompleted ? loop.GetAwaiter().GetResult() : failure;
        }
        finally
        {
            if (!rig.Stop())
                failure = $"{(failure is null ? "" : failure + "\n")}A DRIVE DID NOT CONFIRM THE STOP; use the emergency stop. "
                    + $"{rig.DescribeFailure()}";
            handlers.ForEach(handler => handler.Dispose());
        }

        if (failure is not null || interrupted)
            throw new CommissioningException(failure is null ? Failure.Refused : Failure.Tripped,
                failure ?? "Interrupted; the rams are stopped and the drives disabled.");
    }

    /// <summary>Runs at once on a virtual clock, for a rig that advances with each write.</summary>
    /// <exception cref="CommissioningException">The rig did not get ready, or tripped.</exception>
    public void Simulate(params IManoeuvre[] manoeuvres)
    {
        string? failure = Loop(new InstantClock(), manoeuvres);
        rig.Stop();
        if (failure is not null)
            throw new CommissioningException(Failure.Tripped, failure);
    }

    /// <returns>What went wrong, or null.</returns>
    private string? Loop(ICycleClock clock, IManoeuvre[] manoeuvres)
    {
        var metronome = new Metronome(clock, periodNs);
        var (command, written, waitedS, current, hasMoved) = (default(RigCommand), RigStatus.Ok, 0.0, 0, false);
        while (!interrupted)
        {
            var beat = metronome.Wait();
            Volatile.Write(ref lastCycleNs, MonotonicClock.NowNs);
            (rig as DeviceRig)?.CatchUp(beat.Missed);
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
                    good ? reading : cycle.Reading, command.VelocityMmS, 1 + beat.Missed, good && written == RigStatus.Ok);
                var wanted = manoeuvres[current].Next(step);
                if (wanted is not null || ++current < manoeuvres.Length)
                    input = new OperatorInput(Buttons.Jog, wanted ?? Ends.Zero);
            }

            command = cycle.Step(new CycleInput(beat.NowNs, status, reading, input, written, beat.Missed));
            // The operator has just asked for motion, which stands for one reset of a drive's old fault.
            written = rig.Write(Deadline(), command with { ResetFaults = waitedS == 0 });
            waitedS += plan.PeriodS;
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
