using System.Net;
using System.Net.Sockets;
using System.Text;
using Stressloop.Config;

namespace Stressloop.Dashboard.Tests;

public sealed class AccessTests
{
    private const string AsCommand = Gatekeeper.CommandHeader + ": 1";

    [Fact]
    public void Commands_reach_the_controller_only_from_the_pages_own_origin()
    {
        using var controller = new FakeController();
        using var page = new ServedPage(controller.SocketPath);
        string[][] foreign =
        [
            [],
            [AsCommand, "Origin: http://other.example"],
            [AsCommand, $"Origin: http://127.0.0.1:{page.Port + 1}"],
            [AsCommand, "Origin: null"],
            [AsCommand, "Sec-Fetch-Site: same-site"],
            [AsCommand, $"Host: other.example:{page.Port}", $"Origin: http://other.example:{page.Port}"],
        ];

        Assert.All(foreign, headers => Assert.InRange((int)page.Send("POST /api/start", headers).Status, 400, 404));
        Assert.Equal(HttpStatusCode.NotFound, page.Send("GET /api/start", AsCommand).Status);
        Assert.Equal(HttpStatusCode.MethodNotAllowed, page.Send("OPTIONS /api/start", "Origin: http://other.example").Status);
        Assert.Empty(controller.Commands);

        Assert.Equal(HttpStatusCode.OK, page.Send("POST /api/start", AsCommand, $"Origin: {page.Url}").Status);
        Assert.Equal(["start"], controller.Commands);
    }

    [Fact]
    public void With_a_token_nothing_is_shown_or_done_without_it()
    {
        using var controller = new FakeController();
        using var page = new ServedPage(controller.SocketPath, withToken: true);

        foreach (string request in new[] { "GET /", "GET /?token=wrong", "GET /api/state", "GET /api/design", "GET /metrics",
            "POST /api/stop" })
        {
            Assert.Equal(HttpStatusCode.Unauthorized, page.Send(request, AsCommand).Status);
            Assert.Equal(HttpStatusCode.Unauthorized, page.Send(request, AsCommand, $"Authorization: Bearer {ServedPage.Token}x").Status);
        }

        Assert.Empty(controller.Commands);
        Assert.Equal(HttpStatusCode.OK, page.Send("POST /api/stop", AsCommand, $"Authorization: Bearer {ServedPage.Token}").Status);
    }

    [Fact]
    public void A_command_that_is_answered_as_malformed_is_not_carried_out()
    {
        using var controller = new FakeController();
        using var page = new ServedPage(controller.SocketPath);
        using var client = new TcpClient("127.0.0.1", page.Port);
        using var answer = new StreamReader(client.GetStream());

        client.GetStream()
            .Write(Encoding.ASCII.GetBytes($"POST /api/start HTTP/1.1\r\nHost: 127.0.0.1:{page.Port}\r\n{AsCommand}\r\n\r\n"));

        Assert.StartsWith("HTTP/1.1 411", answer.ReadLine(), StringComparison.Ordinal);
        // Nothing announces that a command has been dropped, so it is given time to arrive.
        Thread.Sleep(500);
        page.Send("POST /api/stop", AsCommand);
        Assert.Equal(["stop"], controller.Commands);
    }

    [Fact]
    public void A_read_only_dashboard_passes_no_command_on()
    {
        using var controller = new FakeController();
        using var page = new ServedPage(controller.SocketPath, options: "--read-only");

        Assert.Equal(HttpStatusCode.Forbidden, page.Send("POST /api/start", AsCommand).Status);
        Assert.Empty(controller.Commands);
    }

    [Theory]
    [InlineData("0.0.0.0", null, "needs a token")]
    [InlineData("192.0.2.1", null, "needs a token")]
    [InlineData("0.0.0.0", "", "16 to 256")]
    [InlineData("127.0.0.1", "short", "16 to 256")]
    public void Anything_but_loopback_needs_a_real_token(string address, string? token, string message)
    {
        var options = new DashboardOptions(new IPEndPoint(IPAddress.Parse(address), 8470), token, [], false);

        Assert.Contains(message, Assert.Throws<InputException>(() => new Gatekeeper(options)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("localhost:8470", true)]
    [InlineData("192.0.2.1:8470", true)]
    [InlineData("PRESS-7:8470", true)]
    [InlineData("press-7.other.example:8470", false)]
    [InlineData("127.0.0.1.other.example", false)]
    [InlineData("other.example@localhost", false)]
    [InlineData(null, false)]
    public void Only_numeric_addresses_and_known_names_are_served(string? host, bool known)
    {
        var gatekeeper = new Gatekeeper(new DashboardOptions(new IPEndPoint(IPAddress.Any, 8470), ServedPage.Token, ["press-7"], false));

        Assert.Equal(known, gatekeeper.KnowsHost(host));
    }

    [Fact]
    public void On_stale_data_the_metrics_vanish_and_only_a_stop_goes_out()
    {
        using var controller = new FakeController();
        using var page = new ServedPage(controller.SocketPath);
        string[] expected =
            ["stressloop_stress_mpa{end=\"right\"} 102", "stressloop_state{state=\"ready\"} 1", "stressloop_overruns_total 7"];
        Assert.All(expected, page.WaitForMetric);

        controller.LoopHangs = true;
        page.WaitForMetric("stressloop_up 0");

        Assert.DoesNotContain("stressloop_stress_mpa", page.Metrics(), StringComparison.Ordinal);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, page.Send("POST /api/start", AsCommand).Status);
        Assert.Equal(HttpStatusCode.OK, page.Send("POST /api/stop", AsCommand).Status);
        Assert.Equal(["stop"], controller.Commands);
    }
}
