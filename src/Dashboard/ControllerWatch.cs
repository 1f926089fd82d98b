using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Runtime.Remote;

namespace Stressloop.Dashboard;

/// <summary>One answer of a running controller, for scripts. Stresses are in the recipe's measure; <c>Basis</c> names the config that was in force.</summary>
public sealed record Sample(
    long Index, double TimeS, double[] StressMpa, double? TargetMpa, IReadOnlyList<double> VelocityMmS, string Basis);

/// <summary>What is known of the controller at one moment.</summary>
/// <param name="Status">Its last answer, however old; null if it has never answered.</param>
/// <param name="Stale">Why that answer no longer describes the press, or null.</param>
/// <param name="AgeS">Since the loop was last seen to turn.</param>
/// <param name="Run">Changes whenever the samples start afresh.</param>
/// <param name="Samples">The newest of the present or last run.</param>
public sealed record Observation(ControllerStatus? Status, string? Stale, double? AgeS, string Run, IReadOnlyList<Sample> Samples)
{
    /// <summary>Names the controller and the config that it has in force; null before any has answered.</summary>
    public string? Basis { get; init; }

    public string StrokeVersion { get; init; } = "";

    /// <summary>For how long the newest step of a stroke has run.</summary>
    public double InStepS { get; init; }
}

/// <summary>
/// Asks the controller for its status at one steady rate, however many pages are open, and knows when the answer has gone stale.
/// </summary>
/// <param name="find">Finds the controller, given the config of the one seen before, if any.</param>
/// <param name="clock">For the age of the data.</param>
public sealed class ControllerWatch(Func<string?, ControlClient> find, TimeProvider clock)
{
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(40);

    private const double StaleAfterS = 1;
    private const int MaxSamples = 800;

    // Enough to catch up with the controller's memory in a second or two, and few enough that the status stays fresh meanwhile.
    private const int MostTracesPerPoll = 5;

    private readonly Lock gate = new();
    private readonly Queue<Sample> samples = new();
    private readonly StrokeEnvelope stroke = new();
    private volatile ControlClient? client;
    private ControllerStatus? status;
    private string? failure = "Looking for the controller.";
    private string run = "", controller = "";
    private long answeredAt, turnedAt, sampleCount, tracedTo;

    /// <summary>The controller that is on show, to which commands go; null until one has answered.</summary>
    public ControlClient? Client => client;

    /// <summary>Asks once. Returns null if nothing answered.</summary>
    public ControllerStatus? Poll()
    {
        try
        {
            var asked = failure is null ? client! : find(status?.ConfigPath);
            var answer = asked.Status();
            client = asked;
            Take(answer);
            Follow(asked);
            lock (gate)
                failure = null;
            return answer;
        }
        catch (InputException e)
        {
            lock (gate)
                failure = e.Message;
            return null;
        }
    }

    public Observation Observe(long afterSample = long.MaxValue)
    {
        lock (gate)
        {
            double? age = status is null ? null : clock.GetElapsedTime(turnedAt).TotalSeconds;
            double allowed = StaleAfterS + (2e-6 * (status?.PeriodUs ?? 0));
            string? stale = failure
                ?? (clock.GetElapsedTime(answeredAt).TotalSeconds > StaleAfterS ? "The controller does not answer."
                : age > allowed ? "The controller answers, but its loop stands still." : null);
            return new Observation(status, stale, age, run, [.. samples.Where(sample => sample.Index > afterSample)])
            {
                Basis = status is null ? null : BasisOf(status),
                StrokeVersion = $"{controller}/{status?.SpecimenRevision}/{stroke.Version}",
                InStepS = stroke.InStepS,
            };
        }
    }

    /// <summary>The present specimen's newest stroke; null if it has had none.</summary>
    internal StrokeView? Stroke()
    {
        lock (gate)
            return stroke.Revision >= status?.SpecimenRevision ? stroke.View() : null;
    }

    private string BasisOf(ControllerStatus answer) => $"{controller}/{answer.Revision}";

    private void Follow(ControlClient asked)
    {
        for (int round = 0; round < MostTracesPerPoll; round++)
        {
            var trace = asked.Trace(tracedTo);
            tracedTo = trace.Next;
            lock (gate)
                stroke.Add(trace);
            if (trace.Cycles.Count < Trace.MostCycles)
                return;
        }
    }

    private void Take(ControllerStatus answer)
    {
        lock (gate)
        {
            answeredAt = clock.GetTimestamp();

            // After a reboot, or in a container, another controller can have the same process id.
            bool isAnother = answer.ProcessId != status?.ProcessId || answer.Cycles < status.Cycles;
            bool turned = isAnother || answer.Cycles != status!.Cycles;
            if (turned)
                turnedAt = answeredAt;
            if (isAnother)
            {
                (controller, tracedTo) = ($"{answer.ProcessId}-{Guid.NewGuid():N}", 0);
                stroke.Clear();
            }

            if (isAnother || (answer.RunTimeS is not null && !(answer.RunTimeS >= status!.RunTimeS)))
            {
                samples.Clear();
                run = $"{answer.ProcessId}/{answer.Cycles}";
            }

            if (turned && answer is { State: ControlState.Running, RunTimeS: { } time })
                Record(answer, time);
            status = answer;
        }
    }

    private void Record(ControllerStatus answer, double timeS)
    {
        double measure = answer.MeasurePerReading;
        double[] stress = [.. answer.StressMpa.Select(reading => reading * measure)];
        samples.Enqueue(new Sample(++sampleCount, timeS, stress, answer.TargetMpa * measure, answer.VelocityMmS, BasisOf(answer)));
        if (samples.Count > MaxSamples)
            samples.Dequeue();
    }
}
