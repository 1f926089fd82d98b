namespace Stressloop.Fit.Reading;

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

    /// <summary>Coulomb's μ, to take the friction out of compression tests.</summary>
    public double? DieFriction { get; init; }

    /// <summary>The curves or files to be fitted whatever the checks say, by name; or "all".</summary>
    public IReadOnlyList<string> Keep { get; init; } = [];

    internal bool NamesColumnOf(Role role) => Columns.Any(choice => choice.Role == role);

    internal static bool Names(string kept, string file, string curve) => kept == "all" || kept == curve || kept == file || kept == Path.GetFileName(file);
}

public static class Roles
{
    /// <summary>The role as options and reports spell it.</summary>
    public static string Word(this Role role) => role.ToString().ToLowerInvariant();
}
