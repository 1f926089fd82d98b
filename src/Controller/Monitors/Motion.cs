using Stressloop.Hal;

namespace Stressloop.Controller.Monitors;

/// <summary>This cycle's reading beside the last cycle's command.</summary>
internal readonly record struct Motion(Ends StressMpa, Ends PositionMm, bool IsFresh, Ends Wanted, Ends Applied, double ElapsedS)
{
    private const double NoisesInASwing = 8;

    /// <summary>Whether the law is in charge. If it is not, <see cref="Aim"/> is that of the last stroke.</summary>
    public bool IsUnderLaw { get; init; }

    public Aim Aim { get; init; }

    /// <summary>By how much the sample was above <see cref="StressMpa"/>, if it has been set aside. An overload or a crack does not wait for that.</summary>
    public Ends SetAsideMpa { get; init; }

    /// <inheritdoc cref="ReadingMonitors.Travel"/>
    public Reach Travel { get; init; }

    /// <summary>The standard deviation of a stress reading; 0 where it is not known.</summary>
    public double NoiseMpa { get; init; }

    /// <summary>The swing, peak to peak, that this noise alone can make.</summary>
    public double NoiseSwingMpa => NoisesInASwing * NoiseMpa;
}
