namespace Stressloop.Controller;

/// <summary>A specimen that has been under load.</summary>
/// <param name="ContactMm">The position at which the rams met it while it was new.</param>
/// <param name="FormedMm">The plastic change of its length since.</param>
public readonly record struct FormedPart(double ContactMm, double FormedMm)
{
    /// <summary>The position at which they meet it now.</summary>
    internal double FaceMm => ContactMm + FormedMm;
}
