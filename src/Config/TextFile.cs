using System.Text;

namespace Stressloop.Config;

/// <summary>The one place that turns a user's file into text, however it was saved, and that saves text without loss.</summary>
public static class TextFile
{
    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    /// <summary>Reads UTF-8, UTF-16, UTF-32 or Windows-1252 (a superset of printable Latin-1). Lines end in <c>\n</c>.</summary>
    /// <exception cref="InputException">The file is missing, unreadable, not text, or larger than <paramref name="maxBytes"/>.</exception>
    public static string Read(string path, int maxBytes)
    {
        if (Directory.Exists(path))
            throw new InputException($"{path}: is a folder; name a file in it");
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            using var bytes = new MemoryStream();
            var block = new byte[1 << 16];
            bool tooLarge = stream.CanSeek && stream.Length > maxBytes;
            for (int count; !tooLarge && (count = stream.Read(block)) > 0; tooLarge = bytes.Length > maxBytes)
                bytes.Write(block, 0, count);
            return tooLarge
                ? throw new InputException($"{path}: is larger than the limit of {maxBytes / 1024} KiB for this kind of file")
                : Decode(bytes.GetBuffer().AsSpan(0, (int)bytes.Length), path);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException($"{path}: no such file", e);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: cannot be read: {e.Message}", e);
        }
    }

    /// <summary>Decodes as <see cref="Read"/> does; <paramref name="name"/> is for messages.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes, string name)
    {
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
            throw new InputException($"{name}: is a workbook or an archive, not text; export it as plain text");
        // A byte-order mark may also stand mid-file, where files were joined; DOS editors end a file with Ctrl-Z.
        string text = EncodingOf(bytes).GetString(bytes).Replace("\uFEFF", "", StringComparison.Ordinal).TrimEnd('\x1A', '\0');
        return text.Contains('\0', StringComparison.Ordinal)
            ? throw new InputException($"{name}: is not a text file; save it as UTF-8 text")
            : text.Replace("\r\r\n", "\n", StringComparison.Ordinal).Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
    }

    /// <summary>Replaces the file in one step: after a crash it holds either the old text or the new.</summary>
    public static void WriteAtomically(string path, string text)
    {
        string draft = $"{path}.{Environment.ProcessId}.{Environment.CurrentManagedThreadId}.tmp";
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            using (var stream = new FileStream(draft, FileMode.Create, FileAccess.Write))
            {
                stream.Write(StrictUtf8.GetBytes(text));
                stream.Flush(flushToDisk: true);
            }

            if (!OperatingSystem.IsWindows() && File.Exists(path))
                File.SetUnixFileMode(draft, File.GetUnixFileMode(path));
            File.Move(draft, path, overwrite: true);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            if (File.Exists(draft))
                File.Delete(draft);
            throw new InputException($"{path}: cannot be written: {e.Message}", e);
        }
    }

    private static Encoding EncodingOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ when System.Text.Unicode.Utf8.IsValid(bytes) || bytes is [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ => CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
    };
}
