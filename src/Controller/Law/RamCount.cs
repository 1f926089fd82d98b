using Stressloop.Hal;

namespace Stressloop.Controller.Law;

public static class RamCount
{
    /// <summary>How many rams share the specimen's change of length.</summary>
    public static int Rams(this DrivenEnds driven) => driven == DrivenEnds.Both ? 2 : 1;
}
