using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Monitors;

/// <summary>
/// Tells the specimen from noise, spikes and a wrong zero. It first listens with the rams at rest, for the level of the reading and its
/// noise. A level that stays while the rams travel is the zero. A reading that leaves the level and then rises further is contact; one that
/// leaves it and stays is a new zero. Stretches of travel count for the zero only once the next one has been free too, so that the foot of
/// the loading curve is never tared away.
/// </summary>
internal struct ContactSearch
{
    // One period of the mains.
    private const double ListenS = 0.02;
    private const int ListenSamples = 8;
    private const double NoisesToLeave = 1.5;
    private const double NoisesToSuspect = 5;
    private const double NoisesToShift = 3;
    private const double NoisesToRise = 2;
    private const double RiseOfContact = 0.25;

    // Backlash also keeps a force level, but not for so far.
    internal const double StretchesToBelieveAJump = 5;
    private const double MostSamplesRemembered = 200;

    private Ends levelMpa;
    private double levelSamples, listenedS, stretchFromMm;
    private bool bearsAlready;
    private Tally stretch, lastStretch, leaving;
    private double leavingFromMm, troughMpa;
    private Confirmation leaves, rises, falls;

    /// <summary>What the load cells read without load.</summary>
    public Ends ZeroMpa { get; set; }

    /// <summary>The standard deviation of the reading, hum included; 0 until it has been measured.</summary>
    public double NoiseMpa { get; private set; }

    public bool IsListening { get; private set; }

    /// <summary>The level at rest that no travel has yet shown to be the zero. It may be a load.</summary>
    public double UnprovenMpa { get; private set; }

    /// <summary>Whether the newest sample is too far from the level to be noise.</summary>
    public bool Suspects { get; private set; }

    /// <summary>Whether the reading has left the level for sure. <see cref="Onset"/> then says where.</summary>
    public bool HasLeft { get; private set; }

    public LoadPoint Onset { get; private set; }

    public bool HasFound { get; private set; }

    public bool IsZeroTooLarge { get; private set; }

    /// <summary>Begins the search for a new specimen.</summary>
    public void Begin() => this = new ContactSearch { ZeroMpa = ZeroMpa, IsListening = true };

    /// <summary>Begins the search for a specimen that has been met before, with the zero and the noise of then.</summary>
    /// <param name="positionMm">Where the rams are.</param>
    /// <param name="loaded">Whether the reading is too large to be anything but load, so that it need not rise.</param>
    public void Resume(double positionMm, bool loaded) => this = new ContactSearch
    {
        ZeroMpa = ZeroMpa,
        NoiseMpa = NoiseMpa,
        levelMpa = ZeroMpa,
        levelSamples = levelSamples,
        stretchFromMm = positionMm,
        bearsAlready = loaded,
    };

    public void Wait(double elapsedS) => listenedS += elapsedS;

