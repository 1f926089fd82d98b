namespace Stressloop.Hal.EtherCat.Master;

/// <summary>
/// The bus's time as the PC can tell it from the frames, and a clock for the loop that keeps in step with it. The two run apart by up to
/// 100 ppm, so an unsteered loop would pass a drive's SYNC0 every few seconds, and the drive would then miss a command or take one twice.
/// </summary>
internal sealed class BusClock(long periodNs)
{
    private const int Smoothing = 8, OutlierShare = 20, SlewShare = 50, InStepShare = 10;
    private const long PauseNs = 1_000_000_000;

    private long aheadNs;
    private long observedAtNs;
    private volatile bool isAstray;

    /// <summary>False while a steered loop is still on its way to its place between two pulses.</summary>
    public bool IsInStep => !isAstray;

    /// <param name="roughlyAheadNs">How far the bus's time is ahead of the PC's, to within a second.</param>
    public void Restart(long roughlyAheadNs) => (aheadNs, observedAtNs) = (roughlyAheadNs, long.MinValue / 2);

    /// <param name="sentAtNs">When a frame left, by the PC's clock.</param>
    /// <param name="busNs">The low half of the bus's time when it passed.</param>
    public void Observe(long sentAtNs, uint busNs)
    {
        // A frame that was held up on its way out must not drag the estimate along.
        long error = (int)(busNs - (uint)(sentAtNs + aheadNs)), most = periodNs / OutlierShare;
        aheadNs += sentAtNs - observedAtNs > PauseNs ? error : Math.Clamp(error, -most, most) / Smoothing;
        observedAtNs = sentAtNs;
    }

    /// <summary>A clock on which a loop with this period wakes halfway between two pulses, where it has most room to be late or early.</summary>
    public ICycleClock Steer(ICycleClock pc) => new Steered(this, pc);

    /// <returns>How much earlier the loop is to wake.</returns>
    private long Correction(long wakesAtNs)
    {
        long lateNs = ((wakesAtNs + aheadNs) % periodNs) - (periodNs / 2);
        isAstray = Math.Abs(lateNs) > periodNs / InStepShare;
        return Math.Clamp(lateNs, -periodNs / SlewShare, periodNs / SlewShare);
    }

    private sealed class Steered(BusClock bus, ICycleClock pc) : ICycleClock
    {
        private long offsetNs;

        public long NowNs => pc.NowNs + offsetNs;

        // The offset changes only here, before a sleep that is longer than the change, so the time never runs backwards.
        public void SleepUntil(long deadlineNs)
        {
            deadlineNs = Math.Max(deadlineNs, NowNs);
            offsetNs += bus.Correction(deadlineNs - offsetNs);
            pc.SleepUntil(deadlineNs - offsetNs);
        }
    }
}
