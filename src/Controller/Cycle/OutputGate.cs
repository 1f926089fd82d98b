using Stressloop.Hal;

namespace Stressloop.Controller.Cycle;

/// <summary>
/// Every command passes here, whoever asked for it. What comes out is finite and within the velocity limit. It differs from the last
/// command by no more than the acceleration limit allows, or else it is zero. It brakes ahead of a stress or stroke limit, never drives further
/// into one, and always lets a ram back away. The gate knows nothing of the law and remembers nothing.
/// </summary>
/// <param name="limits">What no command may exceed.</param>
/// <param name="periodS">The cycle time.</param>
/// <param name="reactionS">How long a ram goes on before it follows a new command.</param>
public sealed class OutputGate(Limits limits, double periodS, double reactionS)
{
    // Planning to brake more gently than allowed leaves room for jitter in the cycle.
    private const double BrakingShare = 0.8;

    // The last of the approach is a loop, which overshoots unless it is e times slower than its delay and four times slower than its lag.
    private const double ReactionsAhead = 4;

    /// <param name="wanted">The velocity asked for.</param>
    /// <param name="last">The command of the cycle before.</param>
    /// <param name="stress">The face stresses.</param>
    /// <param name="position">The ram positions.</param>
    /// <param name="elapsedS">The time since the last command.</param>
    /// <param name="allowed">The velocity to command.</param>
    /// <returns>False, with zero velocity, if any figure is not finite.</returns>
    public bool TryPass(Ends wanted, Ends last, Ends stress, Ends position, double elapsedS, out Ends allowed)
    {
        allowed = Ends.Zero;
        if (!(wanted.IsFinite() && last.IsFinite() && stress.IsFinite() && position.IsFinite() && double.IsFinite(elapsedS)))
            return false;

        // A drive sees the whole step at once, so a stall earns no larger step than one period does.
        double step = elapsedS > 0 ? limits.AccelerationMmS2 * Math.Min(elapsedS, periodS) : 0;
        var passed = new Ends(
            Pass(wanted.Left, last.Left, stress, position.Left, step), Pass(wanted.Right, last.Right, stress, position.Right, step));
        if (!passed.IsFinite())
            return false;
        allowed = passed;
        return true;
    }

    /// <summary>
    /// Slows a wanted velocity, before it is passed, to one from which the rams can still stop at the stress limit, if the stress rises by
    /// <paramref name="slopeMpaPerMm"/> with their travel. A velocity that is not finite stays so.
    /// </summary>
    public Ends BrakeForStress(Ends wanted, Ends stress, double slopeMpaPerMm)
    {
        if (!(slopeMpaPerMm > 0 && wanted.IsFinite()))
            return wanted;
        double aheadMm = (limits.StressMpa - Math.Max(stress.Left, stress.Right)) / slopeMpaPerMm;
        double backMm = (limits.StressMpa + Math.Min(stress.Left, stress.Right)) / slopeMpaPerMm;
        return new Ends(Brake(wanted.Left, backMm, aheadMm), Brake(wanted.Right, backMm, aheadMm));
    }

    private double Pass(double wanted, double last, Ends stress, double position, double step)
    {
        double velocity = Brake(wanted, limits.StrokeMm + position, limits.StrokeMm - position);
        velocity = Within(velocity, last - step, last + step);
        velocity = Within(velocity, -limits.VelocityMmS, limits.VelocityMmS);

        // Either ram loads both faces.
        bool clear = velocity > 0
            ? position < limits.StrokeMm && Math.Max(stress.Left, stress.Right) < limits.StressMpa
            : position > -limits.StrokeMm && Math.Min(stress.Left, stress.Right) > -limits.StressMpa;
        return clear ? velocity : 0;
    }

    /// <summary>Slows a velocity to one that can stop in the room that is left its way.</summary>
    private double Brake(double wanted, double backMm, double aheadMm) =>
        Math.CopySign(Math.Min(Math.Abs(wanted), SpeedToStopIn(double.IsNegative(wanted) ? backMm : aheadMm)), wanted);

    /// <summary>The v for which v t + v² / 2a is the distance, in a form that also holds for an infinite a.</summary>
    private double SpeedToStopIn(double distanceMm)
    {
        if (distanceMm <= 0)
            return 0;
        if (double.IsPositiveInfinity(distanceMm))
            return distanceMm;
        double t = ReactionsAhead * reactionS;
        return 2 * distanceMm / (t + Math.Sqrt((t * t) + (2 * distanceMm / (BrakingShare * limits.AccelerationMmS2))));
    }

    // Unlike a comparison, Min and Max pass a NaN on, so a limit that is not a number fails the last check and limits nothing silently.
    private static double Within(double value, double low, double high) => Math.Min(Math.Max(value, low), high);
}
