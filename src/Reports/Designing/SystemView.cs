using Stressloop.Config;
using Stressloop.Systems.Files;

namespace Stressloop.Reports.Designing;

/// <summary>Prints the verdict on a system file for a person.</summary>
public static class SystemView
{
    public static void Print(string path, SystemVerdict verdict)
    {
        var (lyapunov, speeds, boundary) = (verdict.Lyapunov, verdict.Hyperbolicity, verdict.Boundary);
        Console.WriteLine($"{(verdict.Certified ? "CERTIFIED" : "NOT CERTIFIED")}  {PlainText.OneLine(path)}");
        foreach (string line in verdict.Reasons
            .Append("Theorem 1 speaks of the linear Galerkin system with ideal ends, not of a sampled loop."))
            Console.WriteLine($"  {line}");
        Console.WriteLine();
        if (double.IsFinite(verdict.Gain))
            FigureRow.Print("Gain", $"{verdict.Gain:G5}{(verdict.Designed ? ", designed: the gentlest with the best rate" : "")}");
        FigureRow.Print("Guaranteed rate", lyapunov.Dissipative ? $"{lyapunov.RatePerS:G4} /s" : "none");
        FigureRow.Print("Weights", $"μ̂ = {lyapunov.MuHatPerS:G4} /s, h = {List(lyapunov.H)}");
        FigureRow.Print("Dissipativity", $"{lyapunov.Dissipation:G5}, which must not exceed 1");
        if (verdict.Corollary is { } corollary)
            FigureRow.Print(
                "Corollary (h = 1)", $"{corollary.Dissipation:G5}: the simpler test {(corollary.Holds ? "holds too" : "does not decide")}");
        FigureRow.Print(
            "Boundary at the mean", $"ρ₂ = {boundary.Rho2:G4} with the scaling {List(boundary.Scaling)}; ρ∞ = {boundary.RhoInfinity:G4}");
        FigureRow.Print("Slowest wave", $"{speeds.SlowestSpeed:G4}; Gershgorin's bound is {speeds.GershgorinBound:G4}");
        FigureRow.Print("Basis", $"{verdict.Field.Modes} modes, explaining {verdict.Field.ExplainedVariance:0.0 %} of the variance");
    }

    private static string List(IEnumerable<double> values) => $"[{string.Join(", ", values.Select(value => $"{value:G3}"))}]";
}
