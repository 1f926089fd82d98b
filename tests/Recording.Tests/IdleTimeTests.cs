using Stressloop.Controller;
using Stressloop.Harness;
using Stressloop.Launch.Verdicts;
using Stressloop.Support;

namespace Stressloop.Recording.Tests;

public sealed class IdleTimeTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_long_wait_is_thinned_if_asked_for_and_every_cycle_under_control_is_kept_and_replays(bool thins)
    {
        using var scratch = new Scratch();
        var run = new VirtualRun(Configs.Steel, durationS: 61, cyclesInMemory: 1 << 16);
        var recorder = new Recorder(run.Log, new RotatingFiles(scratch.Folder, "a", 1 << 30) { ThinsIdleTime = thins }, DateTimeOffset.UnixEpoch);
        run.Between = index =>
        {
            if (index is 500 or 60_100)
                run.Loop.Desk.Press(index == 500 ? Buttons.Stop : Buttons.Start);
            if (index % 50 == 0)
                recorder.Drain();
        };
        run.Run();
        recorder.Finish();

        var saved = new RecordingReader(scratch.Folder).Cycles().ToList();
        Assert.InRange(saved.Count, thins ? 11_000 : run.Log.Cycles.Count, thins ? 12_500 : run.Log.Cycles.Count);
        Assert.Equal(run.Cycles.Where(cycle => cycle.Enable), saved.Select(cycle => cycle.Record).Where(cycle => cycle.Enable));
        Assert.Equal(new ReplayResult(saved.Count, saved.Count, 0, null), Replay.Run(saved, Fingerprint.Build));
        Assert.Equal((0, run.Log.Cycles.Count), (recorder.Dropped, recorder.Saved));
    }
}
