using Stressloop.Controller;
using Stressloop.Controller.Cycle;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Plant;
using Stressloop.Plant.Forming;
using Stressloop.Rigs;
using Stressloop.Setup;
using Stressloop.Setup.Plans;

namespace Stressloop.Bench.Commissioning;

/// <summary>Runs a law through the control cycle on a config's simulated press, with its nonlinearities and noise, on a virtual clock.</summary>
internal static class VirtualStroke
{
    private const double DummyS = 3, LongestS = 20;

    /// <returns>
    /// A trip, a limit passed or an end not reached, or null; and the RMS error of force over the present area. That is over a metal's whole
    /// hold, and over a dummy's last second.
    /// </returns>
    public static (string? Harm, double ErrorPercent) Run(RigConfig config, LawPlan law, (double, double)? cell = null)
    {
        var press = (FormingPress)PressFactory.CreateSpecimen(config);
        using var rig = new SimulatedRig(RingingCell.Around(press, cell), config.Press.Rig);
        return Run(config, law, press, rig);
    }

    /// <summary>The same on a press behind a rig of the caller's.</summary>
    public static (string? Harm, double ErrorPercent) Run(RigConfig config, LawPlan law, FormingPress press, IRig rig)
    {
        var plan = ControlPlans.From(config, law);
        var cycle = new ControlCycle(plan);
        bool isMetal = config.Material.Flow is not null;
        double squares = 0, held = 0, peakMpa = 0;
        for (long n = 0; n * plan.PeriodS < (isMetal ? LongestS : DummyS) && !cycle.Finished && cycle.Fault == Fault.None; n++)
        {
            var status = rig.Read(0, out var reading);
            var buttons = new OperatorInput(cycle.State == ControlState.Ready ? Buttons.Start : Buttons.None);
            rig.Write(0, cycle.Step(new CycleInput((long)(n * plan.PeriodS * 1e9), status, reading, buttons)));
            peakMpa = Math.Max(peakMpa, press.LoadMpa);
            if (isMetal ? law.Recipe!.Steps[cycle.StepIndex].Kind == StepKind.Hold : n * plan.PeriodS > DummyS - 1)
                (squares, held) = (squares + Math.Pow((press.TrueStressMpa / config.Control.TargetStressMpa) - 1, 2), held + 1);
        }

        string? harm = cycle.Fault != Fault.None ? $"tripped on {cycle.Fault.Name()} at {press.LoadMpa:0} MPa"
            : peakMpa >= plan.Limits.StressMpa ? $"reached {peakMpa:0} MPa"
            : isMetal && !cycle.Finished ? "did not finish"
            : null;
        return (harm, 100 * Math.Sqrt(squares / held));
    }
}
