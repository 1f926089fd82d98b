namespace Stressloop.Controller.Plans;

/// <summary>A stroke as the cycle runs it. Velocities and positions are sums over the driven rams, positive when loading.</summary>
/// <param name="Steps">Run in order; at least one.</param>
/// <param name="Specimen">What turns ram travel into the specimen's shape.</param>
/// <param name="TrueStress">Whether the steps' stresses are force over the present area, rather than over the initial one.</param>
/// <param name="ContactMpa">A reading above this means that the rams bear on the specimen.</param>
public sealed record RecipePlan(RecipeStep[] Steps, Workpiece Specimen, bool TrueStress, double ContactMpa)
{
    /// <summary>
    /// The compliance of joints and faces in mm, by the reading, on top of <see cref="Workpiece.FrameMmPerMpa"/>. Null for a linear frame.
    /// </summary>
    public Polyline? SeatingMm { get; init; }

    /// <summary>The position at which a new specimen is met. Null if the recipe does not say.</summary>
    public double? GapMm { get; init; }

    /// <summary>What a step must allow for, to stop at its end. The default is rams that stop at once.</summary>
    public Stopping Stopping { get; init; } = new(0, 0, 0);

    /// <summary>How far frames, joints and a specimen of this stretch deflect under a reading.</summary>
    public double DeflectionMm(double loadMpa, double stretch) => (Specimen.Compliance(stretch) * loadMpa) + (SeatingMm?.At(loadMpa) ?? 0);

    /// <summary>Where the rams would be if this load were taken off.</summary>
    internal double UnloadedMm(LoadPoint at, double stretch) => at.PositionMm - DeflectionMm(at.LoadMpa, stretch);

    internal bool HasOutlineOf(RecipePlan other)
    {
        bool same = Steps.Length == other.Steps.Length && Specimen == other.Specimen && TrueStress == other.TrueStress;
        for (int i = 0; same && i < Steps.Length; i++)
            same = Steps[i].Outline == other.Steps[i].Outline;
        return same;
    }
}

/// <summary>Why rams go on after they have been told to stop.</summary>
/// <param name="LagS">How long they trail a command.</param>
/// <param name="SecondsPerMmS">How long the acceleration limit takes to brake them, for each mm/s of their speed together.</param>
/// <param name="RelaxingMmPerMpa">The part of the machine's deflection that goes on forming the metal as its stress relaxes.</param>
public sealed record Stopping(double LagS, double SecondsPerMmS, double RelaxingMmPerMpa);

/// <summary>The rams' position, and the reading there.</summary>
public readonly record struct LoadPoint(double PositionMm, double LoadMpa);

/// <summary>The specimen as the law works with it: it keeps its volume and its shape, without barrelling or necking.</summary>
/// <param name="LengthMm">The initial length, h₀.</param>
/// <param name="Tension">Whether loading lengthens it.</param>
/// <param name="FrameMmPerMpa">How far the frames of both ends give, per MPa of reading.</param>
/// <param name="ElasticMmPerMpa">How far the unformed specimen gives, h₀/E.</param>
public sealed record Workpiece(double LengthMm, bool Tension, double FrameMmPerMpa, double ElasticMmPerMpa)
{
    /// <summary>A stretch of e⁻³ is beyond any flow curve. The floor keeps a wrong position from asking for an endless force.</summary>
    private const double LeastStretch = 0.05;

    /// <summary>h/h₀ after a plastic change of length. It is also the true stress over the reading.</summary>
    public double Stretch(double formedMm) => Math.Max(LeastStretch, 1 + ((Tension ? formedMm : -formedMm) / LengthMm));

    /// <summary>The true plastic strain, positive in the direction of loading.</summary>
    public double Strain(double formedMm) => Math.Log(Tension ? Stretch(formedMm) : 1 / Stretch(formedMm));

    /// <summary>The inverse of <see cref="Strain"/>.</summary>
    public double FormedMm(double strain) => LengthMm * (Tension ? Math.Exp(strain) - 1 : 1 - Math.Exp(-strain));

    /// <summary>The elastic compliance of frames and specimen together, in mm per MPa of reading.</summary>
    public double Compliance(double stretch) => FrameMmPerMpa + (ElasticMmPerMpa * stretch * stretch);
}
