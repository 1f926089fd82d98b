using Stressloop.Config;
using Stressloop.Method;

namespace Stressloop.Systems;

/// <summary>A problem that the method refuses came from the user's file, and is reported as bad input.</summary>
public static class MethodErrors
{
    /// <exception cref="InputException">The method refused.</exception>
    public static T AsInput<T>(string path, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (MethodException e)
        {
            throw new InputException($"{path}: {e.Message}", e);
        }
    }
}
