namespace Stressloop.Controller.Monitors;

/// <summary>
/// Decides that a reading has passed a level: three new samples in a row are beyond it, and together further than noise or a half-wave of
/// hum reaches. A reading that only just stays beyond it is believed after a whole period of the mains.
/// </summary>
internal struct Confirmation
{
    internal const int LeastSamples = 3;
    private const int MostSamples = 24;
    private const double Noises = 10;

    private double sumMpa;

    /// <summary>The samples in a row that are beyond the level.</summary>
    public int Samples { get; private set; }

    public bool Add(double beyondMpa, double noiseMpa)
    {
        (Samples, sumMpa) = beyondMpa >= 0 ? (Math.Min(Samples + 1, MostSamples), sumMpa + beyondMpa) : (0, 0);
        return Samples == MostSamples || (Samples >= LeastSamples && sumMpa >= Noises * noiseMpa);
    }
}
