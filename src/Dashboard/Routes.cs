using System.Net;
using System.Text;
using Stressloop.Config;
using Stressloop.Runtime.Remote;

namespace Stressloop.Dashboard;

/// <summary>
/// What each request is answered with. Host, token and origin are checked here, in that order, before anything else happens.
/// </summary>
internal sealed class Routes(DashboardOptions options, ControllerWatch watch, Func<DesignInForce?> design, Action<string> log)
{
    private const string Bearer = "Bearer ";

    private readonly Gatekeeper gatekeeper = new(options);

    public async Task<Reply> AnswerAsync(HttpListenerRequest request)
    {
        string path = request.Url!.AbsolutePath;
        // The listener has answered such a request with 411 already, and passes it on nonetheless. What was refused must not happen.
        if (request.HttpMethod == "POST" && request.Headers["Content-Length"] is null)
            return Reply.Text(HttpStatusCode.LengthRequired, "A command needs a Content-Length, which may be 0.");
        if (!gatekeeper.KnowsHost(request.Headers["Host"]))
            return Reply.Text(
                HttpStatusCode.Forbidden, "This host name is not known. Use the numeric address, or add the name with --host-name.");
        if (path == "/" && options.Token is not null && request.QueryString["token"] is { } offered
            && gatekeeper.Admits(offered.Replace(' ', '+')))
            return SignIn(options.Token);
        if (path != "/page.css" && !gatekeeper.Admits(TokenOf(request)))
            return AskForToken(path);

        return (request.HttpMethod, path) switch
        {
            ("GET", "/api/state") => State(request.QueryString["after"]),
            ("GET", "/api/design") => Reply.Json(design()),
            ("GET", "/metrics") => new Reply(HttpStatusCode.OK, MetricsPage.ContentType, await MetricsPage.RenderAsync(watch.Observe())),
            ("GET", _) => Reply.File(path[1..]),
            ("POST", "/api/start") => Command(request, client => client.Start()),
            ("POST", "/api/stop") => Command(request, client => client.Stop(), evenIfStale: true),
            ("POST", "/api/reset") => Command(request, client => client.Reset()),
            _ => Reply.Text(HttpStatusCode.MethodNotAllowed, "Pages are read with GET; start, stop and reset are sent with POST."),
        };
    }

    private static Reply AskForToken(string path)
    {
        var reply = path == "/" ? Reply.File("token.html") : Reply.Text(default, "This needs the token, as `Authorization: Bearer TOKEN`.");
        return reply with { Status = HttpStatusCode.Unauthorized, Headers = [("WWW-Authenticate", "Bearer")] };
    }

    /// <summary>Moves the token out of the address bar, into a cookie that scripts cannot read and other sites cannot send.</summary>
    private Reply SignIn(string token) => Reply.Text(HttpStatusCode.SeeOther, "Signed in.") with
    {
        Headers = [("Location", "/"),
            ("Set-Cookie", $"{gatekeeper.CookieName}={Uri.EscapeDataString(token)}; Path=/; HttpOnly; SameSite=Strict")],
    };

    private string? TokenOf(HttpListenerRequest request)
    {
        if (request.Headers["Authorization"] is { } header && header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase))
            return header[Bearer.Length..];
        return request.Cookies[gatekeeper.CookieName] is { } cookie ? Uri.UnescapeDataString(cookie.Value) : null;
    }

    private Reply State(string? after) =>
        Reply.Json(StateView.Of(watch.Observe(long.TryParse(after, out long index) ? index : long.MaxValue), design(), options.ReadOnly));

    /// <summary>A start sent to a hung controller would move the ram whenever it recovers, so only a stop goes out on stale data.</summary>
    private Reply Command(HttpListenerRequest request, Func<ControlClient, ControllerStatus> send, bool evenIfStale = false)
    {
        string what = $"{request.Url!.Segments[^1]} from {request.RemoteEndPoint.Address}";
        string? stale = evenIfStale && watch.Client is not null ? null : watch.Observe().Stale;
        var reply = gatekeeper.RefusalOfCommand(request.Headers) is { } refusal ? Reply.Text(HttpStatusCode.Forbidden, refusal)
            : stale is not null ? Reply.Text(HttpStatusCode.ServiceUnavailable, stale)
            : Send(send);
        log($"{what}: {Encoding.UTF8.GetString(reply.Body).Trim()}");
        return reply;
    }

    private Reply Send(Func<ControlClient, ControllerStatus> send)
    {
        try
        {
            return send(watch.Client!).Refusal is { } refusal
                ? Reply.Text(HttpStatusCode.Conflict, refusal)
                : Reply.Text(HttpStatusCode.OK, "Done.");
        }
        catch (InputException e)
        {
            return Reply.Text(HttpStatusCode.ServiceUnavailable, e.Message);
        }
    }
}
