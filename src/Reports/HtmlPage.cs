using System.Net;
using System.Text;
using ScottPlot;
using Stressloop.Config;

namespace Stressloop.Reports;

/// <summary>Builds one self-contained page. Every string that it is given is text; none can become markup.</summary>
public sealed class HtmlPage(string title)
{
    private const string Style = """
        body { font: 16px/1.5 system-ui, sans-serif; color: #1c2430; max-width: 60rem; margin: 2rem auto; padding: 0 1rem }
        h2 { margin-top: 2.2rem; border-bottom: 1px solid #d5dae1 }
        table { border-collapse: collapse; margin: 1rem 0 }
        th, td { text-align: left; vertical-align: top; padding: .3rem 1.4rem .3rem 0; border-bottom: 1px solid #e6e9ee }
        img { max-width: 100% }
        pre { background: #f4f6f8; padding: 1rem; overflow-x: auto; font-size: 13px }
        .good, .bad { padding: .7rem 1rem; font-weight: 600; border-left: 6px solid }
        .good { background: #e4f5ec; border-color: #00794f }
        .bad { background: #fdeae2; border-color: #b83b00 }
        """;

    private readonly StringBuilder body = new();

    public HtmlPage Heading(string text) => Add(Element("h2", text));

    public HtmlPage Subheading(string text) => Add(Element("h3", text));

    public HtmlPage Paragraph(string text) => Add(Element("p", text));

    public HtmlPage Code(string text) => Add(Element("pre", text));

    /// <summary>Code that stays out of the way until its name is clicked.</summary>
    public HtmlPage Folded(string name, string code) => Add($"<details>{Element("summary", name)}{Element("pre", code)}</details>");

    public HtmlPage Banner(bool good, string text) => Add($"<p class=\"{(good ? "good" : "bad")}\">{WebUtility.HtmlEncode(text)}</p>");

    public HtmlPage List(IEnumerable<string> items) => Add($"<ul>{string.Concat(items.Select(item => Element("li", item)))}</ul>");

    public HtmlPage Table(IEnumerable<string> headings, IEnumerable<IEnumerable<string>> rows) =>
        Add($"<table>{Row("th", headings)}{string.Concat(rows.Select(row => Row("td", row)))}</table>");

    public HtmlPage Rows(IEnumerable<(string Name, string Figure)> rows) => Table(["Figure", "Value"], rows.Select(row => new[] { row.Name, row.Figure }));

    public HtmlPage Figure(string description, IReadOnlyList<Plot> panels, int panelHeight = 320)
    {
        string png = Convert.ToBase64String(Chart.Png(panels, panelHeight: panelHeight));
        return Add($"<img alt=\"{WebUtility.HtmlEncode(description)}\" src=\"data:image/png;base64,{png}\">");
    }

    public void Save(string path)
    {
        OutputFile.MakeFolderFor(path);
        File.WriteAllText(path, ToString());
    }

    public override string ToString() => $"""
        <!doctype html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        {Element("title", title)}
        <style>{Style}</style>
        {Element("h1", title)}
        {body}</html>
        """;

    private static string Element(string tag, string text) => $"<{tag}>{WebUtility.HtmlEncode(text)}</{tag}>";

    private static string Row(string tag, IEnumerable<string> cells) => $"<tr>{string.Concat(cells.Select(cell => Element(tag, cell)))}</tr>\n";

    private HtmlPage Add(string markup)
    {
        body.Append(markup).Append('\n');
        return this;
    }
}
