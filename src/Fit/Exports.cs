using Stressloop.Config;
using Stressloop.Fit.Curves;
using Stressloop.Fit.Reading;

namespace Stressloop.Fit;

/// <summary>A file, or a sheet of it, that could not be read. <c>Error</c> starts with its name.</summary>
public sealed record RefusedFile(string File, string Error);

/// <summary>The curves in a set of test machines' exports.</summary>
public sealed record Exports(IReadOnlyList<FileAccount> Files, IReadOnlyList<Curve> Curves, IReadOnlyList<RefusedFile> Refused)
{
    /// <summary>A file that cannot be read, or could be read in two ways, is listed as refused.</summary>
    /// <exception cref="InputException">That is so for every file, or the options do not suit the curves.</exception>
    public static Exports Read(IEnumerable<string> paths, ReadOptions options)
    {
        List<FileAccount> files = [];
        List<TestRecord> records = [];
        List<Curve> results = [];
        List<RefusedFile> refused = [];
        InputException? refusal = null;
        var sources = paths.SelectMany(path => OwnResults.FoldersOf(path)?.Select(folder => (folder, IsResult: true)) ?? [(path, IsResult: false)]);
        foreach (var (path, isResult) in sources)
        {
            long allocatedBefore = GC.GetAllocatedBytesForCurrentThread();
            try
            {
                if (isResult)
                {
                    results.Add(OwnResults.Read(path, options));
                    files.Add(new FileAccount(results[^1].File, "a stroke's result", DecimalMark.Point, [], []));
                }
                else
                {
                    OwnResults.RefuseCycles(path);
                    var reader = new ExportReader(path, options);
                    var (account, found) = reader.Read();
                    files.Add(account);
                    records.AddRange(found);
                    refused.AddRange(reader.SheetsRefused.Select(error => new RefusedFile(path, error)));
                }
            }
            catch (InputException e)
            {
                refusal = e;
                refused.Add(new RefusedFile(path, e.Message));
            }

            // A large file's text and columns would stay in memory beside the next file's, and beside all that the fit takes.
            if (GC.GetAllocatedBytesForCurrentThread() - allocatedBefore > ReadLimits.MaxBytes)
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            if (records.Count + results.Count > ReadLimits.MaxCurves)
                throw ReadLimits.TooManyCurves(path);
        }

        if (files.Count == 0 && refusal is not null)
            throw refused.Count == 1 ? refusal : new InputException(Listing(refused));
        if (results.Count > 0 && (options.TemperaturesC.Count > 1 || options.RatesPerS.Count > 0 || options.DieFriction is not null))
            throw new InputException(
                "Results know their own rate, temperature and die friction; leave those options out. One --tested-at-c serves any that lack a temperature");
        var temperatures = ForEach(options.TemperaturesC, records.Count, "--tested-at-c", refused);
        var rates = ForEach(options.RatesPerS, records.Count, "--tested-rate-per-s", refused);
        List<Curve> curves = [.. records.Select((record, at) => new CurveBuilder(record, options).Build(at, temperatures[at], rates[at]))];
        curves.AddRange(results.Select((result, at) => result with { Number = records.Count + at }));
        return options.Keep.FirstOrDefault(kept => !curves.Exists(curve => ReadOptions.Names(kept, curve.File, curve.Name))) is { } unknown
            ? throw new InputException($"--keep: is `{unknown}`, which is no curve or file that was read; give its name as it is listed, or `all`")
            : new Exports(files, curves, refused);
    }

    private static string Listing(List<RefusedFile> refused) => InputException.Listing(refused.ConvertAll(file => PlainText.OneLine(file.Error)));

    // A list cannot be matched to the curves when some of them are missing.
    private static double?[] ForEach(IReadOnlyList<double> given, int curves, string option, List<RefusedFile> refused) => given.Count switch
    {
        0 => new double?[curves],
        1 => [.. Enumerable.Repeat(given[0], curves)],
        _ when refused.Count > 0 => throw new InputException($"{option}: is given for each curve, but not all could be read:\n{Listing(refused)}"),
        _ when given.Count == curves => [.. given],
        _ => throw new InputException($"{option}: is given {given.Count} times for {curves} curves; give it once, or once for each curve"),
    };
}
