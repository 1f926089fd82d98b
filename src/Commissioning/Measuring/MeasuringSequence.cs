using Stressloop.Commissioning.Manoeuvres;
using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Commissioning.Measuring;

/// <summary>What has been measured so far. It is saved after each stage, so that a run that was interrupted can carry on.</summary>
internal sealed record Findings
{
    public DriveCompensation? Trim { get; init; }

    public Ends ZeroMpa { get; init; }

    public double NoiseMpa { get; init; }

    public ComplianceCurve? Compliance { get; init; }

    public IReadOnlyList<ExcitationRecord> Excitations { get; init; } = [];

    /// <summary>Of this run; null before its first stage.</summary>
    public SampleTiming? Timing { get; init; }

    /// <summary>How far the drive's scale may be off, as a share, by the scatter of its measurement.</summary>
    public double ScaleError { get; init; }

    /// <summary>How long the drives were enabled for it.</summary>
    public double PressTimeS { get; init; }
}

/// <summary>
/// Measures a press, stage by stage: directions, the drive in free air, the stiffness curve, and the response at several loads. The drives
/// are disabled between stages, while the next is sized. Directions and zero are checked afresh even when earlier findings are taken over.
/// </summary>
/// <param name="stand">The dummy and the limits.</param>
/// <param name="run">Enables the drives, runs these manoeuvres, and disables them.</param>
/// <param name="say">Told what comes next.</param>
/// <param name="keep">Given the findings after each stage.</param>
internal sealed class MeasuringSequence(TestStand stand, Action<IManoeuvre[]> run, Action<string> say, Action<Findings> keep)
{
    private const double ExcitationPeriodS = 1, MostNoiseShare = 0.03;
    private const double GlideShare = 0.55, LowShare = 0.012, SettledShare = 0.03;
    private const double ShortOfContactMm = 0.08, SearchMm = 1, ClearMm = 0.5, JustClearMm = 0.06;

    private readonly Servo servo = new(stand);
    private Findings found = new();
    private double earlierS;

    private Exciter Exciter => new(servo, Multisine.LengthFor(stand, ExcitationPeriodS));

    private double KnPerMpa => stand.Dummy.AreaMm2 / 1e3;

    /// <summary>Ends with the rams clear of the dummy, unless the controller trips or the operator interrupts.</summary>
    /// <exception cref="MeasurementException">The press did not behave.</exception>
    public Findings Run(Findings earlier)
    {
        (found, earlierS) = (earlier, earlier.PressTimeS);
        var room = new BackOff(servo);
        InFreeAir(room);
        var clearMm = room.ContactMm - Ends.Both(ClearMm);
        try
        {
            // Just clear, so that a run on the dummy can follow at once.
            clearMm = UnderLoad(room) - Ends.Both(JustClearMm);
        }
        catch (MeasurementException)
        {
            Unload(clearMm);
            throw;
        }

        Unload(clearMm);
        return Timed();
    }

    private void InFreeAir(BackOff room)
    {
        say("Backing off, and checking the directions and the sample rate");
        var stairs = new Staircase(servo, room);
        Stage(room, stairs);
        if (servo.Timing.IsTooSlowFor(stand.PeriodS))
        {
            throw new MeasurementException(
                $"a new sample comes only every {1e3 * servo.Timing.ScanS:0.##} ms. Make the rig sample faster, or write "
                + $"control.period_us = {servo.Timing.AdvisedPeriodUs()}");
        }

        say("In free air: the drive's scale, null and dead band; the load cell's zero and noise");
        (servo.Trim, double scaleError) = found.Trim is { } trim ? (trim, found.ScaleError) : stairs.Trim();
        var rest = new Rest(servo);
        Stage(new GoTo(servo, room.CentreMm), rest);
        if (rest.NoiseMpa > MostNoiseShare * stand.TopMpa)
        {
            throw new MeasurementException(
                $"the load cell's noise is {rest.NoiseMpa * KnPerMpa:G2} kN, too much beside {stand.TopMpa * KnPerMpa:G3} kN. "
                + "Check its screen and its earth, or measure up to a higher force");
        }

        if (rest.IsFrozen && !room.FeltTheDummy)
            throw new MeasurementException("the load cell has not changed at all, so it may be dead. Check it, and start with a light load on the dummy");

        servo.ZeroMpa = rest.MeanMpa;
        Keep(found with { Trim = servo.Trim, ScaleError = scaleError, ZeroMpa = rest.MeanMpa, NoiseMpa = rest.NoiseMpa });
        if (found.Excitations.Count > 0)
            return;
        say("In free air: the frequency response");
        double reachMm = GlideShare * room.ClearanceMm;
        Play(new GoTo(servo, room.CentreMm - Ends.Both(reachMm)), Exciter.Free(2 * reachMm, periods: 6), isStrong: true);
    }

    /// <returns>Where the rams just touch the dummy.</returns>
    private Ends UnderLoad(BackOff room)
    {
        double lowMpa = Math.Max(LowShare * stand.TopMpa, 2 * found.NoiseMpa);
        say(found.Compliance is null ? $"On the dummy: the stiffness up to {stand.TopMpa * KnPerMpa:G3} kN" : "Returning to the dummy");
        var approach = new GoTo(servo, room.ContactMm - Ends.Both(ShortOfContactMm));
        var touch = new Touch(servo, lowMpa, stand.Mean(room.StartMm) + SearchMm);
        var sweep = new LoadSweep(servo, lowMpa);
        Stage(found.Compliance is null ? [approach, touch, sweep] : [approach, touch]);
        var compliance = found.Compliance ?? ComplianceCurve.From(sweep.Samples, stand, lowMpa);
        Keep(found with { Compliance = compliance });
        servo.MmPerMpa = compliance.LeastFrom(stand.TopMpa / 2);

        foreach (var (loadMpa, swingMpa) in compliance.Stations().Reverse())
        {
            ExcitationRecord? Taken(bool strong) =>
                found.Excitations.FirstOrDefault(excitation => excitation.LoadMpa == loadMpa && excitation.IsStrong == strong);
            say($"On the dummy: the frequency response at {loadMpa * KnPerMpa:G3} kN, swinging by up to {swingMpa * KnPerMpa:G2} kN");
            LoadTo Load() => new(servo, loadMpa, SettledShare * stand.TopMpa);
            if (Taken(strong: false) is null)
                Play(Load(), Exciter.Weak(loadMpa, swingMpa, compliance.At(loadMpa)), isStrong: false);
            if (Taken(strong: true) is null)
                Play(Load(), Exciter.Strong(Taken(strong: false)!, swingMpa, periods: 4), isStrong: true);
        }

        return touch.FoundMm - Ends.Both(lowMpa * compliance.At(0));
    }

    private void Unload(Ends clearMm)
    {
        say("Unloading");
        servo.BeginToUnload();
        Stage(new GoTo(servo, clearMm));
    }

    private void Play(IManoeuvre before, Excitation excitation, bool isStrong)
    {
        Stage(before, excitation);
        Keep(found with { Excitations = [.. found.Excitations, excitation.Record(isStrong)] });
    }

    private void Stage(params IManoeuvre[] manoeuvres) => servo.Run(run, manoeuvres);

    private void Keep(Findings next)
    {
        found = next;
        keep(Timed());
    }

    private Findings Timed() => found with { Timing = servo.Timing, PressTimeS = earlierS + (servo.TotalPeriods * stand.PeriodS) };
}
