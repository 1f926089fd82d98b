using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Monitors;

/// <summary>Where position zero is. The stroke limit and a recipe's positions mean nothing without it.</summary>
internal record struct PositionReference(Ends OriginMm, bool IsLost)
{
    // A ram that tripped at its stroke limit may stand a little beyond it.
    private const double BeyondTheStroke = 1.01;

    /// <summary>Sets it if the operator asks for that and this cycle has a position, however far out of range.</summary>
    public bool TrySet(in CycleInput input)
    {
        var originMm = input.Reading.PositionMm - input.Operator.ReferenceMm;
        bool sets = (input.Operator.Buttons & Buttons.Reference) != 0 && input.ReadStatus == RigStatus.Ok && originMm.IsFinite();
        if (sets)
            (OriginMm, IsLost) = (originMm, false);
        return sets;
    }

    /// <summary>Whether the operator asks for a motion that needs a reference, and there is none or the rams cannot be where it says.</summary>
    public readonly bool Forbids(in OperatorInput asked, ControlState state, Ends positionMm, ControlPlan plan)
    {
        if (state == ControlState.Ready && (asked.Buttons & Buttons.Start) != 0)
        {
            var driven = positionMm.Only(plan.Law.Driven);
            return IsLost || Math.Max(Math.Abs(driven.Left), Math.Abs(driven.Right)) > BeyondTheStroke * plan.Limits.StrokeMm;
        }

        var jog = asked.JogMmS.Only(plan.Law.Driven);
        return IsLost && (asked.Buttons & Buttons.Jog) != 0 && Math.Max(jog.Left, jog.Right) > 0;
    }
}
