using System.Text.Json;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Launch.Verdicts;
using Stressloop.Plant;
using Stressloop.Recording;
using Stressloop.Rigs;
using Stressloop.Runtime.Loop;
using Stressloop.Runtime.Strokes;
using Stressloop.Setup;
using Stressloop.Setup.Plans;
using Stressloop.Support;

namespace Stressloop.Harness;

/// <summary>The real loop around a simulated press, on a clock that the test controls.</summary>
public sealed class VirtualRun : ICycleClock
{
    public VirtualRun(
        string text, double durationS, int cyclesInMemory = 1 << 14, LawPlan? law = null, string path = "rig.toml", SpecimenFacts? specimen = null)
    {
        var config = RigConfig.Parse(text, path);
        law ??= new LawPlan(config.Driven, config.Control.TargetStressMpa, config.Control.GainOn(config.Specimen)!.Value)
            .Sampled(config.Control.PeriodS, config.Control.IntegralGainMmS2PerMpa ?? 0, config.Control.FilterTimeS);
        Revision = new Revision(path, text, Fingerprint.Build, true, [], JsonElement.Parse("{}"), ControlPlans.From(config, law)) { Specimen = specimen };
        Rig = new SimulatedRig(PressFactory.CreateSpecimen(config), config.Press.Rig);
        Log = new CycleLog(cyclesInMemory);
        Log.Add(0, Revision);
        Loop = new ControlLoop(
            Rig, this, new OperatorCommands(new RunOptions { DurationS = durationS, StartByItself = true }), Revision.Plan, Log, new LoopOptions());
    }

    public Revision Revision { get; }

    public SimulatedRig Rig { get; }

    public CycleLog Log { get; }

    public ControlLoop Loop { get; }

    public long NowNs { get; private set; }

    /// <summary>Runs while the loop sleeps, with the index of the cycle to come.</summary>
    public Action<long>? Between { get; set; }

    public CycleRecord Last => Log.Cycles.Latest();

    public List<CycleRecord> Cycles =>
        [.. Enumerable.Range(0, (int)Log.Cycles.Count).Select(index => Log.Cycles.TryRead(index, out var cycle) ? cycle : default)];

    public void SleepUntil(long deadlineNs)
    {
        NowNs = Math.Max(NowNs, deadlineNs);
        Between?.Invoke(Log.Cycles.Count);
    }

    public void Stall(double ms) => NowNs += (long)(ms * 1e6);

    public void Retarget(int revision, double targetMpa)
    {
        var law = Revision.Plan.Law with { TargetStressMpa = targetMpa };
        Log.Add(revision, Revision with { Plan = Revision.Plan with { Law = law } });
        Loop.Mailbox.Tuning = new Tuning(revision, law);
    }

    /// <summary>Runs to the end. The loop catches what a test throws inside it, so that is thrown again here.</summary>
    public VirtualRun Run()
    {
        Loop.Run();
        Assert.Null(Loop.Failure);
        return this;
    }

    /// <summary>Runs to the end with a recorder of strokes beside it, and returns what that saved of the only one.</summary>
    public List<RecordedCycle> RecordStroke()
    {
        using var scratch = new Scratch();
        var keeper = new StrokeKeeper(Log, scratch.Folder, "a", TimeProvider.System);
        Between = index =>
        {
            if (index % 50 == 0)
                keeper.Drain();
        };
        Run();
        keeper.Finish();
        return [.. new RecordingReader(Assert.Single(Directory.GetFiles(scratch.Folder, "*.slrec", SearchOption.AllDirectories))).Cycles()];
    }
}
