using Stressloop.Hal;
using Stressloop.Hil.Scenarios;

namespace Stressloop.Hil.Injection;

/// <summary>The sensor and actuator faults that are in force. Several on one signal act in the order in which they began.</summary>
internal sealed class SignalFaults(int noiseSeed)
{
    private readonly Random random = new(noiseSeed);
    private readonly List<Active> active = [];

    public void Begin(SignalFault fault, double nowS) => active.Add(new Active(fault, nowS, fault.Create(), fault.Create()));

    public void End(SignalFault fault) => active.RemoveAll(each => ReferenceEquals(each.Fault, fault));

    public Ends Distort(FaultySignal channel, Ends value, double nowS)
    {
        foreach (var (fault, beganS, left, right) in active)
        {
            if (fault.Signal != channel)
                continue;
            value = new Ends(
                fault.End == Side.Right ? value.Left : left(value.Left, nowS - beganS, random),
                fault.End == Side.Left ? value.Right : right(value.Right, nowS - beganS, random));
        }

        return value;
    }

    private sealed record Active(SignalFault Fault, double BeganS, Distortion Left, Distortion Right);
}
