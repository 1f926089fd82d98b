namespace Stressloop.Results.Evidence;

/// <summary>
/// Where the rams first met the specimen, on the recorded loading curve. The controller must be sure of contact before it goes on,
/// so after a fast or coarsely sampled approach it finds the face of a specimen that the rams have already shortened.
/// </summary>
/// <param name="Mm">Where the rams stood, together, when they just touched the face.</param>
/// <param name="DoubtMm">How far from there it may have been, between two samples.</param>
/// <param name="Row">The first under load.</param>
internal readonly record struct ContactPoint(double Mm, double DoubtMm, int Row)
{
    // A load is still elastic below this share of the largest that followed it.
    private const double ElasticShare = 0.8;

    /// <param name="readings">The stroke.</param>
    /// <param name="loadMpa">Its loads, from their zero.</param>
    /// <param name="bearing">The first row of a step that bears on the specimen.</param>
    /// <param name="elasticMm">How far machine and specimen give under a load.</param>
    /// <returns>Null unless the rams were seen in free air, and under load further on.</returns>
    public static ContactPoint? Of(Readings readings, double[] loadMpa, int bearing, Func<double, double> elasticMm)
    {
        double furthestMm = double.NegativeInfinity, peakMpa = 0, contactMpa = readings.Recipe.ContactMpa;
        double? freeMm = null;
        (double UnloadedMm, double Mpa, int Row)? first = null;
        for (int at = 0; at <= bearing; at++)
        {
            var (mm, mpa) = (readings.Mm[at], loadMpa[at]);
            peakMpa = Math.Max(peakMpa, mpa);

            // Only new ground counts: a ram that has rebounded is free too. A load that has gone again on new ground was a spike.
            if (mm <= furthestMm)
                continue;
            furthestMm = mm;
            if (mpa < contactMpa)
                (freeMm, first, peakMpa) = (mm - elasticMm(Math.Max(0, mpa)), null, 0);
            else
                first ??= (mm - elasticMm(mpa), mpa, at);
        }

        if (freeMm is not { } free || first is not { } load)
            return null;

        // A first load that may have formed the metal already only bounds the face, as the last free place does from the other side.
        double halfMm = Math.Max(0, load.UnloadedMm - free) / 2;
        return load.Mpa < ElasticShare * peakMpa
            ? new ContactPoint(load.UnloadedMm, halfMm * Math.Pow(load.Mpa / peakMpa, 2), load.Row)
            : new ContactPoint(load.UnloadedMm - halfMm, halfMm, load.Row);
    }
}
