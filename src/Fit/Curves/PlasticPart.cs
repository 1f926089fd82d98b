using Stressloop.Fit.Reading;
using Stressloop.Results;

namespace Stressloop.Fit.Curves;

/// <summary>Takes the elastic strain of specimen and machine out of a hit.</summary>
internal static class PlasticPart
{
    // The usual proof strain: below it, the elastic line's own error would pass for flow.
    private const double ProofStrain = StrokeCurve.ProofStrain;

    private static readonly double[] ChordEnds = [0.1, 0.2, 0.3, 0.4, 0.5];

    /// <summary>Strain per MPa: the steepest chord from the start to a point in the lower half of the rise.</summary>
    public static double Compliance(double[] strain, double[] stress)
    {
        double rise = stress.Max() - stress[0];
        if (rise <= 0)
            return 0;
        return Math.Max(0, ChordEnds
            .Select(share => Array.FindIndex(stress, value => value >= stress[0] + (share * rise)))
            .Min(at => at > 0 ? (strain[at] - strain[0]) / (stress[at] - stress[0]) : 0));
    }

    /// <summary>The flow curve, or null if too little of it is left.</summary>
    public static FlowCurve? Of(double[] strain, double[] stress, double compliance)
    {
        List<double> strains = [], stresses = [];
        foreach (var (total, flowStress) in strain.Zip(stress))
        {
            double plastic = total - (compliance * (flowStress - stress[0]));
            bool advances = strains.Count > 0 ? plastic > strains[^1] : plastic >= (compliance > 0 ? ProofStrain : 0);
            if (advances && flowStress > 0 && double.IsFinite(plastic * flowStress))
            {
                strains.Add(plastic);
                stresses.Add(flowStress);
            }
        }

        return strains.Count >= Block.MinRows && strains[^1] >= 2 * ProofStrain ? new FlowCurve([.. strains], [.. stresses]) : null;
    }
}
