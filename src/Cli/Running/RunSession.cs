using NLog;
using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Hal.Devices;
using Stressloop.Recording;
using Stressloop.Runtime.Host;
using Stressloop.Runtime.Loop;
using Stressloop.Runtime.Timing;
using Stressloop.Setup;
using Stressloop.Setup.Control;
using Stressloop.Setup.Devices;
using Stressloop.Setup.Tables;

namespace Stressloop.Cli.Running;

/// <summary>One <c>run</c>: check the input, certify, take the rig, hold the loop, report.</summary>
internal sealed class RunSession(RunRequest request, RigConfig config, RunFiles files, ILogger logger, StartupProfile profile)
{
    private readonly bool real = RigFactory.IsReal(config, request.Connect);

    public static int Run(RunRequest request)
    {
        using var profile = new StartupProfile(request.StateFolder ?? Folders.DefaultState());
        var config = RigConfig.Load(request.ConfigPath);
        var files = new RunFiles(request, config);
        using var log = RunLog.Create();
        if (request.Log is { } path)
            RunLog.AddFile(log, path);
        return new RunSession(request, config, files, log.GetLogger("run"), profile).Run();
    }

    private int Run()
    {
        if (real)
            RigFactory.RequireLimitsAndRig(config);
        using var claim = new RigLock(real ? RigFactory.Resources(config, request.Connect) : []);
        var revision = Certify();
        if (!revision.Certified && !request.Uncertified)
            return Refuse(revision);
        if (!revision.Certified)
            WarnUncertified(revision);

        var summary = Hold(revision);
        if (!summary.Stopped)
            logger.Error("The rig did not confirm the final stop. Its heartbeat has ended; make sure that the rams stand still.");
        bool reported = files.WriteReports(summary, logger);
        if (request.Json)
            JsonOutput.Print(summary);
        else
            Console.Out.Write(RunView.Describe(summary, request));
        return summary.State == ControlState.Tripped ? ExitCode.Tripped : reported ? ExitCode.Success : ExitCode.BadInput;
    }

    private Revision Certify()
    {
        var store = new CertificateStore(files.StateFolder);
        var saved = store.Find(config);
        logger.Info(
            saved is null ? $"Certifying {config.Path}." : $"Nothing has changed since {config.Path} was judged, so that verdict stands.");
        var revision = saved ?? store.Certify(config);
        if (revision.Certified)
            logger.Info(RunView.DescribeVerdict(revision));
        return revision;
    }

    private int Refuse(Revision revision)
    {
        foreach (string reason in revision.Reasons.Prepend("NOT CERTIFIED, so nothing moves. `stressloop design` shows the figures."))
            logger.Error(reason);
        if (request.Json)
            JsonOutput.Print(
                new { State = ControlState.Idle, Fault = (Fault?)null, revision.Certified, revision.Reasons, Cycles = 0, Overruns = 0 });
        return ExitCode.Refused;
    }

    private void WarnUncertified(Revision revision)
    {
        foreach (string reason in revision.Reasons.Prepend("NOT CERTIFIED, and running all the same because of --uncertified."))
            logger.Warn(reason);
        if (real)
            logger.Error("DANGER: AN UNCERTIFIED GAIN IS ABOUT TO MOVE REAL RAMS. Stand clear, with a hand on the emergency stop.");
    }

    private RunSummary Hold(Revision revision)
    {
        WarmUp.Rehearse(revision.Plan);
        var simulation = real ? null : new Simulation(config, revision.Plan.Law);
        var devices = real ? RigFactory.Open(config, request.Connect) : null;
        using IRig rig = devices ?? (IRig)simulation!.Rig;
        if (real)
            WarmUp.CompilePartsOf(rig);
        using var station = new Station(rig, OptionsFor(revision, simulation, devices), logger);
        profile.Keep();
        return station.Run();
    }

    private StationOptions OptionsFor(Revision revision, Simulation? simulation, DeviceRig? devices) => new()
    {
        Revision = revision,
        StateFolder = files.StateFolder,
        SocketPath = files.Socket(),
        RunName = files.RunName,
        Recording = files.Recording(),
        KeepBeforeTripS = config.Runtime.KeepBeforeTripS,
        Loop = new LoopOptions
        {
            DurationS = request.DurationS,
            StartByItself = request.Start || !real,

            // A simulated stroke is a job that is meant to end by itself, one way or the other.
            EndOnTrip = request.ExitOnTrip || (!real && config.Recipe is not null && request.DurationS is null),
            IoTimeoutS = ControlPlans.IoTimeoutS(config),
            CatchUp = simulation is null ? devices!.CatchUp : simulation.CatchUp,
            Retuned = simulation is null ? null : simulation.Retune,
        },

        // Simulations that run side by side must not all crowd onto one processor.
        RealTime = new RealTimeRequest(
            config.Runtime.Priority, config.Runtime.Cpu ?? (real && config.Runtime.Priority > 0 ? RealTime.QuietestCpu() : null)),
        SpinUs = config.Runtime.SpinUs ?? RuntimeTable.DefaultSpinUs(config.Control.PeriodUs),
        WatchdogS = ControlPlans.WatchdogS(config),
        LiveReload = config.Runtime.LiveReload && ConfigKeys.IsOrdinaryFile(config.Path),
        Simulated = !real,
        Terminal = RunLog.OnTerminal ? Console.OpenStandardError() : null,
    };
}
