using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Stressloop.Config;
using Stressloop.Dashboard;
using Stressloop.Runtime.Os;
using Stressloop.Setup;

namespace Stressloop.Cli.Operator;

/// <summary><c>stressloop dashboard</c>: the operator's page, from a process of its own so that no browser can disturb the loop.</summary>
internal sealed class DashboardCommand : ICliCommand
{
    private const string DefaultAddress = "127.0.0.1:8470";
    private const int MaxTokenBytes = 4096;

    private readonly FollowedController controller = new("Show");

    private readonly Option<string> listen = new("--listen")
    {
        Description = "Where to serve. Anything but loopback needs --token-file. Port 0 takes a free one.",
        HelpName = "address:port",
        DefaultValueFactory = _ => DefaultAddress,
    };

    private readonly Option<string> tokenFile =
        new("--token-file") { Description = "The token that requests must carry. Absent: a new one, in the address that is printed.", HelpName = "file" };
    private readonly Option<string[]> hostNames =
        new("--host-name") { Description = "With 0.0.0.0, a further name of this PC. Repeatable.", HelpName = "name" };
    private readonly Option<bool> readOnly = new("--read-only") { Description = "Refuse all commands, stop included." };

    private readonly Option<string> lists =
        new("--lists") { Description = "The folder of batch lists and specimen files to pick from. Absent: the config's.", HelpName = "folder" };

    private readonly Option<string> results =
        new("--results") { Description = "The results to show while no controller has answered. Absent: the config's.", HelpName = "folder" };

    public Command Build()
    {
        var command = new Command("dashboard", "Serve the operator's page and Prometheus metrics for a running controller.")
        {
            controller.Config, controller.Socket, listen, tokenFile, hostNames, readOnly, lists, results,
        };
        command.SetAction(Run);
        return command;
    }

    private static IPEndPoint AddressOf(string text)
    {
        string plain =
            text.Replace("http://", "", StringComparison.Ordinal).Replace("localhost", "127.0.0.1", StringComparison.Ordinal).TrimEnd('/');
        return plain.Count(c => c == '.') == 3 && IPEndPoint.TryParse(plain, out var address)
            && address is { AddressFamily: AddressFamily.InterNetwork } && plain.Contains(':', StringComparison.Ordinal)
            ? address
            : throw new InputException($"--listen: is `{text}`; write an IPv4 address and a port, such as {DefaultAddress}");
    }

    // Where a controller on devices would keep them. A config that is broken must not keep the page from saying that none runs.
    private static string? ResultsOf(string? configPath)
    {
        try
        {
            var runtime = configPath is null ? null : RigConfig.Load(configPath).Runtime;
            return runtime?.ResultsFolder ?? ((runtime?.StateFolder ?? Folders.LastingState()) is { } state ? Path.Combine(state, "results") : null);
        }
        catch (InputException)
        {
            return null;
        }
    }

    // The HTTP listener cannot choose a port itself.
    private static IPEndPoint WithPort(IPEndPoint address)
    {
        if (address.Port != 0)
            return address;
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return new IPEndPoint(address.Address, ((IPEndPoint)probe.LocalEndpoint).Port);
    }

    private int Run(ParseResult parsed)
    {
        DashboardServer.KeepToIPv4();
        var find = controller.Finder(parsed);
        var options = new DashboardOptions(
            WithPort(AddressOf(parsed.GetRequiredValue(listen))),
            parsed.GetValue(tokenFile) is { } path ? TextFile.Read(path, MaxTokenBytes).Trim() : null,
            [Dns.GetHostName(), .. parsed.GetValue(hostNames) ?? []],
            parsed.GetValue(readOnly))
        {
            Lists = parsed.GetValue(lists),
            Results = parsed.GetValue(results) ?? ResultsOf(parsed.GetValue(controller.Config)),
        };
        if (options.Lists is { } folder && !Directory.Exists(folder))
            throw new InputException($"--lists: {folder}: no such folder");

        var watch = new ControllerWatch(find, TimeProvider.System);
        using var server =
            new DashboardServer(options, watch, FollowedController.Log);
        using var end = new EndRequest();
        string shown = options.Address.Address.Equals(IPAddress.Any) ? $"{Dns.GetHostName()}:{options.Address.Port}" : $"{options.Address}";
        string query = options.OwnToken is null ? $"?token={options.Token}" : "";
        Console.Error.WriteLine(
            $"The page is at http://{shown}/{query} and the metrics at /metrics. Ctrl-C ends the dashboard, not the controller.");
        server.RunAsync(end.Token).GetAwaiter().GetResult();
        return ExitCode.Success;
    }
}
