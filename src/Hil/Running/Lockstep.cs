using Stressloop.Controller;
using Stressloop.Hil.Expectations;
using Stressloop.Hil.Injection;
using Stressloop.Hil.Scenarios;

namespace Stressloop.Hil.Running;

/// <summary>
/// A scenario made ready to run on a virtual clock, through the product's own certification and control loop. Nothing in a run reads a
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

        using var run = new LockstepRun(scenario, script, new BenchRig(scenario, specimen), withoutTrip);
        return run.Run();
    }
}
