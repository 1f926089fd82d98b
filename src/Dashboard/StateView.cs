using Stressloop.Controller;
using Stressloop.Controller.Guards;
using Stressloop.Runtime.Remote;

namespace Stressloop.Dashboard;

/// <summary>The answer to <c>GET /api/state</c>: an <see cref="Observation"/> with the advice for its fault.</summary>
internal sealed record StateView(
    ControllerStatus? Status, string? Stale, double? AgeS, string? Advice, bool ReadOnly, string? DesignBasis, string Run,
    IReadOnlyList<Sample> Samples)
{
    public static StateView Of(Observation seen, DesignInForce? design, bool readOnly) => new(
        seen.Status, seen.Stale, seen.AgeS, AdviceOn(seen.Status), readOnly, design?.Basis, seen.Run, seen.Samples);

    private static string? AdviceOn(ControllerStatus? status) =>
        (status?.Fault ?? status?.Obstacle)?.Advice() ?? Assumptions.Named(status?.Warnings ?? []).FirstOrDefault()?.Advice;
}
