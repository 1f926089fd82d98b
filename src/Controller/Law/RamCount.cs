using Stressloop.Hal;

namespace Stressloop.Controller.Law;

public static class RamCount
{
    /// <summary>How many rams share the specimen's change of length.</summary>
    public static int Rams(this DrivenEnds driven) => driven == DrivenEnds.Both ? 2 : 1;

    internal static double Sum(this DrivenEnds driven, Ends values)
    {
        var own = values.Only(driven);
        return own.Left + own.Right;
    }

    internal static double Mean(this DrivenEnds driven, Ends values) => driven.Sum(values) / driven.Rams();
}
