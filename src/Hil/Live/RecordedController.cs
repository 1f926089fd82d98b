using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Hil.Expectations;
using Stressloop.Recording;

namespace Stressloop.Hil.Live;

/// <summary>Puts the controller's own recording beside the press's samples, which shows its state even while the link is down.</summary>
internal static class RecordedController
{
    // Few enough that the heartbeat has not wrapped.
    private const int SamplesToAlign = 1000;

    /// <param name="press">The press, after its run.</param>
    /// <param name="recording">The controller's file.</param>
    /// <param name="finalFault">The fault in its summary, which is the only trace of one that ended the loop.</param>
    public static List<Sample> Beside(ServedPress press, string recording, Fault finalFault)
    {
        List<CycleRecord> records = [.. new RecordingReader(recording).Cycles().Select(cycle => cycle.Record)];
        // A controller that was killed at once has recorded nothing.
        if (ArmedNs(press, records) is not { } armedNs)
            return [.. press.Samples.Select(sample => sample with { Controller = AsHeard(sample.Controller) })];
        if (finalFault is Fault.Watchdog or Fault.InternalError)
            records.Add(Tripping(records[^1], finalFault));

        var samples = new List<Sample>(press.Samples.Count);
        var (latest, next) = (default(ControllerSample), 0);
        long cyclesBefore = records.LastOrDefault(record => armedNs + record.TimeNs <= press.SteppedNs[0]).Index;
        foreach (var (sample, steppedNs) in press.Samples.Zip(press.SteppedNs))
        {
            for (; next < records.Count && armedNs + records[next].TimeNs <= steppedNs; next++)
                latest = After(latest, records[next], cyclesBefore);
            samples.Add(sample with { Controller = latest });
        }

        return samples;
    }

    /// <summary>
    /// The recording's time zero on the press's clock. Each heartbeat that the press heard bounds it, and the quickest does so best.
    /// </summary>
    private static long? ArmedNs(ServedPress press, List<CycleRecord> records)
    {
        var sentNs = records.DistinctBy(record => record.Heartbeat).ToDictionary(record => record.Heartbeat, record => record.TimeNs);
        return press.Heartbeats.Zip(press.SteppedNs).Take(SamplesToAlign)
            .Min(heard => sentNs.TryGetValue(heard.First, out long timeNs) ? heard.Second - timeNs : (long?)null);
    }

    private static ControllerSample AsHeard(ControllerSample heard) =>
        heard with { State = heard.Enable ? ControlState.Running : ControlState.Ready };

    private static CycleRecord Tripping(CycleRecord last, Fault fault) => last with
    {
        Index = last.Index + 1,
        TimeNs = last.TimeNs + last.BusyNs,
        State = ControlState.Tripped,
        Fault = fault,
        Enable = false,
        VelocityMmS = Ends.Zero,
    };

    private static ControllerSample After(in ControllerSample before, in CycleRecord record, long cyclesBefore)
    {
        // Only the end of the recipe stops a run without the operator.
        bool finishes =
            before.State == ControlState.Running && record.State == ControlState.Stopping && !record.Buttons.HasFlag(Buttons.Stop);
        return new ControllerSample(
            record.Index + 1 - cyclesBefore, record.TimeS, record.VelocityMmS, record.Enable, record.State, record.Fault,
            record.TargetMpa * record.MeasurePerReading, record.Step, before.Finished || finishes, record.Warnings);
    }
}
