namespace Stressloop.Commissioning.Measuring;

/// <summary>Sizes the excitations about a load: a weak one from what is known of the stiffness, and a strong one from what that showed.</summary>
/// <param name="servo">The rams.</param>
/// <param name="length">The samples in a period.</param>
internal sealed class Exciter(Servo servo, int length)
{
    private const double WeakShare = 0.35, StrongStart = 0.45, StrongReserve = 1.3;

    /// <summary>Before a response is known, a resonance may make it this many times the static one.</summary>
    private const double Caution = 6;

    /// <summary>About how many times the velocity of the lowest line another may have, on a scan that beats and is as long as the period.</summary>
    private const double MostOverLowest = 2;

    /// <summary>
    /// A scan that drifts slowly loses or doubles a command only now and then, which the counter need not show. That matters beyond this period,
    /// since up to it the limit on acceleration keeps the high lines weak enough.
    /// </summary>
    private const double MostOverLowestInDrift = 4, DriftMattersS = 1.5e-3;

    private TestStand Stand => servo.Stand;

    /// <param name="loadMpa">The load.</param>
    /// <param name="swingMpa">How far a strong excitation may take it either way.</param>
    /// <param name="mmPerMpa">Each ram's travel for one MPa, or less.</param>
    public Excitation Weak(double loadMpa, double swingMpa, double mmPerMpa)
    {
        // A specimen that is long beside a wave meets the ram as a dashpot, not as a spring.
        double impedance = Math.Max(Stand.Dummy.ImpedanceAt(0), Stand.Dummy.ImpedanceAt(1)) * Stand.RigidMmPerMpa / mmPerMpa;
        var wave = Shaped((_, radS) => Math.Max(1 / (radS * mmPerMpa), impedance), swingMpa, strength: 0.5);
        return new Excitation(servo, wave, (loadMpa, WeakShare * swingMpa), 2 / Caution, periods: 2);
    }

    /// <summary>Friction and dead band hold a weak excitation back more than a strong one, so this too begins with care.</summary>
    public Excitation Strong(ExcitationRecord weak, double swingMpa, int periods)
    {
        var pilot = Spectrum.Of(weak, Stand.PeriodS);
        var wave = Shaped((line, _) => pilot.LargestStressNear(line), StrongReserve * swingMpa);
        return new Excitation(servo, wave, (weak.LoadMpa!.Value, swingMpa), StrongStart, periods);
    }

    /// <summary>
    /// In free air the rams travel one way for a whole period and back in the next, faster than the excitation. They then never stop, so
    /// friction and dead band are constant and the response is that of the linear drive alone.
    /// </summary>
    /// <param name="travelMm">How far they may go in a period.</param>
    /// <param name="periods">An even number.</param>
    public Excitation Free(double travelMm, int periods)
    {
        double glideMmS = Math.Min(Stand.FastestMmS / 2, travelMm / (length * Stand.PeriodS));
        var wave = Multisine.Shaped(Stand, length, (_, _) => 1, glideMmS);
        return new Excitation(servo, wave, null, 1, periods) { GlideMmS = glideMmS };
    }

    /// <summary>
    /// A scan that beats against the cycle copies a share of each line to other frequencies. A spring answers a slow velocity far more than
    /// a quick one, so copies of strong high lines would bury the low ones, where the loop works. The high lines are then kept weak.
    /// </summary>
    private Multisine Shaped(Func<int, double, double> response, double swingMpa, double strength = 1)
    {
        var timing = servo.Timing;
        double lowest = response(0, 2 * Math.PI * Multisine.BinsOf(length)[0] / (length * Stand.PeriodS));
        double most = timing.Beats() ? MostOverLowest * Stand.PeriodS / timing.ScanS
            : Stand.RunsFree && Stand.PeriodS > DriftMattersS ? MostOverLowestInDrift
            : double.PositiveInfinity;
        return Multisine.Shaped(Stand, length, response, swingMpa, strength, lowest / most);
    }
}
