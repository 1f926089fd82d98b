namespace Stressloop.Hal;

/// <summary>One figure for each end of the specimen. Stress, velocity and position count positive when they load it.</summary>
public readonly record struct Ends(double Left, double Right)
{
    public static Ends Zero => default;

    public static Ends Both(double value) => new(value, value);

    public static Ends operator +(Ends a, Ends b) => new(a.Left + b.Left, a.Right + b.Right);

    public static Ends operator -(Ends a, Ends b) => new(a.Left - b.Left, a.Right - b.Right);

    public static Ends operator *(double factor, Ends a) => new(factor * a.Left, factor * a.Right);

    /// <summary>The figure at end 0 (left) or 1 (right).</summary>
    public double At(int end) => end == 0 ? Left : Right;

    public bool IsFinite() => double.IsFinite(Left) && double.IsFinite(Right);

    /// <summary>Zero at an end that has no ram.</summary>
    public Ends Only(DrivenEnds driven) => new(driven == DrivenEnds.Right ? 0 : Left, driven == DrivenEnds.Left ? 0 : Right);
}

/// <summary>Which ends have a ram that moves.</summary>
public enum DrivenEnds
{
    Both,
    Left,
    Right,
}

public static class DrivenEndsExtensions
{
    /// <summary>Whether end 0 (left) or 1 (right) is driven.</summary>
    public static bool HasRam(this DrivenEnds driven, int end) => driven != (end == 0 ? DrivenEnds.Right : DrivenEnds.Left);

    /// <summary>How many rams share the specimen's change of length.</summary>
    public static int Rams(this DrivenEnds driven) => driven == DrivenEnds.Both ? 2 : 1;

    /// <summary>Over the driven ends.</summary>
    public static double Sum(this DrivenEnds driven, Ends values)
    {
        var own = values.Only(driven);
        return own.Left + own.Right;
    }

    /// <summary>Over the driven ends.</summary>
    public static double Mean(this DrivenEnds driven, Ends values) => driven.Sum(values) / driven.Rams();
}
