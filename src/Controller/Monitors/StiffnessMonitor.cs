using Stressloop.Controller.Plans;

namespace Stressloop.Controller.Monitors;

/// <summary>
/// Compares the first rise of the stress with the rams' travel. Flow and seating only add travel, so too little of it proves a stiffer
/// loop than was certified. Too much proves a softer one only on an elastic specimen.
/// </summary>
internal struct StiffnessMonitor
{
    private const double LeastRiseOfLimit = 0.2;
    private const double SlackMm = 0.002;
    private const double Jitters = 3;
    private const double SofterFactor = 1.3;

    private bool hasBegun;
    private double fromMpa, highestMpa, lastMpa, travelMm;

    /// <summary>The least factor by which the loop is stiffer than described; 0 until that is known.</summary>
    public double Factor { get; private set; }

    public bool IsSofter { get; private set; }

    /// <summary>Whether the first loading is over, or the specimen has flowed so far that the rest can tell nothing.</summary>
    public bool HasEnded { get; private set; }

    public void Observe(in Stride stride, double stressMpa, ControlPlan plan, MonitorSettings settings)
    {
        double leastRiseMpa = LeastRiseOfLimit * plan.Limits.StressMpa;
        if (!hasBegun)
        {
            (hasBegun, fromMpa, highestMpa, lastMpa) = (stressMpa >= settings.StiffnessFromMpa, stressMpa, stressMpa, stressMpa);
            return;
        }

        // A jump that the command does not explain is a blow or a sensor's fault, and a fall ends the first loading.
        double explainedMpa = settings.SteepestMpaPerMm * Math.Abs(stride.CommandedMm);
        HasEnded = stressMpa - lastMpa > explainedMpa + (leastRiseMpa / 4)
            || highestMpa - stressMpa > leastRiseMpa / 2
            || (settings.MostMmPerMpa is null && travelMm > settings.LeastMmPerMpa * plan.Limits.StressMpa);
        (lastMpa, travelMm) = (stressMpa, travelMm + stride.MovedMm);
        if (HasEnded || stressMpa <= highestMpa)
            return;

        highestMpa = stressMpa;
        double riseMpa = stressMpa - fromMpa;
        if (riseMpa < leastRiseMpa)
            return;

        // Position and stress need not be of the same instant.
        double doubtMm = SlackMm + (Jitters * stride.JitterMm) + Math.Abs(stride.DueMm / stride.Seconds * plan.ReactionS / 2);

        // A position that does not rise at all is the following trip's business.
        Factor = travelMm > 0 ? riseMpa * settings.LeastMmPerMpa / (travelMm + doubtMm) : 0;
        IsSofter = travelMm - doubtMm - settings.UnseatedMm > SofterFactor * riseMpa * settings.MostMmPerMpa;
    }
}
