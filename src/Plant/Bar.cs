namespace Stressloop.Plant;

/// <summary>A stretch of the specimen with one cross-section and one elastic material.</summary>
public sealed record BarSegment(double LengthMm, double AreaMm2, double ModulusMpa, double DensityKgM3)
{
    /// <summary>c = √(E/ρ).</summary>
    public double WaveSpeedMmS => 1e3 * Math.Sqrt(ModulusMpa * 1e6 / DensityKgM3);

    /// <summary>Z = √(Eρ), in MPa per mm/s.</summary>
    public double Impedance => ModulusMpa / WaveSpeedMmS;
}

/// <summary>
/// The specimen's geometry and elasticity, from left to right. Velocity and force are continuous at a step. Every stress that the rig reads
/// or aims at is force over <see cref="AreaMm2"/>, the area of the first segment, so that both ends agree at rest.
/// </summary>
public sealed record Bar(IReadOnlyList<BarSegment> Segments)
{
    public Bar(double lengthMm, double areaMm2, double modulusMpa, double densityKgM3)
        : this([new BarSegment(lengthMm, areaMm2, modulusMpa, densityKgM3)])
    {
    }

    public double LengthMm => Segments.Sum(segment => segment.LengthMm);

    public double AreaMm2 => Segments[0].AreaMm2;

    /// <summary>The time that a wave takes from end to end.</summary>
    public double TransitS => Segments.Sum(segment => segment.LengthMm / segment.WaveSpeedMmS);

    /// <summary>The elastic change of length for one MPa of reading.</summary>
    public double ComplianceMmPerMpa => Segments.Sum(segment => segment.LengthMm * AreaMm2 / (segment.ModulusMpa * segment.AreaMm2));

    /// <summary>The same bar with every segment's modulus multiplied by <paramref name="factor"/>.</summary>
    public Bar Stiffened(double factor) => new([.. Segments.Select(segment => segment with { ModulusMpa = segment.ModulusMpa * factor })]);

    /// <summary>Z at end 0 (left) or 1 (right), in MPa of reading per mm/s.</summary>
    public double ImpedanceAt(int end)
    {
        var segment = end == 0 ? Segments[0] : Segments[^1];
        return segment.Impedance * segment.AreaMm2 / AreaMm2;
    }

    /// <summary>k = (1 − κ) / ((1 + κ) Z), in mm/s per MPa.</summary>
    public double GainOf(int end, double kappa) => (1 - kappa) / ((1 + kappa) * ImpedanceAt(end));

    /// <summary>The reflection κ that an ideal end with this gain has.</summary>
    public double KappaOf(int end, double gain) => (1 - (gain * ImpedanceAt(end))) / (1 + (gain * ImpedanceAt(end)));
}
