using Stressloop.Certification;
using Stressloop.Config;
using Stressloop.Controller.Law;
using Stressloop.Hal;
using Stressloop.Hal.Modbus;
using Stressloop.Hil.Injection;
using Stressloop.Hil.Live;
using Stressloop.Hil.Scenarios;
using Stressloop.Plant;
using Stressloop.Plant.Serving;
using Stressloop.Rigs;
using Stressloop.Setup;

namespace Stressloop.Hil.Rehearsing;

/// <summary>A config's simulated press on the standard Modbus map, for as long as it is wanted, with the bench's faults to be set off by hand.</summary>
internal sealed class OpenPress : IRig
{
    private readonly BenchRig rig;
    private readonly Action<Mishap, bool>? toController;

    /// <param name="config">Its devices are never opened.</param>
    /// <param name="endpoint">Where to serve.</param>
    /// <param name="toController">Takes the start and end of a controller's mishap, and must not block. Null where the controller is not ours.</param>
    /// <exception cref="InputException">The press is too large for real time, or the address cannot be used.</exception>
    public OpenPress(RigConfig config, ModbusEndpoint endpoint, Action<Mishap, bool>? toController)
    {
        (Config, this.toController) = (config, toController);
        var law = DesignedLaw(config);
        RealTimeFit.Check(config, law);
        Press = PressFactory.CreateForRuns(config, law);
        rig = new BenchRig(Press, config.Press.Rig);
        Faults = new FaultPanel(Press.PeriodS, Apply);
        Server = new PressServer(this, Press.PeriodS, endpoint) { AreaMm2 = config.Specimen.AreaMm2 };
        FaultyLink.Install(Server.Modbus, rig);
    }

    public RigConfig Config { get; }

    public IPress Press { get; }

    public SimulatedRig Drives => rig.Drives;

    public PressServer Server { get; }

    public FaultPanel Faults { get; }

    public IReadOnlyList<string> Resources => [];

    /// <exception cref="InputException">It is a fault of a controller that is not ours.</exception>
    public void Begin(TimedEvent fault)
    {
        if (fault.What is ControllerFault && toController is null)
            throw new InputException($"{fault.Kind}: needs `stressloop rehearse`; this press has not started its controller");
        WarmUp(fault);
        Faults.Begin(fault);
    }

    public RigStatus Read(long deadlineNs, out RigReading reading)
    {
        reading = rig.Read();
        return RigStatus.Ok;
    }

    public RigStatus Write(long deadlineNs, in RigCommand command)
    {
        rig.Advance(command);
        Faults.Tick();
        return RigStatus.Ok;
    }

    public bool Stop() => true;

    public string DescribeFailure() => "";

    public void Dispose()
    {
        Server.Dispose();
        rig.Dispose();
    }

    /// <summary>The rest of a population needs a gain. Where the config gives none, it gets the one that <c>run</c> would design.</summary>
    private static LawPlan? DesignedLaw(RigConfig config) =>
        config is { Uncertainty: not null, Material.Flow: null } && config.Control.GainOn(config.Specimen) is null
            ? Certifier.ForRun(config).Plan
            : null;

    /// <summary>Compiles the fault on a copy. A press that paused for that would trip its controller for the wrong reason.</summary>
    private void WarmUp(TimedEvent fault)
    {
        using var copy = new BenchRig(PressFactory.CreateSpecimen(Config), Config.Press.Rig);
        foreach (bool begins in (bool[])[true, false])
        {
            copy.Apply(new Cue(0, fault, begins));
            copy.Read();
            copy.Advance(new RigCommand(Ends.Both(1), Enable: true, Heartbeat: 0));
        }
    }

    private void Apply(Cue cue)
    {
        if (cue.Event.What is ControllerFault fault)
            toController?.Invoke(fault.Mishap, cue.Begins);
        else
            rig.Apply(cue);
        Server.Modbus.Offline = rig.Link?.Trouble == LinkTrouble.Lost;
    }
}
