namespace Stressloop.Method;

/// <summary>
/// The method cannot treat this problem: it is not hyperbolic, not well posed, or too large. The message says what to change.
/// </summary>
public sealed class MethodException : Exception
{
    internal MethodException(FormattableString message)
        : base(FormattableString.Invariant(message))
    {
    }
}
