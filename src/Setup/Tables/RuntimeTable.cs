using Stressloop.Config;

namespace Stressloop.Setup.Tables;

public sealed record RuntimeSettings
{
    public required int Priority { get; init; }

    public required int? Cpu { get; init; }

    /// <summary>Null for <see cref="RuntimeTable.DefaultSpinUs"/>.</summary>
    public required int? SpinUs { get; init; }

    public required double? IoTimeoutMs { get; init; }

    public required string? StateFolder { get; init; }

    public required string? Socket { get; init; }

    public required bool Record { get; init; }

    public required double RecordingBudgetMb { get; init; }

    public required double KeepBeforeTripS { get; init; }

    public required bool LiveReload { get; init; }

    public required string? ResultsFolder { get; init; }

    public required double LeastFreeMb { get; init; }
}

/// <summary>The <c>[runtime]</c> table.</summary>
public static class RuntimeTable
{
    /// <summary>Above the kernel's interrupt threads, at 50, and below its own watchdogs.</summary>
    public const int DefaultPriority = 80;

    private static readonly Key<int> Priority = Key.WithDefault(
        "priority", Shape.Whole(0, 98), DefaultPriority, "The loop's SCHED_FIFO priority. 0 asks for no real-time rights at all.");

    private static readonly Key<int?> Cpu = Key.OptionalValue(
        "cpu", Shape.Whole(
            0,
            1023), "The processor that the loop stays on. Absent: on devices an isolated one, or else the last; any when simulating.", "3");

    private static readonly Key<int?> Spin = Key.OptionalValue(
        "spin_us",
        Shape.Whole(0, 100_000),
        "The loop wakes this much early and spins, trading processor time for punctuality. "
        + "Absent: 20, or a tenth of the period if less.",
        "150");

    private static readonly Key<double?> IoTimeout = Key.OptionalValue(
        "io_timeout_ms", Shape.Above(
            0, 10_000), "How long one read or write may take. Absent: a fifth of `safety.stale_ms`, and at least one cycle.", "2");

    private static readonly Key<string?> StateFolder = Key.Optional(
        "state_dir",
        Shape.FilePath,
        "The folder for certificates, recordings and the change log. Absent: the service's, or ~/.local/state/stressloop.",
        "\"/var/lib/stressloop\"");

    private static readonly Key<string?> Socket = Key.Optional(
        "socket", Shape.FilePath, "The control socket. Absent: a place where `ctl` finds it.", "\"/run/stressloop/control.sock\"");

    private static readonly Key<bool> Record = Key.WithDefault(
        "record", Shape.Flag, true, "Whether every cycle is recorded. The seconds before a trip are kept either way.");

    private static readonly Key<double> Budget = Key.WithDefault(
        "recording_budget_mb", Shape.Number(
            1, 1e7), 500, "The most that the rotating recordings may take up.");

    private static readonly Key<double> KeepBeforeTrip = Key.WithDefault(
        "keep_before_trip_s", Shape.Number(1, 60), 5, "The time before each trip that gets its own file.");

    private static readonly Key<bool> LiveReload = Key.WithDefault(
        "live_reload", Shape.Flag, true, "Whether a running controller takes saved edits.");

    private static readonly Key<string?> ResultsFolder = Key.Optional(
        "results_dir", Shape.FilePath, "Where each stroke of a metal gets its result. Absent: on devices, results/ in the state folder.", "\"results\"");

    private static readonly Key<double> LeastFree = Key.WithDefault(
        "least_free_mb", Shape.Number(0, 1e12), 200, "A start needs this much room on the results' disk.");

    public static Key<RuntimeSettings> Root { get; } = Key.Defaulted(
        "runtime",
        Shape.Table([Priority, Cpu, Spin, IoTimeout, StateFolder, Socket, Record, Budget, KeepBeforeTrip, LiveReload, ResultsFolder, LeastFree], Build),
        "Scheduling, recording and the control socket.");

    /// <summary>Rules that relate this table to others; they see the whole file.</summary>
    internal static IEnumerable<Action<Table>> Rules => [SpinLeavesTimeToSleep, TimeoutWithinTheStaleLimit];

    /// <summary>About what a kernel takes to wake a thread, so that next to none of it is really spun.</summary>
    public static int DefaultSpinUs(int periodUs) => Math.Min(20, periodUs / 10);

    private static RuntimeSettings Build(Table t) => new()
    {
        Priority = t.Get(Priority),
        Cpu = t.Get(Cpu),
        SpinUs = t.Get(Spin),
        IoTimeoutMs = t.Get(IoTimeout),
        StateFolder = t.Get(StateFolder),
        Socket = t.Get(Socket),
        Record = t.Get(Record),
        RecordingBudgetMb = t.Get(Budget),
        KeepBeforeTripS = t.Get(KeepBeforeTrip),
        LiveReload = t.Get(LiveReload),
        ResultsFolder = t.Get(ResultsFolder),
        LeastFreeMb = t.Get(LeastFree),
    };

    // The kernel throttles a real-time thread that never sleeps, for 50 ms at a time.
    private static void SpinLeavesTimeToSleep(Table root)
    {
        int most = root.Get(ControlTable.Root).PeriodUs / 2;
        if (root.Get(Root).SpinUs > most)
            root.Refuse($"runtime.{Spin.Name}", $"is more than half the period; write at most {most}");
    }

    private static void TimeoutWithinTheStaleLimit(Table root)
    {
        double staleMs = 1e3 * root.Get(SafetyTable.Root).StaleS(root.Get(ControlTable.Root).PeriodS);
        if (root.Get(Root).IoTimeoutMs > staleMs / 2)
            root.Refuse(
                $"runtime.{IoTimeout.Name}",
                FormattableString.Invariant($"lets a read and a write outlast `safety.stale_ms`; write at most {staleMs / 2:G6}"));
    }
}
