using Stressloop.Hal;

namespace Stressloop.Commissioning.Measuring;

/// <summary>Takes the rams to a position, slowing down toward it. It must not be one that loads the dummy further.</summary>
internal sealed class GoTo(Servo servo, Ends goalMm) : ServoMove(servo)
{
    private const double NearMm = 0.03, SpeedMmS = 3, LongestS = 30;

    protected override Ends? Step()
    {
        var left = (goalMm - Servo.Reading.PositionMm).Only(Stand.Driven);
        if (Math.Max(Math.Abs(left.Left), Math.Abs(left.Right)) < NearMm)
            return null;
        return TimeS > LongestS ? Servo.GiveUp("the ram did not arrive where it was sent") : Servo.Move(new Ends(Speed(left.Left), Speed(left.Right)));
    }

    private double Speed(double leftMm) =>
        Math.CopySign(Math.Min(Math.Min(SpeedMmS, Stand.FastestMmS), Math.Abs(leftMm) / (10 * Stand.SmoothingS)), leftMm);
}

/// <summary>Stands still, and takes the load cells' mean and noise.</summary>
internal sealed class Rest(Servo servo, double listenS = 1, double settleS = 0.3) : ServoMove(servo)
{
    private Ends sum, squares, first;
    private int count;

    public Ends MeanMpa => 1.0 / count * sum;

    /// <summary>Whether every reading was the very same.</summary>
    public bool IsFrozen { get; private set; } = true;

    /// <summary>The standard deviation of the noisier driven end.</summary>
    public double NoiseMpa
    {
        get
        {
            var variance = ((1.0 / count * squares) - new Ends(MeanMpa.Left * MeanMpa.Left, MeanMpa.Right * MeanMpa.Right)).Only(Stand.Driven);
            return Math.Sqrt(Math.Max(0, Math.Max(variance.Left, variance.Right)));
        }
    }

    protected override Ends? Step()
    {
        var stress = Servo.Reading.StressMpa;
        first = IsFirst ? stress : first;
        IsFrozen &= stress == first;
        if (TimeS > settleS)
            (sum, squares, count) = (sum + stress, squares + new Ends(stress.Left * stress.Left, stress.Right * stress.Right), count + 1);
        return TimeS > settleS + listenS && count > 1 ? null : Servo.Move(Ends.Zero);
    }
}

/// <summary>Creeps forward until the dummy carries a load.</summary>
/// <param name="servo">The rams.</param>
/// <param name="loadMpa">A load that noise cannot fake.</param>
/// <param name="furthestMm">The mean position at which the search ends.</param>
internal sealed class Touch(Servo servo, double loadMpa, double furthestMm) : ServoMove(servo)
{
    private const double LongestS = 180;

    public double SpeedMmS { get; init; } = servo.Stand.TouchMmS;

    /// <summary>Where the load was reached.</summary>
    public Ends FoundMm { get; private set; }

    protected override Ends? Step()
    {
        if (Servo.SmoothMpa < -loadMpa)
            return Servo.GiveUp("the load went negative as the ram pressed, so a signal is reversed. Find it with `stressloop calibrate --direction`");
        if (Stand.Mean(Servo.Reading.PositionMm) > furthestMm || TimeS > LongestS)
            return Servo.GiveUp("the load cell felt nothing where the specimen should be. Check the cell, or start with the ram resting on the specimen");
        FoundMm = Servo.Reading.PositionMm;
        return Servo.SmoothMpa > loadMpa ? null : Servo.Move(Ends.Both(SpeedMmS));
    }
}

/// <summary>Brings the load to a value, and waits until it stays there.</summary>
internal sealed class LoadTo(Servo servo, double loadMpa, double withinMpa) : ServoMove(servo)
{
    private const double LongestS = 60;

    // Friction and a hidden dead band can keep a load hunting about its value for ever.
    private const double HuntingSmoothings = 60;

    private double steadyS, sinceReachedS;

    /// <summary>When to be content with the load as it is.</summary>
    public double PatienceS { get; init; } = double.PositiveInfinity;

    protected override Ends? Step()
    {
        steadyS = Math.Abs(Servo.SmoothMpa - loadMpa) < withinMpa ? steadyS + Servo.ElapsedS : 0;
        sinceReachedS += steadyS > 0 || sinceReachedS > 0 ? Servo.ElapsedS : 0;
        if (TimeS > LongestS)
            return Servo.GiveUp("the load did not reach the value that was wanted");
        bool isThere = steadyS > 5 * Stand.SmoothingS || sinceReachedS > HuntingSmoothings * Stand.SmoothingS;
        return isThere || TimeS > PatienceS ? null : Servo.Move(Ends.Both(Servo.Toward(loadMpa)));
    }
}
