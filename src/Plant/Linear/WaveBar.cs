using System.Numerics.Tensors;
using Stressloop.Hal;
using Stressloop.Method;

namespace Stressloop.Plant.Linear;

/// <summary>
/// The Galerkin system stepped along its characteristics. The stress is the sum of a wave running right and one running left, both as force
/// over the first segment's area. One mode's state is: the waves about to reach each cell's centre, two numbers for each stub, the two ends.
/// </summary>
internal sealed class WaveBar : IModalBar
{
    private const int RightGoing = 0;

    private readonly SourceSweep centres;
    private readonly SourceSweep faces;
    private readonly BarEnd left;
    private readonly BarEnd right;
    private readonly int leftGoing;
    private readonly int stubs;
    private readonly int leftEnd;
    private readonly int rightEnd;
    private readonly int endLength;
    private readonly int stride;
    private readonly AlignedBuffer state;

    public WaveBar(WaveGrid grid, RigModel rig, SlopeExpansion slope, InitialDeviation start)
    {
        Grid = grid;
        int width = RoundUp(grid.Cells);
        endLength = BarEnd.StateLength(rig);
        leftGoing = width + SourceSweep.Block;
        stubs = leftGoing + width;
        leftEnd = stubs + (2 * grid.Segments.Length);
        rightEnd = leftEnd + endLength;
        stride = RoundUp(rightEnd + endLength);

        var mean = grid.TransitIntegrals(slope.Mean);
        var shapes = slope.Shapes.Select(grid.TransitIntegrals).ToList();
        centres = new SourceSweep(width, mean.Centres, [.. shapes.Select(shape => shape.Centres)], slope);
        faces = new SourceSweep(width, mean.Faces, [.. shapes.Select(shape => shape.Faces)], slope);
        left = new BarEnd(rig, 0, grid.Bar.AreaMm2, grid.Segments[0].Impedance, grid.StepS);
        right = new BarEnd(rig, 1, grid.Bar.AreaMm2, grid.Segments[^1].Impedance, grid.StepS);

        state = new AlignedBuffer(slope.Modes * stride);
        StateOf(start).CopyTo(State);
        UnitStress = StateOf(new InitialDeviation(_ => 1, _ => 0));
    }

    public WaveGrid Grid { get; }

    /// <summary>The first mode's state. Only the entries at <see cref="LiveEntries"/> are ever other than zero.</summary>
    public Span<double> State => Mode(0);

    /// <summary>The state in which bar and frame rest under 1 MPa.</summary>
    public double[] UnitStress { get; }

    /// <summary>The places in <see cref="State"/> that are not padding, the two ends last.</summary>
    public int[] LiveEntries =>
    [
        .. Enumerable.Range(RightGoing, Grid.Cells), .. Enumerable.Range(leftGoing, Grid.Cells),
        .. Enumerable.Range(stubs, rightEnd + endLength - stubs),
    ];

    public double[] FromChaos(double[] coefficients) => coefficients;

    public (double RightGoing, double LeftGoing) Waves(int mode, int cell) =>
        (Mode(mode)[RightGoing + cell], Mode(mode)[leftGoing + cell]);

    public Ends Reading(int mode) =>
        new(BarEnd.Reading(Mode(mode)[leftEnd..]), BarEnd.Reading(Mode(mode)[rightEnd..]));

    public Ends Travel(int mode) => new(BarEnd.Travel(Mode(mode)[leftEnd..]), BarEnd.Travel(Mode(mode)[rightEnd..]));

    public void Advance(ReadOnlySpan<Ends> commandsMmS)
    {
        for (long step = 0; step < Grid.StepsPerCycle; step++)
            Step(commandsMmS);
    }

    public void AddStress(double stressMpa) => TensorPrimitives.MultiplyAdd(UnitStress, stressMpa, State, State);

    /// <summary>Moves every wave one cell.</summary>
    public void Step(ReadOnlySpan<Ends> commandsMmS)
    {
        centres.Apply(state.Span, stride, RightGoing, leftGoing);
        faces.Apply(state.Span, stride, leftGoing, RightGoing + 1);
        for (int mode = 0; mode < commandsMmS.Length; mode++)
            CrossBoundaries(Mode(mode), commandsMmS[mode]);
    }

    private static int RoundUp(int length) => (length + SourceSweep.Block - 1) / SourceSweep.Block * SourceSweep.Block;

    private static double CrossStub(double allPass, ref double memory, double entering)
    {
        double leaving = (allPass * entering) + memory;
        memory = entering - (allPass * leaving);
        return leaving;
    }

    private Span<double> Mode(int mode) => state.Span.Slice(mode * stride, stride);

    /// <summary>The sweeps let waves pass every face unchanged. This puts right those that met an end or a step of the bar.</summary>
    private void CrossBoundaries(Span<double> mode, Ends commandMmS)
    {
        mode[RightGoing] = left.Reflect(mode.Slice(leftEnd, endLength), mode[RightGoing], commandMmS.Left);
        var segments = Grid.Segments;
        for (int i = 0; i < segments.Length; i++)
        {
            ref readonly var segment = ref segments[i];
            ref double onward = ref mode[RightGoing + segment.EndCell];
            ref double back = ref mode[leftGoing + segment.EndCell - 1];
            double arriving = CrossStub(segment.AllPass, ref mode[stubs + (2 * i)], onward);
            if (i == segments.Length - 1)
            {
                (onward, back) = (0, right.Reflect(mode.Slice(rightEnd, endLength), arriving, commandMmS.Right));
            }
            else
            {
                // Force and velocity are continuous.
                double next = segments[i + 1].Impedance;
                double reflected = (next - segment.Impedance) / (next + segment.Impedance) * (arriving - back);
                (onward, back) = (arriving + reflected, back + reflected);
            }

            back = CrossStub(segment.AllPass, ref mode[stubs + (2 * i) + 1], back);
        }
    }

    private double[] StateOf(InitialDeviation deviation)
    {
        double[] mode = new double[stride];
        for (int i = 0; i < Grid.Segments.Length; i++)
        {
            var segment = Grid.Segments[i];
            for (int cell = 0; cell < segment.Cells; cell++)
                (mode[RightGoing + segment.FirstCell + cell], mode[leftGoing + segment.FirstCell + cell]) = WavesAt(segment, cell + 0.5);
            var (rightward, leftward) = WavesAt(segment, segment.Cells + (segment.StubSteps / 2));
            mode[stubs + (2 * i)] = (1 - segment.AllPass) * rightward;
            mode[stubs + (2 * i) + 1] = (1 - segment.AllPass) * leftward;
        }

        left.Preload(mode.AsSpan(leftEnd), deviation.StressMpa(0));
        right.Preload(mode.AsSpan(rightEnd), deviation.StressMpa(Grid.Bar.LengthMm));
        return mode;

        // R± = (Δσ/Z ∓ Δv) / 2, times Z.
        (double, double) WavesAt(GridSegment segment, double cell)
        {
            double x = segment.PlaceMm(cell);
            var (sum, difference) = (deviation.StressMpa(x), segment.Impedance * deviation.VelocityMmS(x));
            return ((sum - difference) / 2, (sum + difference) / 2);
        }
    }
}
