namespace Stressloop.Plant.Linear;

/// <summary>
/// The press's own grid. Waves move exactly one cell a step and a whole number of steps make a period, so the grid damps nothing. What is
/// left of a segment's transit time, between one and two steps, is a stub at its right end, which waves cross by an all-pass filter.
/// </summary>
internal sealed class WaveGrid
{
    private const int FewestCells = 20;
    private const int AffordableCells = 128;
    private const int FewestStepsInASegment = 3;

    /// <param name="bar">The specimen.</param>
    /// <param name="rig">Its actuator lag bounds the frequencies that the loop reaches.</param>
    /// <param name="periodS">The cycle time.</param>
    /// <param name="steepestSlopePerS">The largest |s| on the bar.</param>
    /// <param name="refinement">1, or more for a finer grid.</param>
    public WaveGrid(Bar bar, RigModel rig, double periodS, double steepestSlopePerS, int refinement)
    {
        Bar = bar;

        // Four steps resolve the quickest change that the loop can make. A bar with few cells can afford more.
        double quickestS = Math.Max(periodS, rig.ActuatorLagMs * 1e-3 / 2);
        double forTheLoop = Math.Clamp(bar.TransitS / AffordableCells, quickestS / 16, quickestS / 4);
        double forTheBar = Math.Min(bar.TransitS / FewestCells, bar.Segments.Min(Transit) / FewestStepsInASegment);
        double forTheDrive = DriveMotion.RadiansPerStep / rig.FastestRadS(bar.AreaMm2 / bar.ComplianceMmPerMpa / 1e3);
        double longestStepS = Math.Min(Math.Min(forTheLoop, forTheBar), Math.Min(forTheDrive, 0.1 / steepestSlopePerS)) / refinement;
        StepsPerCycle = (long)Math.Ceiling((periodS / longestStepS) - 1e-9);
        StepS = periodS / StepsPerCycle;

        var segments = new List<GridSegment>();
        double startMm = 0;
        foreach (var segment in bar.Segments)
        {
            double steps = Transit(segment) / StepS;
            int cells = (int)Math.Min(Math.Floor(steps + 1e-6) - 1, int.MaxValue / 16);
            double impedance = segment.Impedance * segment.AreaMm2 / bar.AreaMm2;
            segments.Add(new GridSegment(Cells, cells, steps - cells, startMm, segment.LengthMm / steps, impedance));
            Cells += cells;
            startMm += segment.LengthMm;
        }

        Segments = [.. segments];
    }

    public Bar Bar { get; }

    public long StepsPerCycle { get; }

    public double StepS { get; }

    public int Cells { get; }

    public GridSegment[] Segments { get; }

    /// <summary>
    /// ∫ f dx / c over the stretch that each cell's centre stands for, and over that of the face to its right. Sources sit at both, because
    /// with centres alone the shortest wave on the grid would mimic a uniform stress and grow at twice its true rate.
    /// </summary>
    public (double[] Centres, double[] Faces) TransitIntegrals(Func<double, double> f)
    {
        var (centres, faces) = (new double[Cells], new double[Cells]);
        foreach (var segment in Segments)
        {
            for (int i = 0; i < segment.Cells; i++)
            {
                bool last = i == segment.Cells - 1;
                centres[segment.FirstCell + i] = Integral(f, segment, i == 0 ? 0 : i + 0.25, last ? i + 1 + segment.StubSteps : i + 0.75);
                faces[segment.FirstCell + i] = last ? 0 : Integral(f, segment, i + 0.75, i + 1.25);
            }
        }

        return (centres, faces);
    }

    /// <summary>The cell that holds a place, and the impedance there.</summary>
    public (int Cell, double Impedance) CellAt(double placeMm)
    {
        var segment = Segments.Last(segment => segment.StartMm <= placeMm);
        return (segment.FirstCell + Math.Min((int)((placeMm - segment.StartMm) / segment.CellMm), segment.Cells - 1), segment.Impedance);
    }

    private static double Transit(BarSegment segment) => segment.LengthMm / segment.WaveSpeedMmS;

    private double Integral(Func<double, double> f, GridSegment segment, double fromCell, double toCell)
    {
        // Gauss's rule with two points.
        double middle = (fromCell + toCell) / 2, half = (toCell - fromCell) / 2;
        return half * StepS * (f(segment.PlaceMm(middle - (half / Math.Sqrt(3)))) + f(segment.PlaceMm(middle + (half / Math.Sqrt(3)))));
    }
}

/// <summary>One segment of the bar on the grid. Its impedance is in MPa of reading per mm/s.</summary>
internal readonly record struct GridSegment(int FirstCell, int Cells, double StubSteps, double StartMm, double CellMm, double Impedance)
{
    /// <summary>The first cell after the segment.</summary>
    public int EndCell => FirstCell + Cells;

    /// <summary>The coefficient of Thiran's first-order all-pass, which delays long waves by <see cref="StubSteps"/> and damps none.</summary>
    public double AllPass { get; } = (1 - StubSteps) / (1 + StubSteps);

    public double PlaceMm(double cell) => StartMm + (cell * CellMm);
}
