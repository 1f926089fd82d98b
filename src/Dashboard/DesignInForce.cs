using Stressloop.Certification;
using Stressloop.Config;
using Stressloop.Controller.Law;
using Stressloop.Hal;
using Stressloop.Recording;
using Stressloop.Setup;

namespace Stressloop.Dashboard;

/// <summary>What the page shows of the config in force, which changes only with an accepted edit.</summary>
/// <param name="Basis">As <see cref="ControllerWatch.BasisOf"/> names it.</param>
/// <param name="Driven">The ends that have a ram.</param>
/// <param name="Steps">The recipe's steps; empty without one.</param>
/// <param name="IntegralGainMmS2PerMpa">Null when the gains follow a schedule.</param>
/// <param name="Prediction">Null when there is none, and then <paramref name="Note"/> says why.</param>
/// <param name="Note">For the chart's caption.</param>
internal sealed record DesignInForce(
    string Basis, DrivenEnds Driven, IReadOnlyList<StepKind> Steps, double? IntegralGainMmS2PerMpa, Prediction? Prediction, string? Note)
{
    /// <summary>Simulates the press, which may take seconds.</summary>
    public static DesignInForce Of(string basis, Revision revision)
    {
        var law = revision.Plan.Law;
        double? integral = law.Schedule is null ? law.IntegralGainMmS2PerMpa : null;
        var design = new DesignInForce(basis, law.Driven, [.. law.Recipe?.Steps.Select(step => step.Kind) ?? []], integral, null, null);
        try
        {
            var config = RigConfig.Parse(revision.ConfigText, revision.ConfigPath);
            if (!revision.Certified)
                return design with { Note = "an uncertified gain has no band" };
            if (config is { Recipe: not null, Material.Flow: null })
                return design with { Note = "a recipe on a linear material has no band" };
            return design with { Prediction = Prediction.For(config, Certificate.FromJson(revision.Certificate.GetRawText())) };
        }
        catch (InputException e)
        {
            return design with { Note = $"no band: {e.Message}" };
        }
    }
}
