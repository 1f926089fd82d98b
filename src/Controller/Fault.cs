namespace Stressloop.Controller;

/// <summary>
/// Why the controller tripped. Of two faults in one cycle the lower is named. Recordings hold these numbers, so they never change.
/// </summary>
public enum Fault : byte
{
    None = 0,
    EmergencyStop = 1,
    Overrun = 2,
    LinkLost = 3,
    DeviceError = 4,
    SensorFault = 5,
    ReadingOutOfRange = 6,
    StaleReading = 7,
    DriveNotReady = 8,
    StressLimit = 9,
    StrokeLimit = 10,
    LoadLost = 11,
    FrozenReading = 12,
    EndsDisagree = 13,
    FollowingError = 14,
    Oscillation = 15,
    InvalidCommand = 16,

    /// <summary>The loop hung, and the watchdog stopped the rig. Raised outside the cycle.</summary>
    Watchdog = 17,

    /// <summary>The loop threw an exception. Raised outside the cycle.</summary>
    InternalError = 18,

    /// <summary>A recipe searched for the specimen and found none.</summary>
    NoContact = 19,

    /// <summary>New samples come so rarely that the loop's stability is at stake.</summary>
    SlowSamples = 20,

    /// <summary>The rams were to load while their position is not known.</summary>
    NoReference = 21,

    /// <summary>The reading in free air is too large to be drift.</summary>
    ZeroError = 22,

    /// <summary>An approach met something.</summary>
    Collision = 23,

    /// <summary>The specimen is not where a new one of this size would be.</summary>
    WrongSpecimen = 24,

    /// <summary>The drives are so much faster, or the machine so much stiffer, that the gain margin is used up.</summary>
    MarginLost = 25,

    /// <summary>The extensometer gave no reading, or one that the rams' travel contradicts, while the strain was controlled by it.</summary>
    Extensometer = 26,

    /// <summary>A thermocouple gave no reading, or one that cannot be real.</summary>
    Thermocouple = 27,

    /// <summary>The specimen got too hot, did not reach its band in time, or left it under load.</summary>
    Temperature = 28,

    /// <summary>Under stress control, the rams went on much further than the specimen can flow, and the reading did not rise.</summary>
    LoadNotRising = 29,

    /// <summary>Rams that were to travel freely met a load of the wrong sign.</summary>
    ReversedLoad = 30,
}
