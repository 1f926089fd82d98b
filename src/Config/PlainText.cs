namespace Stressloop.Config;

/// <summary>Keeps users' text from acting as anything but text in terminals and logs.</summary>
public static class PlainText
{
    /// <summary>Replaces line breaks, escape sequences and other control characters with spaces.</summary>
    public static string OneLine(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) || c is '\u2028' or '\u2029' ? ' ' : c));

    /// <summary>Shortens a value for a message.</summary>
    public static string Excerpt(string text, int length = 60) => text.Length <= length ? text : text[..length] + "…";

    /// <summary>Whether a line opens or closes a block of Markdown, as comes along when text is copied from a manual or a chat.</summary>
    public static bool IsFence(ReadOnlySpan<char> line) => line.TrimStart() is ['`', '`', '`', ..] or ['~', '~', '~', ..];
}
