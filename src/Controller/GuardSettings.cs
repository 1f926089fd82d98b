namespace Stressloop.Controller;

/// <summary>What the loop checks the certificate's assumptions against, in absolute units. Travels are sums over the driven rams.</summary>
public sealed record GuardSettings
{
    /// <summary>How long drives that do not report their state need from the enable until they follow.</summary>
    public double EnableDelayS { get; init; }

    /// <summary>A reading in free air up to this, either way, is tared. A larger one is no drift.</summary>
    public required double MaxZeroMpa { get; init; }

    /// <summary>A ram that travels this far without a change of force is clear of the specimen.</summary>
    public required double ClearMm { get; init; }

    /// <summary>How far from where it is expected a specimen may be met.</summary>
    public required double GapToleranceMm { get; init; }

    /// <summary>The most cycles from one sample to the next that the certified delay covers.</summary>
    public double SampleCycles { get; init; } = 1;

    /// <summary>How many more may pass with only a warning, if the delay margin bears them.</summary>
    public double ToleratedSampleCycles { get; init; } = 2;

    /// <summary>The share by which a ram in free air may be faster or slower than it is told.</summary>
    public required double GainTolerance { get; init; }

    /// <summary>The least compliance of machine and specimen together. 0 leaves the stiffness unchecked, as for a bar in which waves matter.</summary>
    public double LeastMmPerMpa { get; init; }

    /// <summary>Their compliance once the joints have seated. Null for a specimen that may flow.</summary>
    public double? MostMmPerMpa { get; init; }

    /// <summary>The seating and backlash that may still be taken up above <see cref="StiffnessFromMpa"/>.</summary>
    public double UnseatedMm { get; init; }

    /// <summary>The share by which they may be stiffer than <see cref="LeastMmPerMpa"/> says.</summary>
    public double StiffnessTolerance { get; init; }

    /// <summary>The reading from which the stiffness is measured.</summary>
    public double StiffnessFromMpa { get; init; }

    /// <summary>The steepest rise of stress with travel that the gate believes. A steeper one is not the rams' doing.</summary>
    public required double SteepestMpaPerMm { get; init; }
}
