using System.Runtime.InteropServices;
using Stressloop.Launch.Specimens;
using Stressloop.Plant;
using Stressloop.Plant.Serving;
using Stressloop.Runtime.Timing;

namespace Stressloop.Launch;

/// <summary>Runs the server on a real-time thread, and reports from the calling one so that a slow terminal cannot hold up the press.</summary>
public sealed class PlantSession(PressServer server, SimulatedRig rig, TextWriter log)
{
    // Below a controller's, which may share the processor.
    private const int Priority = 70;
    private const int LookMs = 50;
    private const int QuietAfterAMissMs = 5000;

    private bool startReported;
    private int stopsReported;
    private long missesReported;
    private long nextMissReportMs;

    /// <summary>Null for a press that keeps its specimen.</summary>
    public SpecimenFeed? Specimens { get; init; }

    public PlantSummary Run(double? durationS)
    {
        using var stop = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, End);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, End);
        log.WriteLine($"Serving {PlantSummary.NameOf(rig.Press)} at {1 / rig.Press.PeriodS:0.#} Hz on {server.Modbus.Endpoint}");
        log.WriteLine("The specimen waits until the drives are first enabled.");
        if (durationS is { } seconds)
            stop.CancelAfter(TimeSpan.FromSeconds(seconds));

        var thread = new Thread(() => Serve(stop.Token)) { Name = "press", IsBackground = true };
        thread.Start();
        while (!thread.Join(LookMs))
            Report();
        Report();
        return PlantSummary.Of(server, rig);

        void End(PosixSignalContext signal)
        {
            signal.Cancel = true;
            stop.Cancel();
        }
    }

    private void Serve(CancellationToken stop)
    {
        using var realTime = new RealTime(new RealTimeRequest(Priority, Cpu: null));
        if (realTime.Grant.Priority == 0)
            log.WriteLine("Real-time priority is not permitted, so other programs can delay the press. Raise `ulimit -r`.");
        server.Run(stop);
    }

    private void Report()
    {
        // Time that is lost while the specimen waits, as when the first step is compiled, changes nothing.
        if (!rig.HasStarted)
            missesReported = server.MissedCycles;
        if (!startReported && (startReported = rig.HasStarted))
            Say("The drives were enabled, and the specimen's time runs.");
        if (!server.IsEnabled && Specimens?.Look() is { } exchanged)
            Say(exchanged);
        for (; stopsReported < rig.WatchdogStops; stopsReported++)
            Say("The heartbeat stood still, so the watchdog stopped the press. Write enable = 0 to release it.");
        if (server.MissedCycles > missesReported && Environment.TickCount64 >= nextMissReportMs)
        {
            (missesReported, nextMissReportMs) = (server.MissedCycles, Environment.TickCount64 + QuietAfterAMissMs);
            Say($"The press missed real time; cycles lost so far: {missesReported}.");
        }
    }

    private void Say(string message) => log.WriteLine($"{(server.Cycles + server.MissedCycles) * rig.Press.PeriodS,8:0.00} s  {message}");
}
