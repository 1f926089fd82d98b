namespace Stressloop.Controller.Plans;

/// <summary>What commissioning found, on the present specimen's area. Every cycle brought a new sample then.</summary>
/// <param name="NoiseMpa">The standard deviation of a stress reading at rest, hum included.</param>
/// <param name="LargestStressMpa">The reading up to which the machine was measured.</param>
/// <param name="FrameMmPerMpa">The machine's least compliance between the position sensors and the specimen. At low loads it can be far more.</param>
/// <param name="StiffnessTolerance">The share by which the certificate lets the frame be stiffer than that.</param>
/// <param name="GainTolerance">The share by which it lets the compensated drive be faster or slower than it is told.</param>
public sealed record MeasuredMachine(
    double NoiseMpa, double LargestStressMpa, double FrameMmPerMpa, double StiffnessTolerance, double GainTolerance);
