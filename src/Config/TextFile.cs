using System.Text;
using System.Text.Unicode;

namespace Stressloop.Config;

/// <summary>The one place that turns a user's file into text, however it was saved, and that saves text without loss.</summary>
public static class TextFile
{
    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    /// <summary>Reads UTF-8, UTF-16, UTF-32 or Windows-1252 (a superset of printable Latin-1). Lines end in <c>\n</c>.</summary>
    /// <exception cref="InputException">The file is missing, unreadable, not text, or larger than <paramref name="maxBytes"/>.</exception>
    public static string Read(string path, int maxBytes) => Decode(ReadBytes(path, maxBytes), path);

    /// <exception cref="InputException">The file is missing, unreadable, or larger than <paramref name="maxBytes"/>.</exception>
    public static ArraySegment<byte> ReadBytes(string path, int maxBytes)
    {
        if (Directory.Exists(path))
            throw new InputException($"{path}: is a folder; name a file in it");
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            long length = stream.CanSeek ? stream.Length : 0;
            bool tooLarge = length > maxBytes;
            using var bytes = new MemoryStream(tooLarge ? 0 : (int)length);
            var block = new byte[1 << 16];
            for (int count; !tooLarge && (count = stream.Read(block)) > 0; tooLarge = bytes.Length > maxBytes)
                bytes.Write(block, 0, count);
            return tooLarge
                ? throw new InputException($"{path}: is larger than the limit of {maxBytes / 1024} KiB for this kind of file")
                : new ArraySegment<byte>(bytes.GetBuffer(), 0, (int)bytes.Length);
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

    /// <summary>Whether the bytes start as a ZIP archive (.xlsx) or a compound file (.xls) does.</summary>
    public static bool IsWorkbook(ReadOnlySpan<byte> bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>Decodes as <see cref="Read"/> does, and overwrites <paramref name="bytes"/>; <paramref name="name"/> is for messages.</summary>
    /// <exception cref="InputException">The bytes are not text.</exception>
    public static string Decode(ArraySegment<byte> bytes, string name) => Encoding.UTF8.GetString(AsUtf8(bytes, name));

    /// <summary>The same text as UTF-8, in place where it can be, to spare a large file its copies.</summary>
    /// <exception cref="InputException">The bytes are not text.</exception>
    public static ArraySegment<byte> AsUtf8(ArraySegment<byte> bytes, string name)
    {
        if (IsWorkbook(bytes))
            throw new InputException($"{name}: is a workbook or an archive, not text; export it as plain text");
        using var reader = new StreamReader(new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count), Unmarked(bytes));

        // The first look takes the encoding from a byte-order mark.
        reader.Peek();
        var encoding = reader.CurrentEncoding;
        var text = encoding is UTF8Encoding ? bytes : Encoding.Convert(encoding, Encoding.UTF8, bytes.Array!, bytes.Offset, bytes.Count);
        text = text[..Tidy(text)];
        return text.AsSpan().Contains((byte)0) ? throw new InputException($"{name}: is not a text file; save it as UTF-8 text") : text;
    }

    /// <summary>Replaces the file in one step: after a crash it holds either the old text or the new.</summary>
    public static void WriteAtomically(string path, string text)
    {
        string draft = $"{path}.{Environment.ProcessId}.{Environment.CurrentManagedThreadId}.tmp";
        try
        {
            OutputFile.MakeFolderFor(path);
            File.WriteAllText(draft, text, StrictUtf8);
            if (!OperatingSystem.IsWindows() && File.Exists(path))
                File.SetUnixFileMode(draft, File.GetUnixFileMode(path));
            Disk.Replace(draft, path);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            if (File.Exists(draft))
                File.Delete(draft);
            throw new InputException($"{path}: cannot be written: {e.Message}", e);
        }
    }

    /// <summary>Unifies the line ends in place, and returns the new length.</summary>
    private static int Tidy(Span<byte> text)
    {
        int length = 0;
        for (int at = 0; at < text.Length; at++)
        {
            // A byte-order mark may also stand mid-file, where files were joined.
            if (text[at..] is [0xEF, 0xBB, 0xBF, ..])
                at += 2;
            else if (text[at] != '\r')
                text[length++] = text[at];
            else if (text[(at + 1)..] is not ([(byte)'\n', ..] or [(byte)'\r', (byte)'\n', ..]))
                text[length++] = (byte)'\n';
        }

        // DOS editors end a file with Ctrl-Z.
        return text[..length].LastIndexOfAnyExcept((byte)0x1A, (byte)0) + 1;
    }

    // For a file without a byte-order mark. A statistical detector has too little to go on in a table of numbers, and misreads `N/mm²` even in UTF-8.
    private static Encoding Unmarked(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
    };
}
