using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text.Json;
using Stressloop.Config;

namespace Stressloop.Recording;

/// <summary>A cycle with the revision that was in force, and the controller's memory just before it where the file has that.</summary>
public readonly record struct RecordedCycle(CycleRecord Record, Revision Revision, byte[]? Checkpoint);

/// <summary>
/// Reads the files of one run, cycle by cycle, in constant memory. A file that was cut short reads up to its last whole block.
/// </summary>
public sealed class RecordingReader
{
    // A member that is missing would be null or zero, and fail far from here.
    private static readonly JsonSerializerOptions Whole = new(SavedJson.Format) { RespectRequiredConstructorParameters = true };

    // No clock shows a later time, and any cycle's time, which is 292 years at most, can be added to it.
    private static readonly long LatestArmingMs = DateTimeOffset.MaxValue.AddYears(-300).ToUnixTimeMilliseconds();

    private readonly List<string> notes = [];

    /// <param name="paths">Files in order, or one folder, which stands for the newest run in it.</param>
    /// <exception cref="InputException">A path does not exist, or a folder holds no recording.</exception>
    public RecordingReader(params IEnumerable<string> paths) => Files = [.. paths.SelectMany(FilesAt)];

    public IReadOnlyList<string> Files { get; }

    /// <summary>When the loop was armed. It is known once a cycle has been read.</summary>
    public DateTimeOffset Armed { get; private set; }

    /// <summary>Files that were cut short or damaged. It is complete once all cycles have been read.</summary>
    public IReadOnlyList<string> Notes => notes;

    /// <summary>Whether a whole block failed its check or holds an impossible time, which a killed program does not explain.</summary>
    public bool Damaged { get; private set; }

    /// <exception cref="InputException">A file is not a recording, or is from a later version or another run.</exception>
    public IEnumerable<RecordedCycle> Cycles()
    {
        notes.Clear();
        return Files.SelectMany(CyclesOf);
    }

    private static IEnumerable<string> FilesAt(string path)
    {
        if (!Directory.Exists(path))
            return File.Exists(path) ? [path] : throw new InputException($"{path}: no such file");
        var files = new DirectoryInfo(path).GetFiles("*" + RecordingFormat.Extension);
        string newest = files.MaxBy(file => file.LastWriteTimeUtc)?.Name ?? throw new InputException(
            $"{path}: holds no {RecordingFormat.Extension} file");
        string run = newest.StartsWith("run-", StringComparison.Ordinal) ? newest[..(newest.LastIndexOf('-') + 1)] : newest;
        return files.Where(file => file.Name.StartsWith(run, StringComparison.Ordinal))
            .Select(file => Path.Combine(path, file.Name))
            .Order(StringComparer.Ordinal);
    }

    private static int ReadVersion(Stream file, string path)
    {
        Span<byte> preamble = stackalloc byte[RecordingFormat.PreambleBytes];
        if (file.ReadAtLeast(preamble, preamble.Length, throwOnEndOfStream: false) < preamble.Length || !preamble.StartsWith(RecordingFormat.Signature))
            throw new InputException($"{path}: is not a recording; `stressloop run --record FILE` makes one");
        int version = BinaryPrimitives.ReadInt32LittleEndian(preamble[RecordingFormat.Signature.Length..]);
        if (version is < 1 or > RecordingFormat.Version)
            throw new InputException(
                $"{path}: has format version {version}, and this program reads up to {RecordingFormat.Version}; use a later stressloop");
        return version;
    }

    private static Revision ReadRevision(byte[] json, int version, string path)
    {
        try
        {
            var revision = JsonSerializer.Deserialize<Revision>(OlderVersions.Revision(json, version), Whole) ?? throw new JsonException("It is null.");

            // The certificate is kept as it was read, and its text is decoded only when it is written again.
            SavedJson.Write(revision.Certificate);
            return revision;
        }
        catch (Exception e) when (e is JsonException or ArgumentException or InvalidOperationException)
        {
            throw new InputException($"{path}: its config and certificate cannot be read: {e.Message}", e);
        }
    }

    private static bool HoldsImpossibleTime(BlockKind kind, byte[] content, int cycleBytes) => kind switch
    {
        BlockKind.Armed => content.Length == sizeof(long) && BinaryPrimitives.ReadInt64LittleEndian(content) > LatestArmingMs,
        BlockKind.Cycles => Enumerable.Range(0, content.Length / cycleBytes)
            .Any(cycle => OlderVersions.ReadCycle(content.AsSpan(cycle * cycleBytes, cycleBytes)).TimeNs < 0),
        _ => false,
    };

    private IEnumerable<RecordedCycle> CyclesOf(string path)
    {
        Revision? revision = null;
        byte[]? checkpoint = null;
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        int version = ReadVersion(file, path), bytes = OlderVersions.CycleBytes(version);
        foreach (var (kind, content) in BlocksOf(file, path, bytes))
        {
            if (kind == BlockKind.Armed && content.Length == sizeof(long))
                NoteArming(BinaryPrimitives.ReadInt64LittleEndian(content), path);
            else if (kind == BlockKind.Revision)
                revision = ReadRevision(content, version, path);
            else if (kind == BlockKind.Checkpoint)
                checkpoint = content;
            for (int at = 0; kind == BlockKind.Cycles && revision is not null && at + bytes <= content.Length; at += bytes)
            {
                yield return new RecordedCycle(OlderVersions.ReadCycle(content.AsSpan(at, bytes)), revision, checkpoint);
                checkpoint = null;
            }
        }
    }

    private void NoteArming(long unixMs, string path)
    {
        var armed = DateTimeOffset.FromUnixTimeMilliseconds(Math.Max(unixMs, 0));
        Armed = Armed == default || Armed == armed
            ? armed
            : throw new InputException($"{path}: is from another run than {Files[0]}; name one run's files");
    }

    private IEnumerable<(BlockKind Kind, byte[] Content)> BlocksOf(Stream file, string path, int cycleBytes)
    {
        var header = new byte[RecordingFormat.BlockHeaderBytes];
        long offset = RecordingFormat.PreambleBytes;
        while (file.ReadAtLeast(header, header.Length, throwOnEndOfStream: false) == header.Length)
        {
            var (kind, length) =
                ((BlockKind)BinaryPrimitives.ReadInt32LittleEndian(header), BinaryPrimitives.ReadUInt32LittleEndian(header.AsSpan(4)));
            var content = new byte[length <= RecordingFormat.MostBlockBytes ? length : 0];
            if (file.ReadAtLeast(content, content.Length, throwOnEndOfStream: false) < content.Length || kind == 0)
                break;
            bool isIntact = content.Length == length && Crc32.HashToUInt32(content) == BinaryPrimitives.ReadUInt32LittleEndian(header.AsSpan(8));
            if (!isIntact || HoldsImpossibleTime(kind, content, cycleBytes))
            {
                Damaged = true;
                notes.Add($"{path}: is damaged at byte {offset}; it was read up to there");
                yield break;
            }

            if (kind == BlockKind.End)
                yield break;
            offset += header.Length + length;
            yield return (kind, content);
        }

        notes.Add($"{path}: was cut short or is still being written; it was read up to its last whole block");
    }
}
