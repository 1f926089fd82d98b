namespace Stressloop.Line;

/// <summary>
/// The registers of docs/line.md. PLC programs hold these numbers and those of the enums below, so within a version they only grow by what was zero.
/// </summary>
internal static class LineMap
{
    public const ushort Version = 1;
    public const byte Unit = 1;
    public const int IdWords = 16;

    /// <summary>Its four bytes differ, so it reads right in one word order only.</summary>
    public const double CheckNumber = 123456;

    // What the PLC writes.
    public const int Echo = 0, Command = 1, CommandNumber = 2, Program = 3, NextId = 4, Figures = 20, WritableCount = 50;

    // The controller.
    public const int MapVersion = 100, Heartbeat = 101, Flags = 102, State = 103, Trip = 104, Obstacle = 105, Step = 106;
    public const int AnsweredNumber = 107, AnsweredCommand = 108, Outcome = 109;
    public const int Check = 110, Readings = 112, SpecimenId = 130;

    // The result.
    public const int Verdict = 150, StartNumber = 151, End = 152, ResultTrip = 153, ResultWarnings = 154, ResultSimulated = 155;
    public const int ResultNumber = 156, ResultId = 158, ResultFigures = 174;

    public const int Message = 200, MessageWords = 120, Count = Message + MessageWords;

    /// <summary>A float each, from <see cref="Figures"/> on, by their names in a batch list.</summary>
    public static IReadOnlyList<string> FigureNames { get; } =
    [
        "length_mm", "diameter_mm", "width_mm", "thickness_mm", "area_mm2", "temperature_c", "rate_per_s", "until_strain", "target_stress_mpa",
        "modulus_mpa", "die_friction",
    ];
}

internal enum LineCommand : ushort
{
    None = 0,
    Load = 1,
    Start = 2,
    Stop = 3,
    Reset = 4,
    Unload = 5,
}

internal enum CommandOutcome : ushort
{
    None = 0,
    Working = 1,
    Done = 2,

    /// <summary>By the controller.</summary>
    Refused = 3,
    NotArmed = 4,
    Expired = 5,
    Busy = 6,
    Invalid = 7,
    OtherSpecimen = 8,
    NoController = 9,
}

internal enum ResultVerdict : ushort
{
    None = 0,
    Pending = 1,
    Valid = 2,
    NotValid = 3,

    /// <summary>The stroke is over, and will get no result.</summary>
    Missing = 4,
}

[Flags]
internal enum LineBits : ushort
{
    None = 0,
    Online = 1 << 0,
    Armed = 1 << 1,
    CanStart = 1 << 2,
    DrivesOn = 1 << 3,
    Tripped = 1 << 4,
    UnderLoad = 1 << 5,
    SpecimenUsed = 1 << 6,
    ChangePending = 1 << 7,
    NeedsReference = 1 << 8,
    Warning = 1 << 9,
    Simulated = 1 << 10,
    ReadOnly = 1 << 11,
    StoppedForHeartbeat = 1 << 12,
}
