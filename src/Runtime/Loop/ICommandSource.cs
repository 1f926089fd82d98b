using Stressloop.Controller;

namespace Stressloop.Runtime.Loop;

/// <summary>Who presses a loop's buttons: an operator, a commissioning tool or a scenario. It runs on the loop's thread, so it must not allocate.</summary>
public interface ICommandSource
{
    /// <summary>The buttons that are down in this cycle.</summary>
    /// <param name="loop">As the cycle before has left it.</param>
    /// <param name="input">What this cycle has read.</param>
    OperatorInput Next(ControlLoop loop, in CycleInput input);

    /// <summary>Asked after each cycle. Once it is true, the loop brings the rams to rest and returns.</summary>
    bool IsDone(ControlLoop loop, long timeNs);
}
