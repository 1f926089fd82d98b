namespace Stressloop.Results;

/// <summary>One cause by which a signal may be wrong.</summary>
/// <param name="Name">As a summary names it.</param>
/// <param name="Finding">What disagrees, and what would settle it.</param>
/// <param name="At">By how much, either way, in a row: in mm for a length, and in MPa of reading for a load.</param>
internal sealed record Doubt(string Name, string Finding, Func<int, double> At)
{
    /// <summary>Whether it is an error of the commissioning that owes nothing to the others, and so joins them in squares.</summary>
    public bool IsIndependent { get; init; }
}
