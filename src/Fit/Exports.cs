using Stressloop.Config;
using Stressloop.Fit.Curves;
using Stressloop.Fit.Reading;

namespace Stressloop.Fit;

/// <summary>A column that was read. <c>Column</c> counts from 1.</summary>
public sealed record ColumnTaken(Role Role, int Column, string Heading, string? Unit, bool UnitAssumed);

/// <summary>How a file was understood, and what in it was left out.</summary>
public sealed record FileAccount(
    string File, string Separator, DecimalMark DecimalMark, IReadOnlyList<ColumnTaken> Columns, IReadOnlyList<string> Notes);

/// <summary>The curves in a set of test machines' exports.</summary>
public sealed record Exports(IReadOnlyList<FileAccount> Files, IReadOnlyList<Curve> Curves)
{
    public const int MaxBytes = 64 << 20;
    public const int MaxCurves = 1000;

    /// <exception cref="InputException">A file cannot be read, or could be read in two ways.</exception>
    public static Exports Read(IEnumerable<string> paths, ReadOptions options)
    {
        var files = paths.Select(path => new ExportReader(path, options).Read(TextFile.Read(path, MaxBytes))).ToList();
        var records = files.SelectMany(file => file.Records).ToList();
        if (records.Count > MaxCurves)
            throw TooManyCurves(records[MaxCurves].File);
        var temperatures = ForEach(options.TemperaturesC, records.Count, "--tested-at-c");
        var rates = ForEach(options.RatesPerS, records.Count, "--tested-rate-per-s");
        return new Exports(
            [.. files.Select(file => file.Account)],
            [.. records.Select((record, at) => new CurveBuilder(record, options).Build(temperatures[at], rates[at]))]);
    }

    internal static InputException TooManyCurves(string file) =>
        new($"{file}: goes past the limit of {MaxCurves} curves; fit fewer at once");

    private static double?[] ForEach(IReadOnlyList<double> given, int curves, string option) => given.Count switch
    {
        0 => new double?[curves],
        1 => [.. Enumerable.Repeat(given[0], curves)],
        _ when given.Count == curves => [.. given],
        _ => throw new InputException($"{option}: is given {given.Count} times for {curves} curves; give it once, or once for each curve"),
    };
}
