using MathNet.Numerics;
using Stressloop.Config;
using Stressloop.Controller.Plans;
using Stressloop.Design.Forming;
using Stressloop.Plant.Materials;
using Stressloop.Setup;
using Stressloop.Setup.Plans;
using Stressloop.Setup.Tables.Steps;
using static System.FormattableString;

namespace Stressloop.Certification;

/// <summary>Says which stress or rate would make a refused recipe pass. Whatever it names has been designed and certified.</summary>
public static class RecipeAdvice
{
    private const double RateStep = 1.5, ShareOfFittedStrain = 0.8;
    private const int MostRates = 16, DesignsOfAKind = 2;
    private static readonly double[] SlowerShares = [0.7, 0.5, 0.3, 0.2, 0.1, 0.03];

    /// <summary>From the slowest to the fastest, in round steps.</summary>
    public static IEnumerable<double> FittedRates(FlowRange range)
    {
        int count = Math.Min(MostRates, 2 + (int)(Math.Log(range.MaxRatePerS / range.MinRatePerS) / Math.Log(RateStep)));
        return Generate.LogSpaced(count, Math.Log10(range.MinRatePerS), Math.Log10(range.MaxRatePerS))
            .Select(rate => Math.Clamp(Rounding.ToDigits(rate, 2), range.MinRatePerS, range.MaxRatePerS)).Distinct();
    }

    /// <summary>The least stress under which the metal flows at this rate all the way to the strain, to three figures.</summary>
    public static double StressFor(IFlowLaw law, double strain, double ratePerS) =>
        Rounding.ToDigits(1.005 * Generate.LinearSpaced(20, 0, strain).Max(each => law.FlowStress(each, ratePerS)), 3);

