namespace Stressloop.Controller;

/// <summary>What no command may exceed, in either direction. Infinity means none, which only the simulated press accepts.</summary>
/// <param name="StressMpa">Largest face stress.</param>
/// <param name="VelocityMmS">Largest ram velocity.</param>
/// <param name="AccelerationMmS2">Largest change of the commanded velocity.</param>
/// <param name="StrokeMm">Largest distance of a ram from position zero.</param>
public sealed record Limits(double StressMpa, double VelocityMmS, double AccelerationMmS2, double StrokeMm)
{
    public static Limits None { get; } = new(double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity);
}
