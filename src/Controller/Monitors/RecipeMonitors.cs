using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Monitors;

/// <summary>The monitors that apply in some steps of a recipe, and are begun and ended with them. Only the search's zero and noise outlast a stroke.</summary>
internal struct RecipeMonitors
{
    internal ContactMonitor Contact;
    internal TemperatureMonitor Temperature;
    private ExtensometerMonitor extensometer;
    private int stepIndex;
    private bool isSearching;

    /// <summary>Whether the rams are to stop in this cycle, without braking.</summary>
    public readonly bool Halts => isSearching && Contact.Halts;

    /// <summary>Begins a stroke, whose law has just started.</summary>
    public void Begin(in RigReading reading, in Aim aim, MonitorSettings settings)
    {
        this = new RecipeMonitors { Contact = new ContactMonitor { Search = Contact.Search } };
        Temperature.TryTake(reading, elapsedS: 0);
        if (aim.Step is not null)
            BeginStep(reading, aim, settings);
    }

    public FaultSet Check(in RigReading reading, in Motion motion, MonitorSettings settings)
    {
        var aim = motion.Aim;
        if (aim.Step is not { } step)
            return default;
        if (aim.StepIndex != stepIndex)
            BeginStep(reading, aim, settings);
        Contact.Search.Wait(motion.ElapsedS);
        if (isSearching && motion.IsFresh)
            Contact.Observe(reading, aim.Law.Driven.Sum(motion.Applied), aim, settings);

        var temperature = aim.Law.Heat is { } heat ? Temperature.Check(heat, step, aim.FurnaceC, reading, motion.ElapsedS) : Fault.None;
        bool hasGoneTooFar = aim.Law.Driven.Sum(reading.PositionMm) - aim.StepStartMm > step.MaxTravelMm;
        return FaultSet.Of(Contact.Fault) | FaultSet.Of(temperature)
            | FaultSet.When(hasGoneTooFar, Fault.NoContact)
            | FaultSet.When(LengthsIn(reading, aim) is { } lengths && extensometer.Fails(lengths), Fault.Extensometer);
    }

    /// <summary>What these monitors have to tell the law.</summary>
    public readonly Evidence Testify(in RigReading reading, bool isFresh, in Aim aim) =>
        new(isFresh, aim.Law.Driven.Mean(reading.StressMpa), Contact.Search.NoiseMpa, isSearching ? Contact.Contact : null)
        {
            CeilingMmS = isSearching ? Contact.CeilingMmS(aim) : null,
            TemperatureC = Temperature.MeasuredC,
            IsAtTemperature = Temperature.IsAtTemperature,
        };

    /// <summary>Null unless the step's loop is closed on an extensometer.</summary>
    private static Lengths? LengthsIn(in RigReading reading, in Aim aim) =>
        aim.Law.LoopOf(aim.Step!) is { LengthPerGauge: not null } loop ? Lengths.Of(reading, loop, aim.Law) : null;

    // An approach hands its search on to the touch.
    private void BeginStep(in RigReading reading, in Aim aim, MonitorSettings settings)
    {
        var driven = aim.Law.Driven;
        if (aim.Step!.Searches() && !isSearching)
            Contact.Begin(new LoadPoint(driven.Sum(reading.PositionMm), driven.Mean(reading.StressMpa)), aim, settings);
        (stepIndex, isSearching) = (aim.StepIndex, aim.Step.Searches());
        extensometer = new ExtensometerMonitor(LengthsIn(reading, aim).GetValueOrDefault());
    }
}
