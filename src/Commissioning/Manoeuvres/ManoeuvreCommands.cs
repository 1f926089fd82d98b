using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Runtime.Loop;

namespace Stressloop.Commissioning.Manoeuvres;

/// <summary>Holds the jog button down from when the rig is ready, with the velocities of one manoeuvre after the other.</summary>
internal sealed class ManoeuvreCommands(IManoeuvre[] manoeuvres) : ICommandSource
{
    private const double ReadyWithinS = 2, ReadyWithinCycles = 10;

    private int current;

    public bool HasMoved { get; private set; }

    public OperatorInput Next(ControlLoop loop, in CycleInput input)
    {
        var cycle = loop.Cycle;
        bool begins = cycle.State == ControlState.Ready && !HasMoved;
        HasMoved |= begins;
        if (begins || cycle.Waits)
            return new OperatorInput(Buttons.Jog);
        if (cycle.State != ControlState.Jogging)
            return default;

        bool good = input.ReadStatus == RigStatus.Ok;
        var reading = good ? input.Reading with { PositionMm = input.Reading.PositionMm - cycle.OriginMm } : cycle.Reading;
        var wanted = manoeuvres[current].Next(new JogStep(reading, cycle.AppliedMmS, 1 + input.MissedCycles, good && input.WriteStatus == RigStatus.Ok));
        return wanted is not null || ++current < manoeuvres.Length ? new OperatorInput(Buttons.Jog, wanted ?? Ends.Zero) : default;
    }

    public bool IsDone(ControlLoop loop, long timeNs) =>
        loop.Cycle.State == ControlState.Tripped
        || (HasMoved ? loop.Cycle.State == ControlState.Ready : timeNs * 1e-9 > ReadyWithinS + (ReadyWithinCycles * loop.Plan.PeriodS));
}
