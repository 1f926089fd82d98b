using System.Net;
using System.Text;
using Stressloop.Recording;

namespace Stressloop.Dashboard;

/// <summary>An HTTP answer.</summary>
internal sealed record Reply(HttpStatusCode Status, string ContentType, byte[] Body)
{
    // Nothing loads from elsewhere, no text can run as script, and no other page can frame the buttons.
    private const string Policy = "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

    private static readonly Dictionary<string, string> Types =
        new() { [".html"] = "text/html", [".css"] = "text/css", [".js"] = "text/javascript", [".txt"] = "text/plain" };

    public (string Name, string Value)[] Headers { get; init; } = [];

    /// <summary>Sent in place of the body, and closed.</summary>
    private FileStream? Attachment { get; init; }

    /// <summary>A file to save. It is never shown, so nothing in it can act in the page's name.</summary>
    public static Reply Download(FileInfo file, string name) => new(HttpStatusCode.OK, "application/octet-stream", [])
    {
        Attachment = file.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete),
        Headers = [("Content-Disposition", $"attachment; filename*=UTF-8''{Uri.EscapeDataString(name)}")],
    };

    public static Reply Json<T>(T value) => new(HttpStatusCode.OK, "application/json", SavedJson.Write(value));

    public static Reply Text(HttpStatusCode status, string text) =>
        new(status, "text/plain; charset=utf-8", Encoding.UTF8.GetBytes(text + "\n"));

    /// <summary>One of the files under Page/, which are built into the program.</summary>
    public static Reply File(string name)
    {
        using var file = typeof(Reply).Assembly.GetManifestResourceStream(name.Length > 0 ? name : "index.html");
        if (file is null)
            return Text(HttpStatusCode.NotFound, "There is no such page.");
        var body = new byte[file.Length];
        file.ReadExactly(body);
        return new Reply(HttpStatusCode.OK, $"{Types.GetValueOrDefault(Path.GetExtension(name), "text/html")}; charset=utf-8", body);
    }

    public async Task SendAsync(HttpListenerResponse response)
    {
        await using Stream content = Attachment ?? (Stream)new MemoryStream(Body);
        (response.StatusCode, response.ContentType, response.ContentLength64) = ((int)Status, ContentType, content.Length);
        response.Headers["Content-Security-Policy"] = Policy;
        response.Headers["Cache-Control"] = "no-store";
        response.Headers["X-Content-Type-Options"] = "nosniff";
        response.Headers["Referrer-Policy"] = "same-origin";
        foreach (var (name, value) in Headers)
            response.Headers[name] = value;
        await content.CopyToAsync(response.OutputStream);
        response.Close();
    }
}
