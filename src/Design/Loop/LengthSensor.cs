using System.Numerics;
using Stressloop.Hal;
using Stressloop.Plant;

namespace Stressloop.Design.Loop;

/// <summary>What a loop on position or strain measures: one length, which every driven ram acts on alike.</summary>
/// <param name="FrameMmPerMpa">The give that is taken off the rams' summed position, for each MPa that the driven ends read in the mean.</param>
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
    internal Complex Lag(Complex s) => 1 + (s * (ExtensometerLagS ?? 0));

    /// <summary>How fast one end changes the length, before that lag and without the frame's give.</summary>
    internal Complex Velocity(in EndResponse end, double command, Complex stress) => ExtensometerLagS is null
        ? ((end.SensedSource * command) - (end.SensedAdmittance * stress)) / end.Denominator
        : ((end.Source * command) - (end.Admittance * stress)) / end.Denominator;

    /// <summary>A bound on the measured length for a unit command to each driven ram, given one on the stress at either face.</summary>
    internal double Bound(LoopCase loop, Complex s, double stress)
    {
        double velocity = 0;
        for (int end = 0; end < 2; end++)
        {
            var response = new RigEnd(loop.Rig, end, loop.Specimen.Bar.AreaMm2).At(s);
            velocity += Velocity(response, Ends.Both(1).Only(loop.Rig.Driven).At(end), 0).Magnitude + Velocity(response, 0, stress).Magnitude;
        }

        return (velocity / (s * Lag(s)).Magnitude) + (FrameMmPerMpa * stress / (1 + (s * loop.Rig.SensorLagMs / 1e3)).Magnitude);
    }
}
