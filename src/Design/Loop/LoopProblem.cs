using Stressloop.Plant;

namespace Stressloop.Design.Loop;

/// <summary>Every loop that one certificate must cover, at one frozen operating point.</summary>
/// <param name="Specimens">The covered set.</param>
/// <param name="SpecimenOf">Turns a member of the set into a specimen. For a linear material it is <c>draw => draw.On(bar)</c>.</param>
/// <param name="Rig">The nominal rig.</param>
/// <param name="Tolerance">How far the rig may be from it.</param>
/// <param name="PeriodS">The cycle time T.</param>
/// <param name="MinGainMargin">The gain margin that the nominal loop must have.</param>
public sealed record LoopProblem(
    CoveredSet Specimens, Func<Draw, LinearSpecimen> SpecimenOf, RigModel Rig, RigTolerance Tolerance, double PeriodS, double MinGainMargin)
{
    public LoopCase Nominal(LoopGains gains) => new(SpecimenOf(Specimens.At([])), Rig, PeriodS, gains);

    public LoopCase Case(Variation at, LoopGains gains) => new(SpecimenOf(Specimens.At(at.Specimen)), RigAt(at), PeriodS, gains);

    /// <summary>The relative tolerances, in the order of <see cref="Variation.Rig"/>; zero where the rig has no such part.</summary>
    internal double[] RigSpread =>
    [
        Rig.ActuatorLagMs > 0 ? Tolerance.ActuatorLag : 0,
        Rig.SensorLagMs > 0 ? Tolerance.SensorLag : 0,
        Rig.Frame is null ? 0 : Tolerance.FrameStiffness,
        Rig.Frame?.DampingKnSM > 0 ? Tolerance.FrameDamping : 0,
    ];

    private RigModel RigAt(Variation at) => new(
        Rig.Driven,
        Math.Max(0, Rig.DelayCycles + at.ExtraCycles),
        Rig.ActuatorLagMs * (1 + (at.Rig[0] * Tolerance.ActuatorLag)),
        Rig.SensorLagMs * (1 + (at.Rig[1] * Tolerance.SensorLag)),
        Rig.Frame is not { } frame ? null
            : new Frame(frame.StiffnessKnMm * (1 + (at.Rig[2] * Tolerance.FrameStiffness)), frame.DampingKnSM * (1 + (at.Rig[3] * Tolerance.FrameDamping))));
}

/// <summary>A place among the loops of a <see cref="LoopProblem"/>.</summary>
/// <param name="Specimen">A point of the unit ball, for <see cref="CoveredSet.At"/>.</param>
/// <param name="Rig">Actuator lag, sensor lag, frame stiffness and frame damping, each from −1 to 1 across its tolerance.</param>
/// <param name="ExtraCycles">The delay's departure from nominal.</param>
public sealed record Variation(double[] Specimen, double[] Rig, int ExtraCycles)
{
    public static Variation None(int dimension) => new(new double[dimension], new double[4], 0);
}
