using Stressloop.Controller;
using Stressloop.Hil.Expectations;
using Stressloop.Hil.Injection;
using Stressloop.Hil.Scenarios;

namespace Stressloop.Hil.Running;

/// <summary>
/// A scenario made ready to run on a virtual clock, through the product's own certification and control cycle. Nothing in a run reads a
/// clock or shares state with another, so it gives the same bits every time, on any thread.
/// </summary>
public sealed class Lockstep(Scenario scenario, Verdicts verdicts, Fault withoutTrip = Fault.None)
{
    private readonly Script script = Script.Of(scenario, verdicts);

    public Scenario Scenario => scenario;

    public Fault WithoutTrip => withoutTrip;

    public RunHistory Run(Specimen specimen)
    {
        if (script.Refusal is { } refusal)
            return new RunHistory(scenario.PeriodS, []) { Refusal = refusal };

        using var rig = new BenchRig(scenario, specimen);
        var controller = new VirtualController(script, withoutTrip, rig);
        var timetable = new Timetable(scenario.Events, scenario.PeriodS);
        var samples = new List<Sample>(scenario.Cycles);
        if (scenario.StartsItself)
            controller.PowerUpAndStart();
        for (int cycle = 0; cycle < scenario.Cycles; cycle++)
        {
            while (timetable.TryTake(cycle, out var cue))
            {
                if (!rig.Apply(cue))
                    controller.Apply(cue);
            }

            var command = controller.Step(cycle);
            samples.Add(rig.Observe(controller.Latest));
            rig.Advance(command);
        }

        return new RunHistory(scenario.PeriodS, samples) { Edits = controller.Edits };
    }
}
