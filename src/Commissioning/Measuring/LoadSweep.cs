using Stressloop.Hal;

namespace Stressloop.Commissioning.Measuring;

/// <summary>
/// Loads the dummy to the top and unloads it, twice, and keeps stress and position. The first way up feels its way; it shows how much
/// travel the others have to spread over their time.
/// </summary>
internal sealed class LoadSweep(Servo servo, double lowMpa) : ServoMove(servo)
{
    private const int Ways = 4, MostSamples = 400_000;
    private const double WayS = 2.5, LongestS = 100, AimShare = 1.06, TurnShare = 0.99;

    private readonly (double StressMpa, double PositionMm, bool Rising)[] samples =
        new (double, double, bool)[Math.Min(MostSamples, servo.Stand.Cycles(LongestS) + 2)];

    private int count, way;
    private double startMm, speedMmS = servo.Stand.TouchMmS;

    /// <summary>Stress, and the mean position of the rams.</summary>
    public ReadOnlySpan<(double StressMpa, double PositionMm, bool Rising)> Samples => samples.AsSpan(0, count);

    protected override Ends? Step()
    {
        double position = Stand.Mean(Servo.Reading.PositionMm);
        startMm = IsFirst ? position : startMm;
        bool rising = way % 2 == 0;
        if (count == samples.Length)
            return Servo.GiveUp("the load does not rise with the ram's travel as an elastic dummy's would. It may be yielding");
        samples[count++] = (Servo.StressMpa, position, rising);

        if (rising ? Servo.SmoothMpa >= TurnShare * Stand.TopMpa : Servo.SmoothMpa <= lowMpa)
        {
            if (++way == Ways)
                return null;
            if (way == 1)
                speedMmS = Math.Min(2 * Stand.TouchMmS, Math.Max(position - startMm, Stand.TopMpa * Stand.RigidMmPerMpa) / WayS);

            // On soft oil the rams' goal runs well ahead of them, and would carry them on past the top.
            if (rising)
                Servo.Release();
            rising = !rising;
        }

        // Toward the top the ram slows down, by the dummy's stiffness and not below a crawl, since a soft machine would never arrive.
        double upMmS = Math.Clamp(Servo.Toward(AimShare * Stand.TopMpa), speedMmS / 4, speedMmS);
        return Servo.Move(Ends.Both(rising ? upMmS : -speedMmS));
    }
}
