using Stressloop.Controller;
using Stressloop.Runtime.Remote;

namespace Stressloop.Dashboard;

/// <summary>The answer to <c>GET /api/state</c>: an <see cref="Observation"/> with the advice for its fault.</summary>
internal sealed record StateView(
    ControllerStatus? Status, string? Stale, double? AgeS, string? Advice, bool ReadOnly, string? DesignBasis, string Run,
    IReadOnlyList<Sample> Samples)
{
    public static StateView Of(Observation seen, DesignInForce? design, bool readOnly) => new(
        seen.Status, seen.Stale, seen.AgeS, (seen.Status?.Fault ?? seen.Status?.Obstacle)?.Advice(), readOnly, design?.Basis, seen.Run,
        seen.Samples);
}
