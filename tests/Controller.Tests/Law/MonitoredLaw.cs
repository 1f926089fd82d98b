using Stressloop.Controller.Law;
using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Tests.Law;

/// <summary>A law that is given each sample with what the recipe's monitors make of it, as in the cycle, but with no gate behind it.</summary>
internal sealed class MonitoredLaw
{
    public RecipeMonitors Monitors;

    private readonly ControlPlan plan;

    public MonitoredLaw(LawPlan law, in RigReading reading)
    {
        (Law, plan) = (new ControlLaw(law), Coarse.Plan with { Law = law });
        Start(reading);
    }

    public ControlLaw Law { get; }

    public Ends Command { get; set; }

    public FaultSet Faults { get; private set; }

    public void Start(in RigReading reading)
    {
        Law.Start(reading, Coarse.Thresholds.ClearMm);
        Monitors.Begin(reading, Law.Aim, plan);
    }

    public Ends Step(in RigReading reading, double elapsedS, bool isFresh = true)
    {
        var motion = new Motion(reading.StressMpa, reading.PositionMm, isFresh, Command, Command, elapsedS)
        {
            IsUnderLaw = true,
            Aim = Law.Aim,
            Travel = new Reach { Slack = 100 },
        };
        var believed = reading;
        Faults = Monitors.Check(ref believed, motion, plan);
        return Command = Law.Step(believed, elapsedS, Command, Monitors.Testify(believed, isFresh, Law.Aim, plan));
    }
}
