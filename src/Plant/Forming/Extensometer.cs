namespace Stressloop.Plant.Forming;

/// <summary>A sensor of the specimen's own change of length.</summary>
/// <param name="LengthPerGauge">The specimen's length over the gauge length, along which the strain is taken to be the same.</param>
/// <param name="LagS">Its first-order lag.</param>
public sealed record Extensometer(double LengthPerGauge, double LagS);
