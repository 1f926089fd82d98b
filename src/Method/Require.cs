using System.Runtime.CompilerServices;

namespace Stressloop.Method;

/// <summary>Argument checks that NaN and infinity fail too.</summary>
internal static class Require
{
    public static void Positive(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        That(double.IsFinite(value) && value > 0, "It must be a finite number above 0.", name);

    public static void NotNegative(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        That(double.IsFinite(value) && value >= 0, "It must be a finite number, 0 or more.", name);

    public static void That(bool condition, string message, string name)
    {
        if (!condition)
            throw new ArgumentException(message, name);
    }
}
