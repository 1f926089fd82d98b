namespace Stressloop.Controller;

/// <summary>
/// The assumptions that a stroke broke without putting stability at stake. Recordings hold these numbers, so they never change.
/// </summary>
[Flags]
public enum Warnings : ushort
{
    None = 0,
    SlowSamples = 1,
    MissedCycles = 2,
    LateRam = 4,
    DriveGain = 8,
    RamBehind = 16,
    Stiffness = 32,
    Noise = 64,
    ZeroUnchecked = 128,
    Temperature = 256,
    PeaksMissed = 512,
}
