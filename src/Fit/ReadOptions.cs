namespace Stressloop.Fit;

/// <summary>What a column of a test machine's export holds.</summary>
public enum Role
{
    Stress,
    Force,
    Strain,
    Travel,
    Time,
    Temperature,
    Rate,

    /// <summary>Tells the curves of one table apart.</summary>
    Name,
}

/// <summary>Whether stress and strain refer to the present size of the specimen or to its initial size.</summary>
public enum Measure
{
    True,
    Engineering,
}

public enum TestKind
{
    Compression,
    Tension,
}

public enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>The user's answers to what a file leaves open. Each one overrules the file.</summary>
public sealed record ReadOptions
{
    /// <summary>Columns by heading, or by number from 1. Several of stress or force are several curves.</summary>
    public IReadOnlyList<(Role Role, string Column)> Columns { get; init; } = [];

    public IReadOnlyDictionary<Role, string> Units { get; init; } = new Dictionary<Role, string>();

    /// <summary>A space stands for any run of blanks.</summary>
    public char? Separator { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    public double? AreaMm2 { get; init; }

    public double? LengthMm { get; init; }

    public Measure? Measure { get; init; }

    public TestKind? Test { get; init; }

    /// <summary>None, one for all curves, or one for each.</summary>
    public IReadOnlyList<double> TemperaturesC { get; init; } = [];

    /// <summary>None, one for all curves, or one for each.</summary>
    public IReadOnlyList<double> RatesPerS { get; init; } = [];
}

public static class Roles
{
    /// <summary>The role as options and reports spell it.</summary>
    public static string Word(this Role role) => role.ToString().ToLowerInvariant();
}
