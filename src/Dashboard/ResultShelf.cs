using Stressloop.Config;
using Stressloop.Results;
using Stressloop.Runtime.Strokes;

namespace Stressloop.Dashboard;

/// <summary>A result's folder. One that cannot be read has a problem in place of a summary.</summary>
internal sealed record ResultEntry(string Name, StrokeSummary? Summary, string? Problem, string[] Files);

/// <summary>Results, newest first, and the files that gather whole batches. <c>Folder</c> is null if the controller keeps no results.</summary>
internal sealed record ResultsView(string? Folder, ResultEntry[] Results, bool HasOlder, string[] BatchFiles);

internal sealed record FlowCurveView(double[] Strain, double[] StressMpa);

/// <summary>
/// The controller's results folder. A name from a request is only ever compared with what the folder lists, and links are not listed, so
/// nothing outside it can be reached.
/// </summary>
internal sealed class ResultShelf(string? folder)
{
    public const int PageLength = 50;

    private static readonly string[] OwnFiles = [StrokeFolders.Report, SavedResult.CurveFile, SavedResult.SummaryFile, StrokeFolders.Recording];

    /// <summary>The newest, or those that are older than the one named.</summary>
    public ResultsView List(string? before)
    {
        var older = Folders().Where(result => before is null || string.CompareOrdinal(result.Name, before) < 0).Reverse().ToList();
        return new ResultsView(folder, [.. older.Take(PageLength).Select(Entry)], older.Count > PageLength, [.. BatchFiles().Select(file => file.Name)]);
    }

    /// <summary>Oldest first.</summary>
    public IEnumerable<StrokeSummary> OfBatch(string batch) =>
        Folders().Select(result => Entry(result).Summary).OfType<StrokeSummary>().Where(summary => summary.Batch == batch);

    public FlowCurveView Curve(string result)
    {
        string own = Find(result, SavedResult.CurveFile).DirectoryName!;
        var (strain, stressMpa) = SavedResult.Read(own).FlowCurve();
        return new FlowCurveView(strain, stressMpa);
    }

    /// <summary>One of a result's files or, without a result, a batch's.</summary>
    /// <exception cref="FileNotFoundException">There is none of that name.</exception>
    public FileInfo Find(string? result, string file)
    {
        var files = result is null ? BatchFiles() : Folders().Where(each => each.Name == result).SelectMany(FilesOf);
        return files.FirstOrDefault(each => each.Name == file) ?? throw new FileNotFoundException("The results have no such file.");
    }

    private static bool IsPlain(FileSystemInfo entry) => entry.LinkTarget is null;

    private static IEnumerable<FileInfo> FilesOf(DirectoryInfo result) =>
        OwnFiles.Select(name => Path.Combine(name == StrokeFolders.Recording ? result.FullName : SavedResult.NewestEvaluationIn(result.FullName), name))
            .Select(path => new FileInfo(path))
            .Where(file => file.Exists && IsPlain(file));

    private static ResultEntry Entry(DirectoryInfo result)
    {
        string[] files = [.. FilesOf(result).Select(file => file.Name)];
        try
        {
            return files.Contains(SavedResult.SummaryFile)
                ? new ResultEntry(result.Name, SavedResult.Read(result.FullName).Summary, null, files)
                : new ResultEntry(result.Name, null, $"Its {SavedResult.SummaryFile} is a link, which is not followed.", files);
        }
        catch (InputException e)
        {
            return new ResultEntry(result.Name, null, e.Message, files);
        }
    }

    private IEnumerable<DirectoryInfo> Folders() =>
        folder is null ? [] : SavedResult.FoldersUnder(folder).Select(path => new DirectoryInfo(path)).Where(IsPlain);

    private IEnumerable<FileInfo> BatchFiles() => folder is null ? [] : new DirectoryInfo(folder).GetFiles(StrokeFolders.BatchPrefix + "*")
        .Where(file => file.Extension is ".xlsx" or ".png" && IsPlain(file))
        .OrderByDescending(file => file.LastWriteTimeUtc)
        .Take(PageLength);
}
