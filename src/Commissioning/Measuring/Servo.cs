using Stressloop.Commissioning.Manoeuvres;
using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Commissioning.Measuring;

/// <summary>
/// Moves the rams of a press that is not yet known. A weak position loop makes null, dead band and leakage harmless whatever the stiffness,
/// and a weaker loop around it holds a load. It also keeps the time, and the first reason for breaking off.
/// </summary>
internal sealed class Servo(TestStand stand)
{
    private const double PositionLoopShare = 0.16, RigidLoadLoopShare = 0.3, LoadLoopShare = 0.08, LostMm = 1;

    private readonly ScanMeter scans = new(stand.PeriodS);
    private Ends goalMm, behindMm;
    private bool isAnchored, isUnloading;

    public TestStand Stand => stand;

    /// <summary>Found in free air; until then the drive is taken at its word.</summary>
    public DriveCompensation Trim { get; set; } = new(Ends.Both(1), Ends.Zero, Ends.Zero);

    public Ends ZeroMpa { get; set; }

    /// <summary>How far each position sensor goes for one MPa where the machine is stiffest; null until that is measured.</summary>
    public double? MmPerMpa { get; set; }

    /// <summary>Why the measurement was broken off; null while all is well.</summary>
    public string? Obstacle { get; private set; }

    public RigReading Reading { get; private set; }

    /// <summary>The mean of the driven ends' tared readings.</summary>
    public double StressMpa { get; private set; }

    public double SmoothMpa { get; private set; }

    /// <summary>The periods since the cycle before: 1, or more after a stall.</summary>
    public int Periods { get; private set; }

    /// <summary>The velocity that was asked of the rams in the cycle before, as far as the gate let it through.</summary>
    public double AppliedMmS { get; private set; }

    public double ElapsedS => Periods * stand.PeriodS;

    /// <summary>The periods that the drives have been enabled for.</summary>
    public long TotalPeriods { get; private set; }

    /// <summary>Whether this cycle followed the last at once, and its exchange worked.</summary>
    public bool WasOnTime { get; private set; }

    /// <summary>Over all that this servo has run.</summary>
    public SampleTiming Timing => scans.Timing;

    /// <summary>The steps of the sample counter since the cycle before. They date a sample better than the cycle in which it happened to be read.</summary>
    public int Ticks => stand.HasOwnCounter ? scans.Ticks : Periods;

    /// <summary>The time of one such step, by the controller's clock.</summary>
    public double TickS => stand.HasOwnCounter ? scans.TickS : stand.PeriodS;

    private double PositionLoopPerS => PositionLoopShare / stand.SmoothingS;

    /// <summary>Has these manoeuvres run. The drives have been disabled since the last, so the rams carry on from where they are found.</summary>
    /// <exception cref="MeasurementException">They met an obstacle.</exception>
    public void Run(Action<IManoeuvre[]> run, params IManoeuvre[] manoeuvres)
    {
        isAnchored = false;
        run(manoeuvres);
        if (Obstacle is not null)
            throw new MeasurementException(Obstacle);
    }

    /// <summary>Takes in one cycle, and returns whether the measurement may go on.</summary>
    public bool Observe(in JogStep step)
    {
        Reading = step.Reading;
        StressMpa = stand.Mean(Reading.StressMpa - ZeroMpa);
        AppliedMmS = stand.Mean(Trim.Velocity(step.AppliedMmS));
        scans.Observe(step, follows: isAnchored);
        Periods = isAnchored ? PeriodsSinceLast(step) : 1;
        (TotalPeriods, WasOnTime) = (TotalPeriods + Periods, step.IsOnTime);
        if (!isAnchored)
            (goalMm, SmoothMpa, isAnchored) = (Reading.PositionMm + behindMm, StressMpa, true);

        double share = ElapsedS / (stand.SmoothingS + ElapsedS);
        SmoothMpa += share * (StressMpa - SmoothMpa);
        behindMm += share * ((goalMm - Reading.PositionMm).Only(stand.Driven) - behindMm);
        if (SmoothMpa > stand.CeilingMpa && !isUnloading)
            GiveUp("the load rose well past the highest that was asked for. The dummy may be stiffer than [specimen] says, a signal reversed, or "
                + "the null far out");
        return Obstacle is null;
    }

    /// <summary>Ends the manoeuvre, and all that follow it.</summary>
    public Ends? GiveUp(string obstacle)
    {
        Obstacle ??= obstacle;
        return null;
    }

    /// <summary>Lets the rams move again after an obstacle, even from above the ceiling. They must only back off from here on.</summary>
    public void BeginToUnload() => (Obstacle, isUnloading) = (null, true);

    /// <summary>Makes the rams' present place their goal, after they were moved without this servo.</summary>
    public void Release() => (goalMm, behindMm) = (Reading.PositionMm, Ends.Zero);

    /// <summary>The command that moves the rams' goal at this velocity, with an excitation on top that the goal does not follow.</summary>
    public Ends Move(Ends velocityMmS, double excitationMmS = 0)
    {
        if (Math.Max(Math.Abs(behindMm.Left), Math.Abs(behindMm.Right)) > LostMm + (stand.FastestMmS * stand.SmoothingS))
            GiveUp("the position does not follow the commands. Check its direction and scale with `stressloop calibrate`");
        goalMm += ElapsedS * velocityMmS;
        return Trim.Command(velocityMmS + (PositionLoopPerS * behindMm) + Ends.Both(excitationMmS));
    }

    /// <summary>The velocity that brings the load to this value, and is never too fast to touch with.</summary>
    public double Toward(double loadMpa)
    {
        double mmPerMpa = Math.Max(RigidLoadLoopShare * stand.RigidMmPerMpa, LoadLoopShare * (MmPerMpa ?? 0));
        double most = stand.TouchMmS * Math.Max(1, (MmPerMpa ?? 0) / (4 * stand.RigidMmPerMpa));
        return Math.Clamp(mmPerMpa / stand.SmoothingS * (loadMpa - SmoothMpa), -most, most);
    }

    // The time is the controller's own, since a PLC's counter runs at another pace. Only a stall may have held up the rig as well, as it does
    // a simulated press on the same PC, and the counter shows that.
    private int PeriodsSinceLast(in JogStep step) => step is { Periods: > 1, Regular: true } && stand.HasOwnCounter
        ? (int)Math.Clamp(Math.Round(scans.Ticks * scans.TickS / stand.PeriodS), 1, step.Periods)
        : step.Periods;
}

/// <summary>A manoeuvre that runs on the servo, and ends as soon as that has met an obstacle.</summary>
internal abstract class ServoMove(Servo servo) : IManoeuvre
{
    protected Servo Servo => servo;

    protected TestStand Stand => servo.Stand;

    /// <summary>The press's time since this manoeuvre began.</summary>
    protected double TimeS { get; private set; }

    /// <summary>Whether this is the first cycle of the manoeuvre.</summary>
    protected bool IsFirst { get; private set; } = true;

    public Ends? Next(in JogStep step)
    {
        if (!servo.Observe(step))
            return null;
        TimeS += servo.ElapsedS;
        var command = Step();
        IsFirst = false;
        return command;
    }

    /// <returns>The command; null when the manoeuvre is over.</returns>
    protected abstract Ends? Step();
}
