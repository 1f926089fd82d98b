using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Recording;

namespace Stressloop.Results;

/// <summary>
/// Finds where the rams first met the specimen, on the recorded loading curve. The controller must be sure of contact before it goes on,
/// so after a fast or coarsely sampled approach it finds the face of a specimen that the rams have already shortened.
/// </summary>
internal static class ContactPoint
{
    // A load is still elastic below this share of the largest that followed it.
    private const double ElasticShare = 0.8;

    /// <summary>Where the rams stood, together, when they just touched the face.</summary>
    /// <param name="search">The cycles before the first that bears on the specimen.</param>
    /// <param name="bearing">That cycle.</param>
    /// <param name="recipe">For the contact stress.</param>
    /// <param name="driven">Which rams count.</param>
    /// <param name="elasticMm">How far machine and specimen give under a stress.</param>
    /// <returns>Null unless the rams were seen in free air, and under load further on.</returns>
    public static double? Of(IEnumerable<CycleRecord> search, in CycleRecord bearing, RecipePlan recipe, DrivenEnds driven, Func<double, double> elasticMm)
    {
        // The tare changes during the search, and the last one is the best.
        var zeroMpa = bearing.RawStressMpa - bearing.StressMpa;
        double furthestMm = double.NegativeInfinity, peakMpa = 0;
        double? freeMm = null;
        (double UnloadedMm, double Mpa)? first = null;
        foreach (var cycle in search.Append(bearing))
        {
            var (position, stress) = (cycle.PositionMm.Only(driven), (cycle.RawStressMpa - zeroMpa).Only(driven));
            double mm = position.Left + position.Right, mpa = (stress.Left + stress.Right) / driven.Rams();
            peakMpa = Math.Max(peakMpa, mpa);

            // Only new ground counts: a ram that has rebounded is free too. A load that has gone again on new ground was a spike.
            if (mm <= furthestMm)
                continue;
            furthestMm = mm;
            if (mpa < recipe.ContactMpa)
                (freeMm, first, peakMpa) = (mm - elasticMm(Math.Max(0, mpa)), null, 0);
            else
                first ??= (mm - elasticMm(mpa), mpa);
        }

        // A first load that may have formed the metal already only bounds the face, as the last free place does from the other side.
        return freeMm is not { } free || first is not { } load ? null
            : load.Mpa < ElasticShare * peakMpa || load.UnloadedMm < free ? load.UnloadedMm
            : (free + load.UnloadedMm) / 2;
    }
}
