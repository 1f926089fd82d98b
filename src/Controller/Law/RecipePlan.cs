namespace Stressloop.Controller.Law;

/// <summary>A stroke as the cycle runs it. Velocities and positions are sums over the driven rams, positive when loading.</summary>
/// <param name="Steps">Run in order; at least one.</param>
/// <param name="Specimen">What turns ram travel into the specimen's shape.</param>
/// <param name="TrueStress">Whether the steps' stresses are force over the present area, rather than over the initial one.</param>
/// <param name="ContactMpa">A reading above this means that the rams bear on the specimen.</param>
public sealed record RecipePlan(RecipeStep[] Steps, Workpiece Specimen, bool TrueStress, double ContactMpa)
{
    /// <summary>
    /// The give of joints and faces in mm, by the reading, on top of <see cref="Workpiece.FrameMmPerMpa"/>. Null for a linear frame.
    /// </summary>
    public Curve? SeatingMm { get; init; }

    /// <summary>The position at which a new specimen is met. Null if the recipe does not say.</summary>
    public double? GapMm { get; init; }

    internal bool HasOutlineOf(RecipePlan other)
    {
        bool same = Steps.Length == other.Steps.Length && Specimen == other.Specimen && TrueStress == other.TrueStress;
        for (int i = 0; same && i < Steps.Length; i++)
            same = Steps[i].Kind == other.Steps[i].Kind;
        return same;
    }
}

/// <summary>The specimen as the law reckons with it: it keeps its volume and its shape, without barrelling or necking.</summary>
/// <param name="LengthMm">The initial length, h₀.</param>
/// <param name="Tension">Whether loading lengthens it.</param>
/// <param name="FrameMmPerMpa">How far the frames of both ends give, per MPa of reading.</param>
/// <param name="ElasticMmPerMpa">How far the unformed specimen gives, h₀/E.</param>
public readonly record struct Workpiece(double LengthMm, bool Tension, double FrameMmPerMpa, double ElasticMmPerMpa)
{
    /// <summary>A stretch of e⁻³ is beyond any flow curve. The floor keeps a wrong position from asking for an endless force.</summary>
    private const double LeastStretch = 0.05;

    /// <summary>h/h₀ after a plastic change of length. It is also the true stress over the reading.</summary>
    public double Stretch(double formedMm) => Math.Max(LeastStretch, 1 + ((Tension ? formedMm : -formedMm) / LengthMm));

    /// <summary>The true plastic strain, positive in the direction of loading.</summary>
    public double Strain(double formedMm) => Math.Log(Tension ? Stretch(formedMm) : 1 / Stretch(formedMm));

    /// <summary>The inverse of <see cref="Strain"/>.</summary>
    public double FormedMm(double strain) => LengthMm * (Tension ? Math.Exp(strain) - 1 : 1 - Math.Exp(-strain));

    /// <summary>The elastic give of frames and specimen together, in mm per MPa of reading.</summary>
    public double Compliance(double stretch) => FrameMmPerMpa + (ElasticMmPerMpa * stretch * stretch);
}

public enum StepKind
{
    Approach,
    Touch,
    Ramp,
    Hold,
    Profile,
    StrainRate,
    Unload,
    Retract,
}

/// <summary>One step. It controls the stress if it has a <see cref="StressMpa"/>, and the velocity otherwise.</summary>
public sealed record RecipeStep(StepKind Kind, StepEnd Until)
{
    /// <summary>The stress to follow, by the time since the step began.</summary>
    public Curve? StressMpa { get; init; }

    /// <summary>
    /// The time in which the setpoint goes from where the step found it onto <see cref="StressMpa"/>. A ramp is only this.
    /// </summary>
    public double BlendS { get; init; }

    /// <summary>If given, the blend takes as long as it needs at this rate instead.</summary>
    public double? BlendMpaS { get; init; }

    public double VelocityMmS { get; init; }

    public double StrainRatePerS { get; init; }

    /// <summary>
    /// Whether it begins with an empty integrator. Without a feed-forward, that holds the whole speed of the step before, and would keep it up.
    /// </summary>
    public bool ForgetsFlow { get; init; }

    /// <summary>
    /// How far a touch may search. Beyond that the specimen is missing, or the load cell is dead and the ram is crushing it.
    /// </summary>
    public double? MaxTravelMm { get; init; }

    /// <summary>Whether the rams are clear of the specimen, so that their travel does not form it.</summary>
    public bool IsFreeTravel() => Kind is StepKind.Approach or StepKind.Touch or StepKind.Retract;

    /// <summary>Whether the rams are on their way to it.</summary>
    internal bool Searches() => Kind is StepKind.Approach or StepKind.Touch;
}

/// <summary>A step ends as soon as any one of these is reached.</summary>
/// <param name="TimeS">Time since the step began.</param>
/// <param name="FormedMm">Plastic change of the specimen's length.</param>
/// <param name="PositionMm">Ram position.</param>
/// <param name="DistanceMm">Travel since the step began, either way.</param>
/// <param name="StressMpa">Measured stress, in the recipe's measure.</param>
/// <param name="Contact">A reading that means contact.</param>
/// <param name="Blended">The end of the blend.</param>
public readonly record struct StepEnd(
    double? TimeS = null,
    double? FormedMm = null,
    double? PositionMm = null,
    double? DistanceMm = null,
    double? StressMpa = null,
    bool Contact = false,
    bool Blended = false)
{
    /// <summary>Ram position, on the way back.</summary>
    public double? BackToMm { get; init; }
}
