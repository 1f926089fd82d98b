using NLog;
using Stressloop.Controller;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Harness;
using Stressloop.Recording;
using Stressloop.Runtime.Edits;
using Stressloop.Runtime.Host;
using Stressloop.Runtime.Loop;
using Stressloop.Setup.Plans;
using Stressloop.Support;

namespace Stressloop.Runtime.Tests;

public sealed class RetainedStateFileTests : IDisposable
{
    private static readonly ControlPlan Plan = ControlPlans.From(
        HotSteel.Config, new LawPlan(DrivenEnds.Left, 65, new Ends(0.03, 0)) { Recipe = RecipePlanner.For(HotSteel.Config) });

    private readonly Scratch scratch = new();

    [Fact]
    public void A_ram_without_a_sensor_keeps_within_its_stroke_over_restarts()
    {
        var plan = Plan with { Limits = Plan.Limits with { StrokeMm = 1 } };
        double travelMm = Enumerable.Range(0, 3)
            .Sum(_ => Session(plan, new FreeRam(), estimated: true, mailbox => mailbox.Jog(Ends.Both(5), long.MaxValue)).ReadMm);
        Assert.InRange(travelMm, 0.99, 1);
    }

    [Theory]
    [InlineData(true, true, false)]
    [InlineData(true, false, true)]
    [InlineData(false, false, false)]
    public void Only_a_ram_without_a_sensor_loses_its_position_when_the_controller_is_killed(bool estimated, bool ends, bool lost)
    {
        var ram = Session(Plan, new FreeRam(), estimated, mailbox => mailbox.Jog(Ends.Both(1), long.MaxValue), ends);
        for (int restart = 0; restart < (lost ? 2 : 1); restart++)
        {
            Assert.Equal(lost, FileFor(Plan, estimated).TakeOver(ram).NeedsReference);
            Session(Plan, ram, estimated, _ => { });
        }
    }

    [Theory]
    [InlineData(50.05, false)]
    [InlineData(0, true)]
    public void A_reference_is_kept_while_the_sensor_reads_what_it_did(double readMm, bool lost)
    {
        Session(Plan, new FreeRam { ReadMm = 50 }, estimated: false, mailbox => mailbox.Reference(new Ends(2, 0)));
        var retained = FileFor(Plan, estimated: false).TakeOver(new FreeRam { ReadMm = readMm });
        Assert.Equal((lost, lost ? 0 : 48), (retained.NeedsReference, retained.OriginMm.Left));
    }

    [Theory]
    [InlineData(15, true)]
    [InlineData(20, false)]
    public void A_file_of_format_1_gives_tare_and_strain_back_for_the_same_specimen_only(double lengthMm, bool kept)
    {
        Replace(File.ReadAllText(Repo.PathOf("tests/Runtime.Tests/retained-1.json")));
        var recipe = Plan.Law.Recipe! with { Specimen = new Workpiece(lengthMm, false, 0.0004, 0.00015) };
        var retained = FileFor(Plan with { Law = Plan.Law with { Recipe = recipe } }, estimated: false).TakeOver(new FreeRam { ReadMm = 11 });
        var place = new RetainedState { OriginMm = new Ends(5, 0) };
        Assert.Equal(kept ? place with { ZeroMpa = Ends.Both(2.5), Specimen = new FormedPart(2.2, 3.75) } : place, retained);
    }

    [Fact]
    public void A_file_of_format_2_names_the_specimen_that_was_handed_in_over_any_number_of_restarts()
    {
        Replace(File.ReadAllText(Repo.PathOf("tests/Runtime.Tests/retained-2.json")));
        for (int restart = 0; restart < 2; restart++)
        {
            var file = FileFor(Plan, estimated: false);
            file.TakeOver(new FreeRam());
            Assert.Equal(new SpecimenNote("A-7", Ordered: true, Used: false), file.Note);
        }
    }

