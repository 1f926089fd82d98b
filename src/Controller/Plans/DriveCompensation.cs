using Stressloop.Hal;

namespace Stressloop.Controller.Plans;

/// <summary>
/// Turns the velocity that a ram should have into the command that gives it, for a drive whose
/// velocity = scale · (command − null, less the dead band).
/// </summary>
/// <param name="Scale">Real over commanded velocity, when loading.</param>
/// <param name="NullMmS">The command at which the ram stands still.</param>
/// <param name="DeadBandMmS">How far from the null, either way, the command must be before the ram moves.</param>
public sealed record DriveCompensation(Ends Scale, Ends NullMmS, Ends DeadBandMmS)
{
    /// <summary>Jumping all of a dead band that has shrunk since it was measured would make the ram chatter.</summary>
    public const double DeadBandShare = 0.8;

    /// <summary>The same when backing off, as on a differential cylinder; null if it does not differ.</summary>
    public Ends? ReturnScale { get; init; }

    /// <summary>The command for this velocity.</summary>
    public Ends Command(Ends velocityMmS) => new(Command(velocityMmS.Left, 0), Command(velocityMmS.Right, 1));

    /// <summary>The inverse of <see cref="Command(Ends)"/>.</summary>
    public Ends Velocity(Ends commandMmS) => new(Velocity(commandMmS.Left, 0), Velocity(commandMmS.Right, 1));

    private double Command(double velocity, int end)
    {
        double jump = velocity == 0 ? 0 : Math.CopySign(DeadBandShare * DeadBandMmS.At(end), velocity);
        return (velocity / ScaleOf(velocity, end)) + NullMmS.At(end) + jump;
    }

    private double Velocity(double command, int end)
    {
        double fromNull = command - NullMmS.At(end);
        double beyond = Math.Max(0, Math.Abs(fromNull) - (DeadBandShare * DeadBandMmS.At(end)));
        return ScaleOf(fromNull, end) * Math.CopySign(beyond, fromNull);
    }

    private double ScaleOf(double direction, int end) => (double.IsNegative(direction) ? ReturnScale ?? Scale : Scale).At(end);
}
