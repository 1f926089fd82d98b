using System.Globalization;

namespace Stressloop.Dashboard;

/// <summary>
/// Refuses a command that was held up on its way, since whoever gave it may have walked up to the press by now. The page dates each command by
/// this process's clock, which every state tells it, so no two clocks need agree.
/// </summary>
internal sealed class CommandExpiry
{
    public const string Header = "X-Stressloop-Sent";

    private const long LongestMs = 1500;

    private long stoppedAtMs = long.MinValue;

    /// <param name="route">The command.</param>
    /// <param name="sent">The <see cref="Header"/>; null from a script that does not date its commands.</param>
    /// <param name="nowMs">The clock of <see cref="StateView.ClockMs"/>.</param>
    /// <returns>Null if it may be carried out.</returns>
    public string? RefusalOf(Route route, string? sent, long nowMs)
    {
        if (route.Path == Routes.Stop)
            Volatile.Write(ref stoppedAtMs, nowMs);
        if (route.EndsMotion || sent is null)
            return null;

        // A time that is still to come is from before this PC was started.
        if (!long.TryParse(sent, CultureInfo.InvariantCulture, out long sentMs) || sentMs < nowMs - LongestMs || sentMs > nowMs + LongestMs)
            return "It was held up on its way, and has expired. Press again.";
        return route.Path is Routes.Start or Routes.Unload && sentMs < Volatile.Read(ref stoppedAtMs) ? "A stop has overtaken it. Press again." : null;
    }
}
