using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Monitors;

/// <summary>The operator's tare: the mean of the samples that came while <see cref="Buttons.Tare"/> was down, taken when it comes up.</summary>
internal struct HandTare
{
    private Tally samples;

    /// <returns>The new zero, in the cycle that ends a tare. Null otherwise, and for a reading that is too large to be drift.</returns>
    public Ends? Advance(Buttons down, bool allowsMotion, in LinkMonitor link, ControlPlan plan)
    {
        if (!allowsMotion && (down & Buttons.Tare) != 0)
        {
            if (link.IsFresh)
                samples.Add(link.Reading.StressMpa, plan.Law.Driven);
            return null;
        }

        if (samples.Count == 0)
            return null;

        var meanMpa = samples.MeanMpa;
        samples = default;
        bool isDrift = Math.Max(Math.Abs(meanMpa.Left), Math.Abs(meanMpa.Right)) <= plan.Monitors.MaxZeroMpa;
        return isDrift && !allowsMotion ? meanMpa : null;
    }
}
