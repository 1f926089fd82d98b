using MathNet.Numerics.LinearAlgebra;
using Stressloop.Hal;
using Stressloop.Plant;
using Stressloop.Plant.Linear;
using Stressloop.Setup;

namespace Stressloop.Commissioning;

/// <summary>The stress and the position at the driven ends, block after block, each block without its slow drift.</summary>
internal sealed record Traces(Vector<double> Stress, Vector<double> Position);

/// <summary>Sets what a rig did in an excitation beside what a modelled one would have done.</summary>
internal sealed class RigResponse
{
    private readonly RigConfig config;
    private readonly Timeline timeline;
    private readonly int[] ends;
    private readonly Dictionary<int, Matrix<double>> drifts;

    public RigResponse(RigConfig config, Timeline timeline)
    {
        (this.config, this.timeline) = (config, timeline);
        ends = [.. Enumerable.Range(0, 2).Where(end => Ends.Both(1).Only(config.Driven).At(end) != 0)];
        drifts = timeline.Blocks.Select(block => block.Readings.Length).Distinct().ToDictionary(length => length, Parabolas);
        Measured = new Traces(Trace((block, i) => block.Readings[i].StressMpa), Trace((block, i) => block.Readings[i].PositionMm));
    }

    public Traces Measured { get; }

    /// <summary>The model's readings in every period, without delay. A delay only shifts them.</summary>
    public (Ends Stress, Ends Position)[] Simulate(double actuatorLagMs, double sensorLagMs, Frame frame, double slopePerS)
    {
        var rig = new RigModel(config.Driven, 0, actuatorLagMs, sensorLagMs, frame);
        var press = new LinearPress(new LinearPressModel(
            config.Specimen, rig, config.Control.PeriodS, 0, SlopeExpansion.Certain(_ => slopePerS), InitialDeviation.Uniform(0)));
        var readings = new (Ends, Ends)[timeline.Commands.Count + 1];
        for (int n = 1; n < readings.Length; n++)
        {
            press.Advance(timeline.Commands[n - 1]);
            readings[n] = (press.StressMpa, press.PositionMm);
        }

        return readings;
    }

    public Traces Delayed((Ends Stress, Ends Position)[] readings, int delayCycles) => new(
        Trace((block, i) => readings[Math.Max(0, block.Start + i - delayCycles)].Stress),
        Trace((block, i) => readings[Math.Max(0, block.Start + i - delayCycles)].Position));

    /// <summary>An orthonormal basis of the parabolas on this many points.</summary>
    private static Matrix<double> Parabolas(int length) =>
        Matrix<double>.Build.Dense(length, 3, (i, power) => Math.Pow(((double)i / length) - 0.5, power)).QR().Q;

    /// <summary>Taking a parabola out of each block removes the preload, creep, and whatever offset a stall has left.</summary>
    private Vector<double> Trace(Func<(int Start, RigReading[] Readings), int, Ends> signal) => Vector<double>.Build.DenseOfEnumerable(
        from block in timeline.Blocks
        from end in ends
        let values = Vector<double>.Build.Dense(block.Readings.Length, i => signal(block, i).At(end))
        let drift = drifts[values.Count]
        from value in values - (drift * drift.TransposeThisAndMultiply(values))
        select value);
}
