using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using System.Text.Json;
using NLog;
using Stressloop.Certification;
using Stressloop.Commissioning.Manoeuvres;
using Stressloop.Controller;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Hal.Devices;
using Stressloop.Recording;
using Stressloop.Runtime.Host;
using Stressloop.Runtime.Loop;
using Stressloop.Runtime.Os;
using Stressloop.Runtime.Timing;
using Stressloop.Setup;
using Stressloop.Setup.Plans;

namespace Stressloop.Commissioning;

/// <summary>
/// Runs manoeuvres as jogs of the controller's own loop, so that its monitors, its output gate and its reference apply. However that ends, by a
/// trip, a signal, an exception or a hang, the rig is stopped for good.
/// </summary>
public sealed class JogSession(RigConfig config, ControlPlan plan, IRig rig)
{
    private const double LeastIoTimeoutS = 0.02;

    private readonly int cyclesBeforeTrip = (int)Math.Min(1 << 18, config.Runtime.KeepBeforeTripS / plan.PeriodS);
    private volatile ControlLoop? loop;
    private volatile bool interrupted;
    private RetainedStateFile? file;
    private RetainedState retained;

    /// <summary>Whether the rig advances with each write, so that it can run at once on a virtual clock.</summary>
    public bool IsSimulated { get; init; }

    /// <summary>Whether positions count from where the sensors read zero, because they have just been calibrated so.</summary>
    public bool HasNewZero { get; init; }

    /// <summary>Holds the rig's reference, and takes the recording of a trip.</summary>
    public string StateFolder { get => field ??= config.Runtime.StateFolder ?? Folders.DefaultState(); init; }

    /// <summary>The config's limits and monitors around a law without gain, which is never started.</summary>
    /// <param name="config">The rig.</param>
    /// <param name="allowanceMm">How much further than the config allows a ram may be from its commanded travel.</param>
    public static ControlPlan PlanFor(RigConfig config, double allowanceMm = 0)
    {
        var plan = ControlPlans.From(config, new LawPlan(config.Driven, config.Control.TargetStressMpa, Ends.Zero));
        return plan with { Monitors = plan.Monitors with { FollowingErrorMm = plan.Monitors.FollowingErrorMm + allowanceMm } };
    }

    /// <summary>Runs these manoeuvres one after the other, and stops the rig.</summary>
    /// <exception cref="CommissioningException">The rig did not get ready, tripped or was interrupted, or did not take the stop.</exception>
    internal void Run(params IManoeuvre[] manoeuvres) => Conduct(run =>
    {
        run(manoeuvres);
        return 0;
    });

    /// <summary>Runs the plan's own law as these commands start it, and stops the rig. That law must have been certified.</summary>
    /// <exception cref="CommissioningException">The rig did not get ready, tripped or was interrupted, or did not take the stop.</exception>
    internal void Run(RecipeCommands commands) => Conduct(_ =>
    {
        Stage(commands);
        return 0;
    });

