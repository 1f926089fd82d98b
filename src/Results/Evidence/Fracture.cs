using MathNet.Numerics.Statistics;
using Stressloop.Controller.Law;
using Stressloop.Hal;

namespace Stressloop.Results.Evidence;

/// <summary>Where the load went, at the end of a stroke whose last step was to break the specimen.</summary>
/// <param name="Row">The first in which the specimen may no longer have been whole.</param>
/// <param name="Quiet">Those after it in which the load cell has stopped ringing. None if the load only faded, and a thread may be left.</param>
/// <param name="LoadCameBack">Whether the reading only dropped out.</param>
internal readonly record struct Fracture(int Row, Rows Quiet, bool LoadCameBack)
{
    private const double RingingS = 0.1;

    // The reading falls within this many of its sensor's lags and samples. It has begun to once it has lost this share.
    private const double LagsToFall = 5, FirstDrop = 0.05;

    /// <returns>Null if the stroke did not end on a loss of load.</returns>
    public static Fracture? In(Readings readings)
    {
        int last = Array.LastIndexOf(readings.IsRunning, true);
        if (last < 0 || !readings.Step(last).Until.Fracture)
            return null;
        var (monitors, cycles, contactMpa) = (readings.Plan.Monitors, readings.Cycles, readings.Recipe.ContactMpa);

        // A crack is faster than any travel explains, so its first samples are set aside.
        double Mpa(int at) => (readings.Sum(cycles[at].RawStressMpa) / readings.Plan.Law.Driven.Rams()) - readings.TareMpa[at];
        int Before(int at, double seconds) => Enumerable.Range(0, at).Reverse().FirstOrDefault(row => cycles[row].TimeS <= cycles[at].TimeS - seconds);
        double sampleS = monitors.SampleCycles * readings.Plan.PeriodS, lagS = Math.Max(0, readings.Press.SensorLagS) + sampleS, fallS = LagsToFall * lagS;
        int resting = Before(last, Sequencer.RestAfterFractureS), whole = Before(resting, fallS + sampleS);
        if (whole >= resting || readings.StepIndex[resting] != readings.StepIndex[last])
            return null;

        double carriedMpa = Mpa(whole), goneMpa = Math.Max(contactMpa, monitors.LoadLeftShare * carriedMpa);
        int gone = new Rows(whole, Math.Min(last, resting + 2) + 1).Each.LastOrDefault(at => Mpa(at) <= goneMpa, -1);
        if (gone < 0 || !new Rows(0, resting).Each.Any(at => Mpa(at) > 2 * goneMpa))
            return null;
        int falling = new Rows(whole, gone).Each.LastOrDefault(at => Mpa(at) >= (1 - FirstDrop) * carriedMpa, whole);
        var quiet = new Rows(Before(last, Sequencer.RestAfterFractureS - RingingS) + 1, readings.Count);
        bool cameBack = quiet.Each.Select(Mpa).Median() > goneMpa + contactMpa;
        return new Fracture(Before(falling, lagS), goneMpa > contactMpa ? quiet : default, cameBack);
    }
}
