using Stressloop.Config;

namespace Stressloop.Recording;

/// <summary>Where a <see cref="Recorder"/> writes.</summary>
public interface IRecordingTarget
{
    /// <summary>The size at which the next file is begun.</summary>
    long FileBytes { get; }

    /// <summary>This run's files that still exist, oldest first.</summary>
    IReadOnlyList<string> Files { get; }

    /// <summary>Whether a long wait with the drives off is kept as one cycle in every <see cref="CycleLog.CheckpointInterval"/>.</summary>
    bool ThinsIdleTime => false;

    Stream OpenNext();
}

/// <summary>One file that holds the whole run.</summary>
public sealed class SingleFile : IRecordingTarget
{
    /// <exception cref="InputException">The file holds something other than a recording.</exception>
    public SingleFile(string path)
    {
        var file = new FileInfo(path);
        if (file is { Exists: true, Length: > 0 } && !RecordingFormat.IsRecording(path))
            throw new InputException($"{path}: exists and is not a recording; name another file");
        file.Directory!.Create();
        if (!file.Exists)
            file.Create().Dispose();
        Files = [path];
    }

    public long FileBytes => long.MaxValue;

    public IReadOnlyList<string> Files { get; }

    public Stream OpenNext() => new FileStream(Files[0], FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);
}

/// <summary>
/// Numbered files in a folder. The oldest recordings there, of this run or an earlier one, are deleted to stay within the budget.
/// </summary>
public sealed class RotatingFiles(string folder, string runName, long budgetBytes) : IRecordingTarget
{
    private const int FilesInBudget = 8;

    // Listed once, because listing a folder at every rotation would feed the collector.
    private readonly List<FileInfo> kept =
        [.. Directory.CreateDirectory(folder).EnumerateFiles($"run-*{RecordingFormat.Extension}").OrderBy(file => file.LastWriteTimeUtc)];

    private int number;

    public bool ThinsIdleTime { get; init; }

    public long FileBytes => budgetBytes / FilesInBudget;

    public IReadOnlyList<string> Files =>
        [.. Directory.GetFiles(folder, $"run-{runName}-*{RecordingFormat.Extension}").Order(StringComparer.Ordinal)];

    public Stream OpenNext()
    {
        kept.ForEach(file => file.Refresh());
        kept.RemoveAll(file => !file.Exists);
        long excess = kept.Sum(file => file.Length) + FileBytes - budgetBytes;
        foreach (var file in kept.TakeWhile(_ => excess > 0))
            excess -= TryDelete(file);

        var next = new FileInfo(Path.Combine(folder, $"run-{runName}-{++number:D6}{RecordingFormat.Extension}"));
        kept.Add(next);
        return new FileStream(next.FullName, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);
    }

    private static long TryDelete(FileInfo file)
    {
        try
        {
            // Opening it alone fails while another controller writes it or someone reads it.
            new FileStream(file.FullName, FileMode.Open, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose).Dispose();
            return file.Length;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return 0;
        }
    }
}
