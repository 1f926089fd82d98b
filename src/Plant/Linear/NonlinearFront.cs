using Stressloop.Hal;

namespace Stressloop.Plant.Linear;

/// <summary>
/// The nonlinearities that a linear press cannot hold, put in front of it: from the command to the one that a linear drive would need for the same
/// motion. Gain, null, dead band and falling flow act on the velocity. Backlash and friction lose travel at each reversal, friction as much
/// as it takes to wind up the drive's spring. A position loop hides all but the gain.
/// </summary>
internal sealed class NonlinearFront(Drive drive, Nonlinearities nonlinearities, double periodS)
{
    private readonly double playMm =
        (nonlinearities.BacklashMm / 2) + (drive.Ram is { } ram ? nonlinearities.FrictionN / (1e3 * ram.DriveStiffnessKnMm) : 0);

    private readonly double[] slackMm = new double[2];

    /// <param name="commandMmS">What the controller sent.</param>
    /// <param name="forceN">The load now.</param>
    /// <param name="restingN">The load about which the press is linear, whose leakage it does not know of.</param>
    public Ends Pass(Ends commandMmS, double forceN, double restingN) =>
        new(Pass(0, commandMmS.Left, forceN, restingN), Pass(1, commandMmS.Right, forceN, restingN));

    private double Pass(int end, double commandMmS, double forceN, double restingN)
    {
        if (drive.PositionLoopPerS > 0)
            return drive.VelocityGain.At(end) * commandMmS;
        double flow = drive.VelocityGain.At(end) * DriveMotion.Beyond(commandMmS - drive.NullMmS.At(end), drive.DeadBandMmS.At(end));
        flow = drive.Directed(flow, end);
        flow = (flow * nonlinearities.FlowShare(flow, forceN)) - ((drive.Ram?.LeakageMmSPerKn ?? 0) * restingN / 1e3);
        double reachMm = slackMm[end] + (flow * periodS), movedMm = DriveMotion.Beyond(reachMm, playMm);
        slackMm[end] = reachMm - movedMm;
        return movedMm / periodS;
    }
}
