using Stressloop.Certification;
using Stressloop.Controller;
using Stressloop.Controller.Cycle;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Plant;
using Stressloop.Plant.Forming;
using Stressloop.Recording;
using Stressloop.Rigs;
using Stressloop.Setup;
using Stressloop.Setup.Plans;

namespace Stressloop.Harness;

/// <summary>A cycle, and what the specimen really went through in it.</summary>
public sealed record Moment(CycleRecord Cycle, double LoadMpa, double TrueStressMpa, double LengthMm, double RamMm, double Strain);

/// <summary>A config's certified recipe, run through the control cycle on its simulated press until it ends or trips.</summary>
public sealed class RecipeRun
{
    /// <param name="config">The config, which must be certified.</param>
    /// <param name="spoil">Changes a reading, given the time.</param>
    /// <param name="law">A law that has been certified already.</param>
    /// <param name="longestS">When to give up.</param>
    public RecipeRun(RigConfig config, Func<double, RigReading, RigReading>? spoil = null, LawPlan? law = null, double longestS = 120)
    {
        Plan = ControlPlans.From(config, law ?? Certified(config));
        var press = FormingPressFactory.Create(config, []);
        using var rig = new SimulatedRig(press, config.Press.Rig);
        var cycle = new ControlCycle(Plan);
        for (long n = 0; n * Plan.PeriodS < longestS && !cycle.Finished && cycle.Fault == Fault.None; n++)
        {
            rig.Read(0, out var reading);
            var buttons = new OperatorInput(cycle.State == ControlState.Ready ? Buttons.Start : Buttons.None);
            var input = new CycleInput((long)Math.Round(n * Plan.PeriodS * 1e9), RigStatus.Ok, spoil?.Invoke(n * Plan.PeriodS, reading) ?? reading, buttons);
            var command = cycle.Step(input);
            Moments.Add(Now(new CycleRecord(n, 0, input, command, cycle), press));
            rig.Write(0, command);
        }

        Finished = cycle.Finished;
    }

    public ControlPlan Plan { get; }

    public List<Moment> Moments { get; } = [];

    public bool Finished { get; }

    public CycleRecord Last => Moments[^1].Cycle;

    public static LawPlan Certified(RigConfig config)
    {
        var design = FormingDesign.For(config);
        Assert.True(design.Certified, string.Join(' ', design.Reasons));
        return design.Plan;
    }

    /// <summary>The moments of one step, counted from 0 as it runs.</summary>
    public List<Moment> In(int step) => Moments.FindAll(moment => moment.Cycle.State == ControlState.Running && moment.Cycle.Step == step);

    /// <summary>Asserts that it ran to its end without a warning.</summary>
    public RecipeRun Sound()
    {
        Assert.True(Finished && Last.Warnings == 0, $"fault {Last.Fault}, warnings {Last.Warnings}, in step {Last.Step} after {Last.TimeS} s");
        return this;
    }

    private static Moment Now(CycleRecord cycle, FormingPress press) =>
        new(cycle, press.LoadMpa, press.TrueStressMpa, press.LengthChangeMm, press.PositionMm.Left + press.PositionMm.Right, press.Strain);
}
