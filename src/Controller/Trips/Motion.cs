using Stressloop.Hal;

namespace Stressloop.Controller.Trips;

/// <summary>What the law is trying to do.</summary>
/// <param name="TargetMpa">Not finite when it aims at no stress.</param>
/// <param name="ExpectsLoad">Whether the specimen should be carrying load.</param>
/// <param name="StepIndex">The recipe's step.</param>
/// <param name="MotionErrorMm">The error of a loop on position or strain; null in a step that has none.</param>
/// <param name="SwingMm">The travel of cycles in position or strain, in which the stress is meant to swing; otherwise 0.</param>
internal readonly record struct Aim(double TargetMpa, bool ExpectsLoad, int StepIndex, double? MotionErrorMm, double SwingMm);

/// <summary>This cycle's reading beside the last cycle's command.</summary>
internal readonly record struct Motion(Ends StressMpa, Ends PositionMm, bool IsFresh, Ends Wanted, Ends Applied, double ElapsedS)
{
    private const double NoisesInASwing = 8;

    /// <summary>Whether the law is in charge. If it is not, <see cref="Aim"/> means nothing.</summary>
    public bool IsUnderLaw { get; init; }

    public Aim Aim { get; init; }

    /// <summary>The standard deviation of a stress reading; 0 where it is not known.</summary>
    public double NoiseMpa { get; init; }

    /// <summary>The swing, peak to peak, that this noise alone can make.</summary>
    public double NoiseSwingMpa => NoisesInASwing * NoiseMpa;
}
