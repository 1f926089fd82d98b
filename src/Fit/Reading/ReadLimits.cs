using Stressloop.Config;

namespace Stressloop.Fit.Reading;

/// <summary>How much one fit takes.</summary>
public static class ReadLimits
{
    /// <summary>For each file.</summary>
    public const int MaxBytes = 64 << 20;

    /// <summary>For all files together.</summary>
    public const int MaxCurves = 1000;

    internal static InputException TooManyCurves(string file) => new($"{file}: goes past the limit of {MaxCurves} curves; fit fewer at once");
}
