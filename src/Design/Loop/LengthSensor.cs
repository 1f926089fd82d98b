using Stressloop.Plant;

namespace Stressloop.Design.Loop;

/// <summary>What a loop on position or strain measures: one length, which every driven ram acts on alike.</summary>
/// <param name="FrameMmPerMpa">The compliance that is taken off the rams' summed position, for each MPa that the driven ends read in the mean.</param>
/// <param name="ExtensometerLagS">For the specimen's own change of length instead: the first-order lag of its sensor.</param>
public sealed record LengthSensor(double FrameMmPerMpa = 0, double? ExtensometerLagS = null)
{
    /// <summary>
    /// Whether the length is a state of its own, with a pole at s = 0. An elastic specimen ties it to the stress, whose pole is counted already.
    /// Only a motor that turns on while its drive slips is free of that.
    /// </summary>
    internal bool IsAState(LoopCase loop) =>
        loop.Specimen.IsAbsent
        || loop.Specimen.SlopePerS.Any(slope => slope != 0)
        || (ExtensometerLagS is null && loop.Rig.Drive?.Ram is { PositionAtMotor: true, LeakageMmSPerKn: > 0 });

    /// <summary>The denominator of the sensor's own lag.</summary>
    internal Complex4 Lag(RigModel rig, in Complex4 s) => 1 + ((ExtensometerLagS ?? Math.Max(0, rig.PositionLagMs / 1e3)) * s);

    /// <summary>How fast one end changes the length, before that lag and without the frame's deflection.</summary>
    internal Complex4 Velocity(RigEnd end, in Complex4 s, double command, in Complex4 stress)
    {
        var (source, admittance) = ExtensometerLagS is null ? (end.SensedSource, end.SensedAdmittance) : (end.Source, end.Admittance);
        return ((command * s.Into(source)) - (s.Into(admittance) * stress)) / s.Into(end.Denominator);
    }
}