    [Fact]
    public void A_tare_does_not_outlast_a_new_calibration()
    {
        Replace(File.ReadAllText(Repo.PathOf("tests/Runtime.Tests/retained-1.json")));
        var plan = Plan with { Law = Plan.Law with { Recipe = Plan.Law.Recipe! with { Specimen = new Workpiece(15, false, 0.0004, 0.00015) } } };
        var file = new RetainedStateFile(scratch.Folder, ["tcp:press"], plan, LogManager.CreateNullLogger()) { Calibration = "of today" };
        Assert.Equal(new RetainedState { OriginMm = new Ends(5, 0), Specimen = new FormedPart(2.2, 3.75) }, file.TakeOver(new FreeRam { ReadMm = 11 }));
    }

    [Theory]
    [InlineData("")]
    [InlineData("{\"format\":1,\"bear")]
    [InlineData("{\"format\":99}")]
    public void A_file_that_cannot_be_read_asks_for_a_reference(string text)
    {
        Replace(text);
        Assert.True(FileFor(Plan, estimated: false).TakeOver(new FreeRam()).NeedsReference);
    }

    [Fact]
    public void A_jog_lasts_its_time_after_a_slow_drive_has_been_enabled()
    {
        var ram = Session(Plan, new FreeRam { EnablingCycles = 700 }, estimated: false, mailbox => mailbox.Jog(Ends.Both(1), untilNs: 210_000_000));
        Assert.Equal(0.2, ram.ReadMm, 0.005);
    }

    public void Dispose() => scratch.Dispose();

    private RetainedStateFile FileFor(ControlPlan plan, bool estimated) =>
        new(scratch.Folder, ["tcp:press"], plan, LogManager.CreateNullLogger()) { IsEstimated = (estimated, false) };

    private void Replace(string text)
    {
        FileFor(Plan, estimated: false).TakeOver(new FreeRam());
        File.WriteAllText(Assert.Single(Directory.GetFiles(scratch.PathOf("rigs"))), text);
    }

    /// <summary>One second of a controller, which the operator gives one order.</summary>
    private FreeRam Session(ControlPlan plan, FreeRam ram, bool estimated, Action<CommandMailbox> order, bool ends = true)
    {
        var file = FileFor(plan, estimated);
        var loop = new ControlLoop(
            ram, ram, new OperatorCommands(new RunOptions { DurationS = 1 }), plan with { Retained = file.TakeOver(ram) }, new CycleLog(16), new LoopOptions());
        ram.Between = () =>
        {
            if (loop.Log.Cycles.Count == 10)
                order(loop.Mailbox);
            file.Keep(loop);
        };
        loop.Run();
        Assert.Null(loop.Failure);
        if (ends)
            file.Keep(loop);
        return ram;
    }

    /// <summary>A ram in free air that does as it is told, and the clock beside it.</summary>
    private sealed class FreeRam : IRig, ICycleClock
    {
        private ushort counter;
        private int enabledCycles;

        public double ReadMm { get; set; }

        public int EnablingCycles { get; init; }

        public Action? Between { get; set; }

        public long NowNs { get; private set; }

        public IReadOnlyList<string> Resources => [];

        public void SleepUntil(long deadlineNs)
        {
            NowNs = deadlineNs;
            Between?.Invoke();
        }

        public RigStatus Read(long deadlineNs, out RigReading reading)
        {
            reading = new RigReading(Ends.Zero, new Ends(ReadMm, 0), true, true, ++counter) { AwaitsEnable = enabledCycles < EnablingCycles };
            return RigStatus.Ok;
        }

        public RigStatus Write(long deadlineNs, in RigCommand command)
        {
            (ReadMm, enabledCycles) = (ReadMm + (1e-3 * command.VelocityMmS.Left), command.Enable ? enabledCycles + 1 : 0);
            return RigStatus.Ok;
        }

        public bool Stop() => true;

        public string DescribeFailure() => "";

        public void Dispose()
        {
        }
    }
}
