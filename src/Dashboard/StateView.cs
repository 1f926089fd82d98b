using Stressloop.Controller;
using Stressloop.Runtime.Remote;

namespace Stressloop.Dashboard;

/// <summary>The answer to <c>GET /api/state</c>: an <see cref="Observation"/> with the advice for its fault.</summary>
internal sealed record StateView(
    ControllerStatus? Status, string? Stale, double? AgeS, string? Advice, bool ReadOnly, string? DesignBasis, string Run,
    IReadOnlyList<Sample> Samples)
{
    /// <summary>What is in force. <see cref="DesignBasis"/> trails it while a prediction is being worked out.</summary>
    public required string? Basis { get; init; }

    /// <summary>Changes with what <c>/api/stroke</c> answers.</summary>
    public required string StrokeVersion { get; init; }

    /// <summary>The share of the recipe that is done; null unless one is running.</summary>
    public required double? Progress { get; init; }

    /// <summary>By this a client dates its commands, for <see cref="CommandExpiry"/>.</summary>
    public long ClockMs { get; } = Environment.TickCount64;

    public static StateView Of(Observation seen, DesignInForce? design, bool readOnly) => new(
        seen.Status, seen.Stale, seen.AgeS, AdviceOn(seen.Status), readOnly, design?.Basis, seen.Run, seen.Samples)
    {
        Basis = seen.Basis,
        StrokeVersion = seen.StrokeVersion,
        Progress = seen.Status is { State: ControlState.Running } now && design is { Steps.Count: > 0 }
            ? design.Outlook.Progress(now.Step, seen.InStepS, now.Strain)
            : null,
    };

    private static string? AdviceOn(ControllerStatus? status) =>
        (status?.Fault ?? status?.Obstacle)?.Advice() ?? Assumptions.Named(status?.Warnings ?? []).FirstOrDefault()?.Advice;
}