    /// <summary>To two figures.</summary>
    public static double RoundDown(double value)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(value)) - 1);
        return Rounding.ToDigits(unit * Math.Floor((value / unit) + 1e-9), 2);
    }

    /// <summary>Whether the press and the material's data allow the recipe, whatever the gains. It is far quicker than a design.</summary>
    public static bool IsPossible(RigConfig config)
    {
        var problem = FormingDesign.ProblemOf(config);
        return problem.Strengths.All(strength => !new StrokeDemand(problem, strength).Refusals().Any());
    }

    /// <summary>Nothing where the recipe is not to blame: when it passes, or when its gains do not.</summary>
    internal static IEnumerable<string> For(RigConfig config, FormingResult result)
    {
        if (result.Certified || (result.Figures.Tests is null && IsPossible(config)))
            return [];
        bool missesItsEnd = result.Figures.Tests?.Strokes.Any(stroke => stroke.EndError > StrokeTests.MostEndError) == true;
        if ((missesItsEnd || (!config.Material.IsKnown && result.Figures.Tests is not null)) && Slower(config).FirstOrDefault() is { } slower)
            return [$"It would pass with {slower}."];
        if (!config.Material.IsKnown)
            return [];

        var (shortened, also) = WithinTheFittedStrain(config);
        var steps = RecipePlanner.StepsOf(shortened);
        IEnumerable<(RigConfig Config, string Change)>[] kinds =
        [
            also.Length > 0 ? [(shortened, "")] : [],
            OtherStresses(shortened, steps),
            OtherRates(shortened, steps),
            RatesForAHold(shortened, steps),
        ];
        var passing = kinds.SelectMany(kind => kind.Where(each => IsPossible(each.Config)).Take(DesignsOfAKind))
            .Where(each => FormingDesign.For(each.Config).Certified)
            .Select(each => $"It would pass with {string.Join(" and ", new[] { each.Change, also }.Where(part => part.Length > 0))}.");
        return [passing.FirstOrDefault("No other stress or strain rate was found with which it would pass.")];
    }

    /// <summary>The ceilings on the recipe's strain rates, or else on its speeds, under which it passes, from the highest.</summary>
    private static IEnumerable<string> Slower(RigConfig config)
    {
        var steps = RecipePlanner.StepsOf(config);
        double rate = steps.Max(step => step.StrainRatePerS), speed = steps.Max(step => step.Kind == StepKind.Speed ? step.VelocityMmS : null) ?? 0;
        var (key, given) = rate > 0 ? ("rate_per_s", rate) : ("velocity_mm_s", speed);
        StepSettings Limited(StepSettings step, double most) => rate > 0 ? step with { StrainRatePerS = Math.Min(step.StrainRatePerS, most) }
            : step is { Kind: StepKind.Speed, VelocityMmS: { } own } ? step with { VelocityMmS = Math.Min(own, most) }
            : step;
        return from share in given > 0 ? SlowerShares : []
               let most = RoundDown(share * given)
               where FormingDesign.For(With(config, steps.Select(step => Limited(step, most)))).Certified
               select Invariant($"{key} = {most} in place of {given}");
    }

    private static RigConfig With(RigConfig config, IEnumerable<StepSettings> steps) =>
        config with { Recipe = RecipePlanner.SettingsOf(config) with { Steps = [.. steps] } };

    private static double EndStrain(RigConfig config, IReadOnlyList<StepSettings> steps) =>
        steps.Max(step => step.UntilStrain) ?? Math.Min(0.5, config.Material.Flow!.Range.MaxStrain);

    private static IEnumerable<double> Nearest(IEnumerable<double> values, double to) =>
        values.Distinct().Where(value => value != to).OrderBy(value => Math.Abs(Math.Log(value / to)));

    private static (RigConfig Config, string Change) WithinTheFittedStrain(RigConfig config)
    {
        var steps = RecipePlanner.StepsOf(config);
        double fitted = config.Material.Flow!.Range.MaxStrain, strain = RoundDown(ShareOfFittedStrain * fitted);
        return steps.Max(step => step.UntilStrain) > 0.97 * fitted
            ? (With(config, steps.Select(step => step.UntilStrain > strain ? step with { UntilStrain = strain } : step)), Invariant($"until_strain = {strain}"))
            : (config, "");
    }

    /// <summary>A recipe of one stress, which is the target or is written in its steps.</summary>
    private static IEnumerable<(RigConfig, string)> OtherStresses(RigConfig config, IReadOnlyList<StepSettings> steps)
    {
        var controlled = steps.Where(step => step.Kind is StepKind.Ramp or StepKind.Hold).ToList();
        double[] written = [.. controlled.Select(step => step.StressMpa).OfType<double>().Distinct()];
        if (controlled.Count == 0 || written.Length > 1 || controlled.Exists(step => step.InForce) || config.Control.TargetForceKn is not null)
            return [];
        var law = config.Material.Flow!;
        var stresses = FittedRates(law.Range).Select(rate => StressFor(law, EndStrain(config, steps), rate)).Where(stress => stress < config.Limits.StressMpa);
        return Nearest(stresses, written.FirstOrDefault(config.Control.TargetStressMpa)).Select(stress => written.Length == 0
            ? (config with { Control = config.Control with { TargetStressMpa = stress } }, Invariant($"control.target_stress_mpa = {stress}"))
            : (With(config, steps.Select(step => step.StressMpa == written[0] ? step with { StressMpa = stress } : step)),
                Invariant($"stress_mpa = {stress} in place of {written[0]}")));
    }

    private static IEnumerable<(RigConfig, string)> OtherRates(RigConfig config, IReadOnlyList<StepSettings> steps) =>
        from given in steps.Select(step => step.StrainRatePerS).Where(rate => rate > 0).Distinct().Take(3)
        from rate in Nearest(FittedRates(config.Material.Flow!.Range), given)
        select (With(config, steps.Select(step => step.StrainRatePerS == given ? step with { StrainRatePerS = rate } : step)),
            Invariant($"rate_per_s = {rate} in place of {given}"));

    /// <summary>A metal that hardly feels the rate stops or runs away under any constant stress.</summary>
    private static IEnumerable<(RigConfig, string)> RatesForAHold(RigConfig config, IReadOnlyList<StepSettings> steps)
    {
        if (steps.Where(step => step.Kind == StepKind.Hold).ToList() is not [{ UntilStrain: { } strain } hold])
            return [];
        var others = steps.Where(step => step.Kind != StepKind.Ramp).ToList();
        string replaced = others.Count < steps.Count ? "the ramp and the hold" : "the hold";
        return FittedRates(config.Material.Flow!.Range).OrderBy(rate => Math.Abs(Math.Log(rate / 0.5))).Select(rate => (
            With(config, others.Select(step => step == hold ? new StepSettings(StepKind.StrainRate) { StrainRatePerS = rate, UntilStrain = strain } : step)),
            Invariant($"{{ do = \"strain_rate\", rate_per_s = {rate}, until_strain = {strain} }} in place of {replaced}")));
    }
}
