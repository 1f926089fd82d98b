using Stressloop.Hal;

namespace Stressloop.Commissioning.Measuring;

/// <summary>
/// The first motion: takes the rams clear of the dummy, before their directions and their null are known. The command grows from nothing,
/// so that it overtakes a null quickly, while a reversed drive is found out before it has put on much load.
/// </summary>
internal sealed class BackOff(Servo servo) : ServoMove(servo)
{
    private const double WantedClearanceMm = 3, LeastClearanceMm = 0.4, SureMm = 0.05, WrongWayMm = 0.15, UnansweredMm = 2, LongestS = 30;
    private const double RiseShare = 0.2, FallShare = 0.015;

    /// <summary>The time in which the growing command would take a rigid machine to half the top load.</summary>
    private const double GrowthS = 0.016;

    private double startMpa, markMpa, commandedMm;

    public Ends StartMm { get; private set; }

    /// <summary>Where the rams last felt the dummy; their start, if they did not.</summary>
    public Ends ContactMm { get; private set; }

    /// <summary>Whether the load fell as they backed off.</summary>
    public bool FeltTheDummy => markMpa < startMpa;

    public double ClearanceMm { get; private set; }

    /// <summary>The middle of the free air in which the drive is measured.</summary>
    public Ends CentreMm => StartMm - Ends.Both(ClearanceMm);

    protected override Ends? Step()
    {
        var position = Servo.Reading.PositionMm;
        if (IsFirst)
        {
            (StartMm, ContactMm, startMpa, markMpa) = (position, position, Servo.StressMpa, Servo.StressMpa);
            double roomMm = Stand.Plan.Limits.StrokeMm + Math.Min(position.Only(Stand.Driven).Left, position.Only(Stand.Driven).Right);
            ClearanceMm = Math.Min(WantedClearanceMm, roomMm / 2);
        }

        if (Servo.SmoothMpa < markMpa - (FallShare * Stand.TopMpa))
            (ContactMm, markMpa) = (position, Servo.SmoothMpa);
        commandedMm -= Servo.AppliedMmS * Servo.ElapsedS;
        var moved = (position - StartMm).Only(Stand.Driven);
        if (Obstacle(moved) is { } obstacle)
            return Servo.GiveUp(obstacle);

        var command = new Ends(Velocity(moved.Left), Velocity(moved.Right)).Only(Stand.Driven);
        return command == Ends.Zero ? null : command;
    }

    private double Velocity(double movedMm)
    {
        double rigidMm = Stand.TopMpa * Stand.RigidMmPerMpa;
        double most = movedMm < -SureMm ? Math.Max(WantedClearanceMm, 2 * rigidMm / GrowthS) : 2 * rigidMm / GrowthS * (1 + TimeS);
        return movedMm <= -ClearanceMm ? 0 : -Math.Min(Math.Min(most, Stand.FastestMmS), (TimeS + Stand.PeriodS) * rigidMm / (GrowthS * GrowthS));
    }

    private string? Obstacle(Ends movedMm)
    {
        double Moved(int end) => Stand.Driven.HasRam(end) ? movedMm.At(end) : double.MinValue;
        bool forward = Math.Max(movedMm.Left, movedMm.Right) > 0, loaded = Servo.StressMpa > startMpa + (RiseShare * Stand.TopMpa);
        if (ClearanceMm < LeastClearanceMm)
            return "the stroke limit leaves no room to take the ram clear of the dummy. Set position zero near the dummy, or raise limits.stroke_mm";
        if (loaded && !forward && Stand.Mean(movedMm) < 0)
            return "the load rose while the position fell, so the load cell is reversed, or both drive and position are. Find out with "
                + "`stressloop calibrate --direction`";
        if (loaded)
            return "the load rose while the ram was told to back off, so the drive is reversed, or its null is far out. Negate the velocity's "
                + "scale, or trim the valve";
        if (Math.Max(movedMm.Left, movedMm.Right) > WrongWayMm)
            return "the position rose while the ram was told to back off, so the drive or the position sensor is reversed. Find out with "
                + "`stressloop calibrate --direction`";
        if (Servo.StressMpa < Math.Min(0, startMpa) - (RiseShare * Stand.TopMpa))
            return "the load went negative as the ram backed off, so the dummy is held at both ends. Mount it so that the ram can come clear";
        return TimeS > LongestS || (commandedMm > UnansweredMm && Math.Max(Moved(0), Moved(1)) > -SureMm)
            ? "the position did not follow as the ram was told to back off. Check that the drive is powered, and the position sensor wired"
            : null;
    }
}