    /// <summary>Takes a new sample, from which <see cref="ZeroMpa"/> has been subtracted.</summary>
    public void Observe(in RigReading sample, DrivenEnds driven, double contactMpa, MonitorSettings settings)
    {
        var rawMpa = sample.StressMpa + ZeroMpa;
        double positionMm = driven.Sum(sample.PositionMm), changeMpa = driven.Mean(rawMpa - levelMpa);
        if (IsListening)
        {
            Listen(rawMpa, positionMm, driven);
            return;
        }

        double leastMpa = Math.Max(contactMpa, NoisesToLeave * NoiseMpa);
        Suspects = Math.Abs(changeMpa) >= Math.Max(contactMpa, NoisesToSuspect * NoiseMpa);
        if (HasLeft && Math.Abs(changeMpa) < leastMpa / 2)
            BeginStretch(positionMm);

        if (HasLeft)
        {
            double loadMpa = driven.Mean(sample.StressMpa), marginMpa = Math.Max(RiseOfContact * contactMpa, NoisesToRise * NoiseMpa);
            HasFound = rises.Add(double.IsPositive(changeMpa) ? loadMpa - troughMpa - marginMpa : -1, NoiseMpa);

            // A hot metal that was met at speed relaxes, and at the speed of a touch it may never bear that load again.
            if (falls.Add(troughMpa - loadMpa - marginMpa, NoiseMpa))
                (troughMpa, falls) = (loadMpa, default);
            stretch.Add(rawMpa, driven);
            if (!HasFound && positionMm - stretchFromMm >= StretchesToBelieveAJump * settings.ClearMm)
                BelieveJump(positionMm, driven, settings);
        }
        else if (Leaves(rawMpa, positionMm, Math.Abs(changeMpa) - leastMpa, driven))
        {
            Onset = new LoadPoint((leavingFromMm + positionMm) / 2, driven.Mean(leaving.MeanMpa - ZeroMpa));
            BeginStretch(positionMm);
            (troughMpa, falls) = (Onset.LoadMpa, default);
            (HasLeft, HasFound) = (true, bearsAlready && double.IsPositive(changeMpa));
        }
        else if (!Suspects)
        {
            stretch.Add(rawMpa, driven);
            if (leaves.Samples == 0 && positionMm - stretchFromMm >= settings.ClearMm)
                EndStretch(positionMm, driven, settings);
        }
    }

    private void Listen(Ends rawMpa, double positionMm, DrivenEnds driven)
    {
        lastStretch.Add(rawMpa, driven);
        if (listenedS < ListenS || lastStretch.Count < ListenSamples)
            return;
        (IsListening, levelMpa, NoiseMpa, stretchFromMm) = (false, lastStretch.MeanMpa, Math.Sqrt(lastStretch.Variance), positionMm);
        UnprovenMpa = driven.Mean(levelMpa - ZeroMpa);
    }

    private bool Leaves(Ends rawMpa, double positionMm, double beyondMpa, DrivenEnds driven)
    {
        if (leaves.Samples == 0)
            (leaving, leavingFromMm) = (default, positionMm);
        leaving.Add(rawMpa, driven);
        return leaves.Add(beyondMpa, NoiseMpa);
    }

    private void BeginStretch(double positionMm) => (stretch, stretchFromMm, leaves, rises, HasLeft) = (default, positionMm, default, default, false);

    private void EndStretch(double positionMm, DrivenEnds driven, MonitorSettings settings)
    {
        if (lastStretch.Count > 0)
            Tare(lastStretch, driven, settings);
        (lastStretch, bearsAlready) = (stretch, false);
        BeginStretch(positionMm);
    }

    private void BelieveJump(double positionMm, DrivenEnds driven, MonitorSettings settings)
    {
        (levelSamples, lastStretch) = (0, default);
        Tare(stretch, driven, settings);
        BeginStretch(positionMm);
    }

    private void Tare(in Tally free, DrivenEnds driven, MonitorSettings settings)
    {
        // A short stretch sees only part of a wave of hum, and the rest shows in its mean. A larger shift is the zero's own.
        double shiftMpa = driven.Mean(free.MeanMpa - levelMpa);
        if (Math.Abs(shiftMpa) > NoisesToShift * NoiseMpa)
            (levelSamples, shiftMpa) = (0, 0);
        double share = free.Count / (free.Count + levelSamples), variance = free.Variance + (shiftMpa * shiftMpa);
        double noiseShare = free.Count / (free.Count + Math.Max(levelSamples, ListenSamples));
        levelMpa += share * (free.MeanMpa - levelMpa);
        NoiseMpa = Math.Sqrt(((1 - noiseShare) * NoiseMpa * NoiseMpa) + (noiseShare * variance));
        levelSamples = Math.Min(levelSamples + free.Count, MostSamplesRemembered);
        IsZeroTooLarge = Math.Max(Math.Abs(levelMpa.Left), Math.Abs(levelMpa.Right)) > settings.MaxZeroMpa;
        if (!IsZeroTooLarge)
            (ZeroMpa, UnprovenMpa) = (levelMpa, 0);
    }
}
