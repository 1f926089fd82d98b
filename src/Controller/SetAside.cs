namespace Stressloop.Controller;

/// <summary>The signals whose newest sample cannot be true, so that the cycle goes by their prediction. Recordings hold these numbers.</summary>
[Flags]
public enum SetAside : byte
{
    None = 0,
    Position = 1,
    Stress = 2,
    Temperature = 4,
    Extension = 8,
}
