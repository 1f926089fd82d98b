using Stressloop.Hal;

namespace Stressloop.Commissioning.Measuring;

/// <summary>The mean period of one excitation. Readings are kept as their change from one sample to the next, which no drift enters.</summary>
/// <param name="LoadMpa">Null in free air.</param>
/// <param name="IsStrong">Whether it was as strong as the limits allow.</param>
/// <param name="Bins">The lines of the multisine.</param>
/// <param name="CommandMmS">The velocity asked of each ram.</param>
/// <param name="StressStepMpa">The mean of the driven ends.</param>
/// <param name="PositionStepMm">The mean of the driven ends.</param>
/// <param name="ApartStepMm">Half the left ram's position less the right one's; 0 with one ram.</param>
internal sealed record ExcitationRecord(
    double? LoadMpa, bool IsStrong, int[] Bins, double[] CommandMmS, double[] StressStepMpa, double[] PositionStepMm, double[] ApartStepMm)
{
    /// <summary>The steady velocity beneath the excitation, one way and the other by turns.</summary>
    public double GlideMmS { get; init; }
}

/// <summary>
/// Plays a multisine about a load, or in free air. It begins at a share of its strength, and grows period by period until the load swings
/// as far as it may. One period then lets the press settle, and the rest are averaged; under load, one with a stall is played again.
/// A swing that goes too far halves it at once.
/// </summary>
/// <param name="servo">The rams.</param>
/// <param name="wave">The excitation at full strength.</param>
/// <param name="station">The load, and how far it may swing either way; null in free air.</param>
/// <param name="firstShare">The strength to begin with.</param>
/// <param name="periods">How many to average.</param>
internal sealed class Excitation(Servo servo, Multisine wave, (double LoadMpa, double SwingMpa)? station, double firstShare, int periods)
    : ServoMove(servo)
{
    private const int MostTrialPeriods = 10, MostRepeats = 6;
    private const double MostGrowth = 3, WorthGrowing = 1.35, AimShare = 0.85, TooFarShare = 1.4, StrayShare = 0.04, FreeAirShare = 0.15;
    private const double CatchUpShare = 0.2, MostLostShare = 0.25, TurnShare = 0.02;

    private readonly int length = wave.VelocityMmS.Length;
    private readonly bool isInStep = !servo.Timing.Beats();
    private readonly Sums[] sums = new Sums[wave.VelocityMmS.Length], period = new Sums[wave.VelocityMmS.Length];
    private double share = firstShare, lowestMpa = double.MaxValue, highestMpa = double.MinValue, excitationMmS, owedMm, centreMpa;
    private int phase, played, trials, repeats, recorded = -1;
    private bool wasCut, hasStalled;
    private RigReading last;

    /// <summary>In free air: a steady velocity beneath the excitation, forward in the first period, back in the next, and so on.</summary>
    public double GlideMmS { get; init; }

    /// <exception cref="MeasurementException">Too much of it was lost to stalls.</exception>
    public ExcitationRecord Record(bool isStrong)
    {
        double lost = 1 - ((double)sums.Sum(sum => sum.Readings) / sums.Sum(sum => sum.Commands));
        if (lost > MostLostShare)
            throw new MeasurementException($"{lost:P0} of the samples were lost to missed cycles. Qualify this PC with `stressloop latency`");
        double[] Mean(Func<Sums, double> value) => [.. sums.Select(sum => value(sum) / Math.Max(1, sum.Readings))];
        return new ExcitationRecord(
            station?.LoadMpa, isStrong, wave.Bins, [.. sums.Select(sum => sum.Command / Math.Max(1, sum.Commands))],
            Mean(sum => sum.Stress), Mean(sum => sum.Position), Mean(sum => sum.Apart))
        {
            GlideMmS = GlideMmS,
        };
    }

    protected override Ends? Step()
    {
        for (int passed = 0; !IsFirst && passed < Servo.Periods; passed++)
        {
            // During a stall the drive kept its velocity, and that travel has to be made good.
            owedMm += passed > 0 ? Stand.PeriodS * ((share * wave.VelocityMmS[phase]) - excitationMmS) : 0;
            if (recorded >= 0)
                Note(isWhole: Servo.Periods == 1);
            if (++phase == length && !NextPeriod())
                return null;
        }

        last = Servo.Reading;
        if (!Guard())
            return null;
        double caughtUpMm = CatchUpShare * owedMm;
        (owedMm, excitationMmS) = (owedMm - caughtUpMm, (share * wave.VelocityMmS[phase]) + (caughtUpMm / Stand.PeriodS));
        return Servo.Move(Ends.Both(station is { } held ? Servo.Toward(held.LoadMpa) : Glide()), excitationMmS);
    }

    // The turn is gentle, and alike both ways, so that it drops out of the mean of an even number of periods.
    private double Glide() =>
        (played % 2 == 0 ? GlideMmS : -GlideMmS) * Math.Min(1, Math.Min(phase + 0.5, length - phase - 0.5) / (TurnShare * length));

    private void Note(bool isWhole)
    {
        ref var sum = ref period[phase];
        hasStalled |= !Servo.WasOnTime || (isInStep && Servo.Ticks != 1);
        (sum.Command, sum.Commands) = (sum.Command + Servo.AppliedMmS, sum.Commands + 1);
        if (!isWhole)
            return;
        var moved = Servo.Reading.PositionMm - last.PositionMm;
        sum.Stress += Stand.Mean(Servo.Reading.StressMpa - last.StressMpa);
        sum.Position += Stand.Mean(moved) - (Glide() * Stand.PeriodS);
        sum.Apart += Stand.Driven == DrivenEnds.Both ? (moved.Left - moved.Right) / 2 : 0;
        sum.Readings++;
    }

    private bool Guard()
    {
        if (station is not { } held)
        {
            if (Servo.SmoothMpa > FreeAirShare * Stand.TopMpa)
                Servo.GiveUp("the ram met something in what should be free air");
            return Servo.Obstacle is null;
        }

        (lowestMpa, highestMpa) = (Math.Min(lowestMpa, Servo.StressMpa), Math.Max(highestMpa, Servo.StressMpa));

        // A specimen that creeps does not stay quite where it is held, and a weaker excitation would not mend that.
        centreMpa = IsFirst ? Servo.SmoothMpa : centreMpa + ((Servo.StressMpa - centreMpa) * 2 / length);
        double allowedMpa = (TooFarShare * held.SwingMpa) + (StrayShare * Stand.TopMpa);
        if (Math.Abs(Servo.SmoothMpa - held.LoadMpa) > Math.Max(2 * allowedMpa, 0.3 * held.LoadMpa))
            Servo.GiveUp("the load strayed far from where it was held");
        if (!wasCut && (Math.Abs(Servo.StressMpa - centreMpa) > allowedMpa || Servo.StressMpa > (Stand.TopMpa + Stand.CeilingMpa) / 2))
            (share, wasCut, recorded) = (share / 2, true, -1);
        return Servo.Obstacle is null;
    }

    private bool NextPeriod()
    {
        double growth = station is { } held ? Math.Min(MostGrowth, AimShare * 2 * held.SwingMpa / (highestMpa - lowestMpa)) : MostGrowth;
        growth = Math.Min(growth, 1 / share);
        (phase, played, lowestMpa, highestMpa) = (0, played + 1, double.MaxValue, double.MinValue);
        if (recorded >= 0)
            return KeepPeriod() < periods;

        // Late trials only settle, so that a press which is stiffer for small motions cannot keep this hunting.
        bool grows = !wasCut && growth > WorthGrowing && trials < MostTrialPeriods / 2;
        share *= grows ? growth : 1;
        if (!grows && !wasCut)
        {
            Array.Clear(sums);
            Array.Clear(period);
            (recorded, hasStalled) = (0, false);
        }

        wasCut = false;
        if (++trials > MostTrialPeriods)
            Servo.GiveUp("the load would not stay within its swing, however weak the excitation");
        return Servo.Obstacle is null;
    }

    // A stall, or a command that was lost or doubled, leaves a step in the load, which buries the lowest lines.
    // In free air there is no load, and the periods must stay in pairs.
    private int KeepPeriod()
    {
        bool isSpoilt = hasStalled && station is not null && repeats++ < MostRepeats;
        for (int at = 0; at < length && !isSpoilt; at++)
            sums[at].Add(period[at]);
        Array.Clear(period);
        hasStalled = false;
        return isSpoilt ? recorded : ++recorded;
    }

    private struct Sums
    {
        public double Command, Stress, Position, Apart;
        public int Commands, Readings;

        public void Add(in Sums more)
        {
            (Command, Stress, Position, Apart) = (Command + more.Command, Stress + more.Stress, Position + more.Position, Apart + more.Apart);
            (Commands, Readings) = (Commands + more.Commands, Readings + more.Readings);
        }
    }
}
