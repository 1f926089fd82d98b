namespace Stressloop.Controller.Law;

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

    internal bool HasOutlineOf(RecipePlan other)
    {
        bool same = Steps.Length == other.Steps.Length && Specimen == other.Specimen && TrueStress == other.TrueStress;
        for (int i = 0; same && i < Steps.Length; i++)
            same = Steps[i].Outline == other.Steps[i].Outline;
        return same;
    }
}

/// <summary>The specimen as the law works with it: it keeps its volume and its shape, without barrelling or necking.</summary>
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

    /// <summary>The elastic compliance of frames and specimen together, in mm per MPa of reading.</summary>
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
    Speed,
    Move,
    Wait,
    Cycles,
    Soak,
}

/// <summary>One step. It controls the stress if it has a <see cref="StressMpa"/>, and the velocity otherwise.</summary>
public sealed record RecipeStep(StepKind Kind, StepEnd Until)
{
    /// <summary>The stress to follow, by the time since the step began.</summary>
    public Polyline? StressMpa { get; init; }

    /// <summary>
    /// The time in which the setpoint goes from where the step found it onto <see cref="StressMpa"/>. A ramp is only this.
    /// A move, or cycles in position or strain, let the rams come to rest for this long, and count from there.
    /// </summary>
    public double BlendS { get; init; }

    /// <summary>If given, the blend takes as long as it needs at this rate instead.</summary>
    public double? BlendMpaS { get; init; }

    public double VelocityMmS { get; init; }

    public double StrainRatePerS { get; init; }

    /// <summary>Its number in the config, which a repeat gives to several steps. 0 if the plan does not say.</summary>
    public int Number { get; init; }

    /// <summary>Whether its stresses are readings, that is forces, even in a recipe of true stress.</summary>
    public bool InForce { get; init; }

    /// <summary>Where a move ends. Null for one that goes <see cref="ByMm"/> instead.</summary>
    public double? ToMm { get; init; }

    public double ByMm { get; init; }

    /// <summary>With which a move gathers speed and brakes.</summary>
    public double AccelerationMmS2 { get; init; }

    /// <summary>Cycles in stress also have a <see cref="StressMpa"/>, as every step that controls the stress has.</summary>
    public Waveform? Wave { get; init; }

    /// <summary>Whether a move, wait or soak comes before a touch or after a retraction.</summary>
    public bool IsClear { get; init; }

    /// <summary>The specimen's temperature, or the one that a soak brings it to. Null with the heating off.</summary>
    public double? TemperatureC { get; init; }

    /// <summary>How fast a soak moves the furnace's setpoint. Null for a jump.</summary>
    public double? HeatingKS { get; init; }

    /// <summary>How long a soak may be outside the band once the setpoint has arrived.</summary>
    public double? MaxWaitS { get; init; }

    /// <summary>
    /// Whether it begins with an empty integrator. Without a feed-forward, that holds the whole speed of the step before, and would keep it up.
    /// </summary>
    public bool ForgetsFlow { get; init; }

    /// <summary>
    /// How far a touch may search. Beyond that the specimen is missing, or the load cell is dead and the ram is crushing it.
    /// </summary>
    public double? MaxTravelMm { get; init; }

    internal (StepKind, bool, ControlMode?) Outline => (Kind, InForce, Wave?.Of);

    /// <summary>Whether the rams are clear of the specimen, so that their travel does not form it.</summary>
    public bool IsFreeTravel() => IsClear || Kind is StepKind.Approach or StepKind.Touch or StepKind.Retract;

    /// <summary>Whether it is under <see cref="LawPlan.StrainLoop"/>.</summary>
    public bool ControlsStrain() => Kind == StepKind.StrainRate || Wave?.Of == ControlMode.Strain;

    /// <summary>Whether it is under <see cref="LawPlan.PositionLoop"/>.</summary>
    public bool ControlsPosition() => Kind is StepKind.Speed or StepKind.Move or StepKind.Wait or StepKind.Soak || Wave?.Of == ControlMode.Position;

    /// <summary>Whether the rams may leave the specimen in good order.</summary>
    internal bool MayLetGo() => Kind is StepKind.Move or StepKind.Wait or StepKind.Soak || Wave is { Of: not ControlMode.Stress };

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

    /// <summary>h/h₀ over what it was when the step began.</summary>
    public double? StretchFactor { get; init; }
}
