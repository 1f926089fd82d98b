using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Stressloop.Config;

/// <summary>Parses TOML into <see cref="Node"/>s. A line with a slip is reported and set aside, so the rest is still checked.</summary>
internal static partial class TomlTree
{
    private const int MaxBrokenLines = 20;

    /// <summary>Stands for a value whose line did not parse; it has been reported already.</summary>
    public const string Unreadable = "\u0001unreadable";

    /// <summary>Returns null when the text cannot be understood even with its broken lines set aside.</summary>
    public static Node? Parse(string text, Site site)
    {
        string[] lines = text.Split('\n');
        var setAside = new HashSet<int>();
        while (true)
        {
            if (ParseSyntax(string.Join('\n', lines), site) is not { } document)
                return null;
            if (document.Diagnostics.FirstOrDefault(d => d.Kind == DiagnosticMessageKind.Error) is not { } error)
                return FromDocument(document, site);
            int at = Math.Clamp(error.Span.Start.Line, 0, lines.Length - 1);
            if (UnclosedAbove(lines, at) is { } open)
            {
                var opener = TableAbove(lines, open, site).Child(Assignment().Match(lines[open]).Groups["key"].Value);
                opener.Report(open + 1, "opens a bracket that is not closed; end the list with ] or the table with }");
                return null;
            }

            if (!setAside.Add(at))
                return null;
            var assignment = Assignment().Match(lines[at]);
            string key = assignment.Groups["key"].Value;
            bool duplicate = error.Message.Contains("already defined", StringComparison.Ordinal);
            string advice = duplicate ? "is given twice; keep one" : SyntaxAdvice.For(lines[at], assignment.Groups["value"].Value, error.Message);
            (key.Length == 0 ? site : TableAbove(lines, at, site).Child(key)).Report(at + 1, advice);
            // Past a broken header or an open bracket, the later lines no longer mean what their author meant.
            if (setAside.Count == MaxBrokenLines || lines[at].TrimStart().StartsWith('[') || Depth(lines[at]) != 0)
                return null;
            lines[at] = key.Length == 0 || duplicate ? "" : $"{key} = \"\\u0001unreadable\"";
        }
    }

    private static DocumentSyntax? ParseSyntax(string text, Site site)
    {
        try
        {
            return SyntaxParser.Parse(text, site.File, validate: true);
        }
        catch (TomlException e)
        {
            site.Report(e.Line ?? 1, "is nested too deeply to be a config; check its brackets");
            return null;
        }
        catch (ArgumentOutOfRangeException)
        {
            // The parser throws on an escape that gives no character, instead of reporting it.
            int at = Escape().Matches(text).FirstOrDefault(escape => !IsCharacter(escape.Groups["digits"].Value))?.Index ?? 0;
            site.Report(
                text.AsSpan(0, at).Count('\n') + 1,
                "has a backslash that begins no valid character; write the character itself, or put the text in single quotes");
            return null;
        }
    }

    private static bool IsCharacter(string digits) =>
        uint.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out uint code) && Rune.IsValid(code);

    [GeneratedRegex(@"\\(u(?<digits>.{0,4})|U(?<digits>.{0,8}))")]
    private static partial Regex Escape();

    private static int Depth(string line) => TextOrComment().Replace(line, "").Sum(c => c is '[' or '{' ? 1 : c is ']' or '}' ? -1 : 0);

    /// <summary>The parser notices an unclosed bracket only further down; this finds the line that opened it.</summary>
    private static int? UnclosedAbove(string[] lines, int at)
    {
        var (depth, opened) = (0, 0);
        for (int line = 0; line < lines.Length && (line <= at || depth > 0); line++)
            (opened, depth) = (depth <= 0 ? line : opened, Math.Max(depth, 0) + Depth(lines[line]));
        return depth > 0 && Assignment().IsMatch(lines[opened]) ? opened : null;
    }

    private static Site TableAbove(string[] lines, int at, Site site) =>
        lines.Take(at).Select(line => Header().Match(line)).LastOrDefault(m => m.Success) is { } header ? site.Child(header.Groups[1].Value) : site;

    private static Node? FromDocument(DocumentSyntax document, Site site)
    {
        try
        {
            return FromDocument(document);
        }
        catch (NotATableException e)
        {
            site.Child(e.Name).Report(e.Line, "already has a value, so it cannot also hold keys; keep one of the two");
            return null;
        }
    }

    private static Node FromDocument(DocumentSyntax document)
    {
        var root = Node.NewTable(1);
        AddAll(root, document.KeyValues);
        foreach (var header in document.Tables)
        {
            var names = Names(header.Name!);
            int line = LineOf(header.Name!);
            if (header is TableArraySyntax)
            {
                var parent = Descend(root, names.SkipLast(1), line).Entries!;
                parent.TryAdd(names[^1], new Node(new List<Node>(), line, "a list of tables"));
                parent[names[^1]].Items?.Add(Node.NewTable(line));
            }

            AddAll(Descend(root, names, line), header.Items);
        }

        return root;
    }

    private static void AddAll(Node table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (var pair in pairs)
        {
            var names = Names(pair.Key!);
            int line = LineOf(pair.Key!);
            Descend(table, names.SkipLast(1), line).Entries![names[^1]] = FromValue(pair.Value!, line);
        }
    }

    private static Node Descend(Node table, IEnumerable<string> names, int line)
    {
        foreach (string name in names)
        {
            table.Entries!.TryAdd(name, Node.NewTable(line));
            var next = table.Entries[name];
            next = next.Items is [.., var last] ? last : next;
            table = next.Entries is null ? throw new NotATableException(name, line) : next;
        }

        return table;
    }

    private static Node FromValue(ValueSyntax syntax, int line)
    {
        switch (syntax)
        {
            case InlineTableSyntax inline:
                var table = Node.NewTable(line);
                AddAll(table, inline.Items.Select(item => item.KeyValue!));
                return table;
            case ArraySyntax array:
                var items = array.Items.Select(item => FromValue(item.Value!, LineOf(item.Value!))).ToList();
                return new Node(items, line, $"[{string.Join(", ", items.Select(item => item.Text))}]");
            case StringValueSyntax text:
                return new Node(text.Value ?? "", line, $"\"{text.Value}\"");
            case IntegerValueSyntax integer:
                return new Node(integer.Value, line, integer.Token!.Text!);
            case FloatValueSyntax number:
                return new Node(number.Value, line, number.Token!.Text!);
            case BooleanValueSyntax flag:
                return new Node(flag.Value, line, flag.Value ? "true" : "false");
            default:
                return new Node(syntax, line, "a date");
        }
    }

    private static int LineOf(SyntaxNode syntax) => syntax.Span.Start.Line + 1;

    private static List<string> Names(KeySyntax key) => [Name(key.Key), .. key.DotKeys.Select(dotted => Name(dotted.Key))];

    private static string Name(BareKeyOrStringValueSyntax? part) =>
        (part is StringValueSyntax quoted ? quoted.Value : (part as BareKeySyntax)?.Key?.Text) ?? "";

    [GeneratedRegex(@"^\s*(?<key>[A-Za-z0-9_-]+)\s*[=:]\s*(?<value>[^#]*)")]
    private static partial Regex Assignment();

    [GeneratedRegex("\"[^\"]*\"|'[^']*'|#.*")]
    private static partial Regex TextOrComment();

    [GeneratedRegex(@"^\s*\[+\s*([A-Za-z0-9_.-]+)\s*\]")]
    private static partial Regex Header();

    private sealed class NotATableException(string name, int line) : Exception
    {
        public string Name => name;

        public int Line => line;
    }
}
