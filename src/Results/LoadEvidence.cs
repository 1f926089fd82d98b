using MathNet.Numerics.Statistics;
using Stressloop.Controller.Plans;
using Stressloop.Results.Evidence;
using static System.FormattableString;

namespace Stressloop.Results;

/// <summary>What a stroke shows of the errors in its load.</summary>
internal static class LoadEvidence
{
    // A reading that stays the same for fewer rows may do so by chance, or because its sensor is a little slow.
    private const int LeastFrozenRows = 5;
    private const double NoisesOfALeap = 6;

    public static IEnumerable<Doubt> Of(StrokeCurve curve)
    {
        var (readings, zero) = (curve.Readings, curve.Zero);
        double driftKn = Math.Abs(zero.Mpa[^1] - zero.Mpa[0]) * readings.Revision.Specimen!.AreaMm2 / 1e3;
        yield return new Doubt(
            "zero",
            zero.IsReadAfterwards
                ? Invariant($"The load cell's zero moved by {driftKn:G2} kN, and it is not known when. Let it warm up, and shield it from heat.")
                : "The load cell's zero was not read in free air both before and after. Begin with the rams clear, and end with `retract_mm`.",
            at => zero.DoubtMpa[at]);

        double[] leaptMpa = Leaps.OfLoad(readings, zero.NoiseMpa);
        yield return new Doubt(
            "leaps",
            "The load's reading leapt up between two samples, which no metal does. Check the load cell's cable and its amplifier.",
            at => Math.Max(0, Math.Abs(leaptMpa[at]) - zero.DoubtMpa[at]));

        double[] hiddenMpa = new double[readings.Count];
        foreach (var run in readings.Runs(at => readings.LoadMpa[at]).Where(run => run.Count >= LeastFrozenRows && run.To < readings.Count))
        {
            double leapMpa = Math.Abs(readings.LoadMpa[run.To] - readings.LoadMpa[run.From]) - (NoisesOfALeap * zero.NoiseMpa);
            Array.Fill(hiddenMpa, Math.Max(0, leapMpa), run.From, run.Count);
        }

        // Only a target that is a force, or one that changes, can ask for a level reading.
        bool MustRise(RecipeStep step) =>
            step.Forms() && (step.Controls() != ControlMode.Stress || (step is { Kind: StepKind.Hold, InForce: false } && readings.Recipe.TrueStress));
        foreach (var rows in curve.Steps().Where(rows => MustRise(readings.Step(rows.From))))
        {
            double Strain(int at) => curve.Points[at].PlasticStrain;
            double noiseMpa = Math.Max(zero.NoiseMpa, readings.ScatterMpa(rows));
            double laterMpa = readings.Hits.Where(hit => hit.Loaded.From >= rows.To && hit.Loaded.Count > 0)
                .Max(hit => (double?)hit.Loaded.Each.Select(at => readings.LoadMpa[at]).Median()) ?? 0;
            foreach (var (level, mpaPerStrain) in Ceiling.Find(rows, Strain, readings.LoadMpa, noiseMpa, widens: !curve.Shape.Tension, laterMpa))
            {
                foreach (int at in new Rows(level.From, rows.To).Each)
                    hiddenMpa[at] += mpaPerStrain * Math.Max(0, Strain(Math.Min(at, level.Last)) - Strain(level.From));
            }
        }

        yield return new Doubt(
            "clipping",
            "The load's reading stood level while the specimen was formed further, as if clipped or frozen. Check the range of the cell and its amplifier. "
                + "If the force is really level there, form the next specimen further.",
            at => hiddenMpa[at]);
    }
}