    /// <summary>Lets <paramref name="work"/> run manoeuvres as often as it likes. Between two runs the drives are disabled.</summary>
    /// <exception cref="CommissioningException">The rig did not get ready, tripped or was interrupted, or did not take the stop.</exception>
    internal T Conduct<T>(Func<Action<IManoeuvre[]>, T> work)
    {
        var handlers = EndRequest.Signals.Append(PosixSignal.SIGTSTP).Where(_ => !IsSimulated)
            .Select(signal => PosixSignalRegistration.Create(signal, Interrupt)).ToList();
        try
        {
            T result;
            try
            {
                TakeOverReference();
                result = work(manoeuvres => Stage(new ManoeuvreCommands(manoeuvres)));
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

    private void Interrupt(PosixSignalContext signal)
    {
        interrupted = signal.Cancel = true;
        loop?.Mailbox.End();
    }

    // The tools take their own zero of the load cells, and whatever specimen was there has gone.
    private void TakeOverReference()
    {
        file = rig is DeviceRig devices ? RetainedStateFile.Of(devices, StateFolder, plan, LogManager.CreateNullLogger()) : null;
        var taken = file?.TakeOver(rig);
        file?.Note = null;
        if (taken is not { } found || HasNewZero)
            return;
        retained = new RetainedState { OriginMm = found.OriginMm };
        if (found.NeedsReference)
            throw new CommissioningException(Failure.Refused, $"Nothing has moved: {Fault.NoReference.Name()}. {Fault.NoReference.Advice()}");
    }

    private void Stage(StageCommands commands)
    {
        var (isFirst, armed) = (loop is null, DateTimeOffset.UtcNow);
        var options = new LoopOptions { IoTimeoutS = Math.Max(LeastIoTimeoutS, ControlPlans.IoTimeoutS(config)), LeavesRigOpen = true };
        var clock = rig.ClockFor(IsSimulated ? new VirtualClock() : new CycleClock());
        var stage = loop = new ControlLoop(rig, clock, commands, plan with { Retained = retained }, new CycleLog(cyclesBeforeTrip), options);
        if (interrupted)
            stage.Mailbox.End();
        bool hung = false;
        if (IsSimulated)
            stage.Run();
        else
            hung = !RunInRealTime(stage, isFirst);
        file?.Keep(stage);
        if (stage.Failure is { } failure)
            ExceptionDispatchInfo.Throw(failure);

        if ((hung ? Fault.Watchdog : stage.Cycle.Fault) is not Fault.None and var fault)
            throw new CommissioningException(Failure.Tripped, $"Tripped: {fault.Explain(rig)}\n{Record(stage, armed, fault)}");

        // The loop has given the rig up. Whether the rams stand still is for the final stop to say.
        if (!stage.Stopped)
            throw new CommissioningException(Failure.Tripped, $"The rig failed at the end of a motion: {rig.DescribeFailure()}.");
        if (interrupted)
            throw new CommissioningException(Failure.Refused, "Interrupted; the rams are stopped and the drives disabled.");
        if (!commands.HasMoved)
            throw new CommissioningException(Failure.Tripped, $"Nothing has moved, because the rig is not ready: {stage.Cycle.Obstacle.Explain(rig)}");
    }

    /// <summary>Runs on a real-time thread, while this one is its watchdog.</summary>
    /// <returns>False if it hung.</returns>
    private bool RunInRealTime(ControlLoop stage, bool isFirst)
    {
        var thread = new Thread(() =>
        {
            using var realTime = new RealTime(new RealTimeRequest(config.Runtime.Priority, config.Runtime.Cpu));

            // The operator has just asked for motion, which stands for one reset of a drive's old fault.
            stage.Prime(resetsFaults: isFirst);
            stage.Run();
        })
        { Name = "loop", IsBackground = true };
        var watchdog = new Watchdog(stage, rig);
        thread.Start();
        while (!watchdog.Fired && !thread.Join(TimeSpan.FromSeconds(ControlPlans.WatchdogS(config) / Watchdog.ChecksPerTimeout)))
        {
            if (!stage.HasEnded)
                watchdog.Check();
        }

        return !watchdog.Fired;
    }

    /// <returns>Where the recording is, or why there is none.</returns>
    private string Record(ControlLoop stage, DateTimeOffset armed, Fault fault)
    {
        string build = BuildId.Of(typeof(Certifier).Assembly);
        stage.Log.Add(0, new Revision(Path.GetFullPath(config.Path), config.Text, build, Certified: false, [], JsonElement.Parse("{}"), stage.Plan)
        {
            Simulated = IsSimulated,
        });
        using var keeper = new TripKeeper(stage.Log, Path.Combine(StateFolder, "trips"), ControllerHostOptions.NewRunName(), armed, cyclesBeforeTrip);
        keeper.Keep(stage.Log.Cycles.Count, fault);
        return keeper.LastFile is { } path ? $"The seconds before the trip are in {path}" : $"The trip could not be recorded: {keeper.Problem}";
    }
}
