using System.Buffers.Binary;
using System.IO.Hashing;

namespace Stressloop.Recording;

/// <summary>
/// A file is the signature, a version, and blocks: kind, length, CRC-32 of the content, content. All numbers are little-endian.
/// </summary>
public static class RecordingFormat
{
    public const string Extension = ".slrec";

    internal const int Version = 3;
    internal const int PreambleBytes = 12;
    internal const int BlockHeaderBytes = 12;
    internal const int MostBlockBytes = 64 << 20;

    internal static ReadOnlySpan<byte> Signature => "STRSLOOP"u8;

    /// <summary>Whether the file begins as a recording does, so that replacing it loses nothing of another kind.</summary>
    public static bool IsRecording(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        Span<byte> start = stackalloc byte[Signature.Length];
        return file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) == start.Length && start.SequenceEqual(Signature);
    }

    internal static void WritePreamble(Stream output)
    {
        Span<byte> preamble = stackalloc byte[PreambleBytes];
        Signature.CopyTo(preamble);
        BinaryPrimitives.WriteInt32LittleEndian(preamble[Signature.Length..], Version);
        output.Write(preamble);
    }

    internal static void WriteBlock(Stream output, BlockKind kind, ReadOnlySpan<byte> content)
    {
        Span<byte> header = stackalloc byte[BlockHeaderBytes];
        BinaryPrimitives.WriteInt32LittleEndian(header, (int)kind);
        BinaryPrimitives.WriteInt32LittleEndian(header[4..], content.Length);
        BinaryPrimitives.WriteUInt32LittleEndian(header[8..], Crc32.HashToUInt32(content));
        output.Write(header);
        output.Write(content);
    }
}

/// <summary>A reader skips kinds that it does not know.</summary>
internal enum BlockKind
{
    /// <summary>When the loop was armed, in Unix milliseconds.</summary>
    Armed = 1,

    /// <summary>A <see cref="Recording.Revision"/> as JSON, in force from the next cycle.</summary>
    Revision = 2,

    /// <summary>The controller's memory before the next cycle. Only the build that wrote it can read it.</summary>
    Checkpoint = 3,

    Cycles = 4,

    /// <summary>The file was closed in good order.</summary>
    End = 5,
}
