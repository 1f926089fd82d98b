using Stressloop.Controller.Plans;
using Stressloop.Setup;
using Stressloop.Setup.Plans;

namespace Stressloop.Reports;

/// <summary>Names the measure of stress in which a law aims. Readings and limits are engineering stress, whatever this says.</summary>
public static class StressText
{
    public static string Measure(LawPlan law) => Measure(law.Recipe is { TrueStress: true });

    public static string Measure(RigConfig config) => Measure(RecipePlanner.For(config) is { TrueStress: true });

    internal static string Measure(bool isTrue) => isTrue ? "true" : "engineering";
}
