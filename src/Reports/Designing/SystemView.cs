using Stressloop.Systems.Files;

namespace Stressloop.Reports.Designing;

/// <summary>Prints the verdict on a system file for a person.</summary>
public static class SystemView
{
    public static void Print(TextWriter output, string path, SystemVerdict verdict, bool details)
    {
        string meaning = verdict.Certified
            ? "With this boundary a disturbance dies away."
            : "It could not be shown that a disturbance dies away with this boundary:";
        VerdictView.PrintHead(
            output,
            verdict.Certified,
            verdict.Certified ? "CERTIFIED" : "NOT CERTIFIED",
            path,
            [meaning, .. verdict.Reasons, "This is about the linear system with ideal ends, not about a controller that samples and lags."]);
        FigureRow.Print(output, [.. Rows(verdict), .. details ? MethodRows(verdict) : []]);
        if (!details)
            output.WriteLine($"\n{VerdictView.MoreOnRequest}");
    }

    private static IEnumerable<(string, string)> Rows(SystemVerdict verdict)
    {
        if (double.IsFinite(verdict.Gain))
            yield return ("Gain", $"{verdict.Gain:G5}{(verdict.Designed ? ", designed: the gentlest with the best rate" : "")}");
        yield return ("Guaranteed rate", verdict.Lyapunov.Dissipative ? $"{verdict.Lyapunov.RatePerS:G4} /s, of the mean square" : "none");
    }

    private static IEnumerable<(string, string)> MethodRows(SystemVerdict verdict)
    {
        var (lyapunov, speeds, boundary) = (verdict.Lyapunov, verdict.Hyperbolicity, verdict.Boundary);
        yield return ("Theorem 1's weights", $"μ̂ = {lyapunov.MuHatPerS:G4} /s, h = {List(lyapunov.H)}");
        yield return ("Dissipativity", $"{lyapunov.Dissipation:G5}, which must not exceed 1");
        if (verdict.Corollary is { } corollary)
            yield return ("Corollary (h = 1)", $"{corollary.Dissipation:G5}: the simpler test {(corollary.Holds ? "holds too" : "does not decide")}");
        yield return ("Boundary at the mean", $"ρ₂ = {boundary.Rho2:G4} with the scaling {List(boundary.Scaling)}; ρ∞ = {boundary.RhoInfinity:G4}");
        yield return ("Slowest wave", $"{speeds.SlowestSpeed:G4}; Gershgorin's bound is {speeds.GershgorinBound:G4}");
        yield return ("Galerkin basis", $"{verdict.Field.Modes} modes, explaining {verdict.Field.ExplainedVariance:0.0 %} of the variance");
    }

    private static string List(IEnumerable<double> values) => $"[{string.Join(", ", values.Select(value => $"{value:G3}"))}]";
}
