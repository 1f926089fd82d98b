namespace Stressloop.Controller.Monitors;

/// <summary>
/// Finds rams that fall behind under load, within milliseconds, so that the integrator can hold. A drive that leaks or is scaled wrongly is
/// always behind, and there the integrator must work. So the rams are compared with the share of the command that they have delivered so far.
/// </summary>
internal struct SaturationMonitor
{
    private const double RecentS = 0.03;
    private const double RecentReactions = 4;
    private const double UsualOverRecent = 10;

    // A lasting loss becomes the usual share in the end, so that the integrator is never held for good.
    private const double LearningWhileBehind = 0.2;

    // A ram that stops because its command has sunk into a dead band needs the integrator to get out again.
    private const double LeastOfUsualCommand = 0.7;
    private const double AllowedShare = 0.1;
    private const double LeastLossMm = 0.003;
    private const double Jitters = 3;

    private double recentDueMm, lostMm;
    private double usualDueMm, usualMovedMm;

    /// <summary>1 while the rams load more slowly than they are told, −1 while they unload more slowly, otherwise 0.</summary>
    public int Direction { get; private set; }

    /// <summary>How long they have loaded too slowly, in all, as a multiple of the time that it takes to tell.</summary>
    public double Spells { get; private set; }

    /// <summary>How long they have been behind without a break.</summary>
    public double BehindS { get; private set; }

    /// <summary>The travel that they have lost meanwhile.</summary>
    public double BehindMm { get; private set; }

    public void Observe(in Stride stride, double reactionS)
    {
        double spell = stride.Seconds / double.MaxNative(RecentS, RecentReactions * reactionS);
        double floorMm = LeastLossMm + (Jitters * stride.JitterMm);
        double usualShare = double.MaxNative(0, usualMovedMm / (usualDueMm + floorMm));
        recentDueMm = (recentDueMm / (1 + spell)) + stride.DueMm;
        lostMm = (lostMm / (1 + spell)) + (usualShare * stride.DueMm) - stride.MovedMm;

        int way = recentDueMm < 0 ? -1 : 1;
        bool isUrged = Math.Abs(recentDueMm) > double.MaxNative(floorMm, LeastOfUsualCommand * usualDueMm / UsualOverRecent);
        bool behind = isUrged && way * lostMm > (AllowedShare * Math.Abs(recentDueMm)) + floorMm;
        Direction = behind ? way : 0;
        (BehindS, BehindMm) = behind ? (BehindS + stride.Seconds, BehindMm + (way * (stride.DueMm - stride.MovedMm))) : (0, 0);
        Spells += Direction > 0 ? spell : 0;

        double weight = behind ? LearningWhileBehind : 1, kept = 1 / (1 + (weight * spell / UsualOverRecent));
        usualDueMm = (kept * usualDueMm) + (weight * Math.Abs(stride.DueMm));
        usualMovedMm = (kept * usualMovedMm) + (weight * (stride.DueMm < 0 ? -stride.MovedMm : stride.MovedMm));
    }
}
