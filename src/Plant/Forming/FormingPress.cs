using Stressloop.Hal;

namespace Stressloop.Plant.Forming;

/// <summary>
/// A press with a metal specimen, through a whole stroke: free travel, contact, elastic loading, flow, unloading and fracture. The rams only
/// push (or, in tension, only pull). Lags are integrated exactly, and flow implicitly, so that no metal is too stiff for the step.
/// </summary>
public sealed class FormingPress : IPress
{
    private const double LongestSubstepS = 250e-6;
    private const double LoadTolerance = 1e-7;
    private const int MaxIterations = 100;

    private readonly Billet billet;
    private readonly Rams rams;
    private readonly SlicedSpecimen specimen;
    private readonly int substeps;
    private readonly double substepS, frameMmPerMpa, frameMemory;
    private readonly Lag sensor;
    private double gapMm, frameSqueezeMm, loadChangeMpa, readingMpa;

    public FormingPress(Billet billet, RigModel rig, double periodS)
    {
        (this.billet, PeriodS, gapMm) = (billet, periodS, billet.GapMm);
        specimen = new SlicedSpecimen(billet);
        substeps = Math.Clamp((int)Math.Ceiling((periodS / LongestSubstepS) - 1e-9), 2, 64);
        substepS = periodS / substeps;
        (rams, sensor) = (new Rams(rig, substepS), new Lag(rig.SensorLagMs, substepS));
        if (rig.Frame is { } frame)
        {
            // The frames of both ends carry the same force, so they act as one with twice the give.
            double stiffness = frame.StiffnessOn(billet.Shape.AreaMm2), damping = frame.DampingOn(billet.Shape.AreaMm2) / substepS;
            (frameMmPerMpa, frameMemory) = (2 / (stiffness + damping), damping / (stiffness + damping));
        }
    }

    public double PeriodS { get; }

    public Ends StressMpa => Ends.Both(readingMpa);

    public Ends PositionMm => rams.PositionMm;

    public Ends VelocityMmS => rams.VelocityMmS;

    /// <summary>Force over the initial area, before the sensor's lag.</summary>
    public double LoadMpa { get; private set; }

    /// <summary>Force over the present mean area.</summary>
    public double TrueStressMpa => LoadMpa * specimen.Stretch;

    /// <summary>The true plastic strain of the whole length.</summary>
    public double Strain => specimen.Strain;

    /// <summary>The true plastic strain where it is largest.</summary>
    public double PeakStrain => specimen.PeakStrain;

    public bool Broken { get; private set; }

    public void Advance(Ends commandMmS)
    {
        rams.Command(commandMmS);
        specimen.Linearise(PeriodS);
        Broken |= specimen.PeakStrain >= billet.FractureStrain;
        for (int i = 0; i < substeps; i++)
        {
            rams.Step();
            double before = LoadMpa;
            LoadMpa = Deform();
            loadChangeMpa = LoadMpa - before;
            readingMpa = sensor.Next(readingMpa, (before + LoadMpa) / 2, loadChangeMpa);
        }
    }

    /// <inheritdoc/>
    /// <remarks>The specimen swells by as much as frame and specimen give under that stress.</remarks>
    public void Disturb(double stressMpa) => gapMm -= stressMpa * (specimen.ComplianceMmPerMpa + (frameMmPerMpa / (1 - frameMemory)));

    public void Fracture() => Broken = true;

    private double Deform()
    {
        frameSqueezeMm *= frameMemory;
        double overlapMm = PositionMm.Left + PositionMm.Right - gapMm - specimen.FormedMm - frameSqueezeMm;
        if (Broken || !(overlapMm > 0))
            return 0;
        double load = LoadThatTakesUp(overlapMm);
        specimen.Flow(substepS);
        frameSqueezeMm += frameMmPerMpa * load;
        return load;
    }

    /// <summary>Solves compliance · load + substep · flow(load) = overlap by Newton's method, inside a bracket.</summary>
    private double LoadThatTakesUp(double overlapMm)
    {
        double compliance = frameMmPerMpa + specimen.ComplianceMmPerMpa;
        double low = 0, high = overlapMm / compliance, lastMove = double.PositiveInfinity;
        double load = LoadMpa + loadChangeMpa is > 0 and double guess ? Math.Min(guess, high) : high;
        for (int i = 0; i < MaxIterations; i++)
        {
            var (velocity, perMpa) = specimen.Try(load);
            double move = (overlapMm - (compliance * load) - (substepS * velocity)) / (compliance + (substepS * perMpa));
            if (Math.Abs(move) <= LoadTolerance * load)
                break;
            (low, high) = move > 0 ? (load, high) : (low, load);

            // Far up a steep power law, Newton only creeps.
            bool converging = Math.Abs(move) < lastMove / 2 && load + move > low;
            load = converging ? Math.Min(load + move, high) : (low + high) / 2;
            lastMove = Math.Abs(move);
        }

        return load;
    }
}
