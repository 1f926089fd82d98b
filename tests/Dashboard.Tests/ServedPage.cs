using System.Net;
using Stressloop.Support;

// A browser and a controller in real time want the machine to themselves.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace Stressloop.Dashboard.Tests;

/// <summary>The <c>dashboard</c> command on a free port of loopback, once it has seen its controller.</summary>
internal sealed class ServedPage : IDisposable
{
    public const string Token = "a+token/of=twenty.ch";

    private readonly Scratch scratch = new();
    private readonly HttpClient client = new(new HttpClientHandler { UseProxy = false, AllowAutoRedirect = false, UseCookies = false });

    public ServedPage(string socket, bool withToken = false, bool awaitsController = true, params string[] options)
    {
        string[] token = withToken ? ["--token-file", scratch.Write("token", Token + "\n")] : [];
        Process = Child.Stressloop(["dashboard", "--socket", socket, "--listen", "127.0.0.1:0", .. token, .. options]);
        Process.WaitFor("The page is at");
        Printed = new Uri(Process.Text.Split(' ').First(word => word.StartsWith("http:", StringComparison.Ordinal)));
        SignsIn = !withToken;
        if (awaitsController)
            WaitForMetric("stressloop_up 1");
    }

    public Uri Printed { get; }

    /// <summary>Whether each request carries the token from the printed address.</summary>
    public bool SignsIn { get; set; }

    public int Port => Printed.Port;

    public string Url => $"http://127.0.0.1:{Port}";

    public Child Process { get; }

    public (HttpStatusCode Status, string Body) Command(string pathAndQuery) => Send($"POST /api/{pathAndQuery}", $"{Gatekeeper.CommandHeader}: 1");

    public string Metrics() => Send("GET /metrics", $"Authorization: Bearer {Token}").Body;

    public void WaitForMetric(string line) => Process.WaitUntil(() => Metrics().Contains($"\n{line}\n", StringComparison.Ordinal), line);

    public (HttpStatusCode Status, string Body) Send(string methodAndPath, params string[] headers)
    {
        using var request = new HttpRequestMessage(new HttpMethod(methodAndPath.Split(' ')[0]), Url + methodAndPath.Split(' ')[1]);
        if (SignsIn)
            request.Headers.Add("Cookie", $"stressloop-{Port}={Printed.Query["?token=".Length..]}");
        foreach (string[] header in headers.Select(header => header.Split(": ")))
            request.Headers.TryAddWithoutValidation(header[0], header[1]);
        // After its own refusal of a foreign host, the listener adds an empty answer, which the next request would take for its own.
        request.Headers.ConnectionClose = true;
        using var response = client.Send(request);
        using var body = new StreamReader(response.Content.ReadAsStream());
        return (response.StatusCode, body.ReadToEnd());
    }

    public void Dispose()
    {
        Process.Dispose();
        client.Dispose();
        scratch.Dispose();
    }
}
