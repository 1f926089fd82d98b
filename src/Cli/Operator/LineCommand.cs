using System.CommandLine;
using System.Net;
using Stressloop.Config;
using Stressloop.Hal.Modbus;
using Stressloop.Line;
using Stressloop.Runtime.Os;

namespace Stressloop.Cli.Operator;

/// <summary><c>stressloop line</c>: the Modbus server for a line's PLC, in a process of its own so that no client can disturb the loop.</summary>
internal sealed class LineCommand : ICliCommand
{
    private readonly FollowedController controller = new("Serve");

    private readonly Option<string> listen =
        new("--listen") { Description = "This PC's address on the line's network, such as 192.168.0.10:502.", HelpName = "address:port", Required = true };

    private readonly Option<string> plc =
        new("--commands-from") { Description = "The PLC's address, from which commands are taken. Absent: all may only read.", HelpName = "address" };

    private readonly Option<double?> timeout =
        Options.Number("--timeout-ms", "How long a heartbeat may stand still, and how old a command may be; 1000 when absent.", 500, 10_000);

    private readonly Option<WordOrder> wordOrder =
        new Option<WordOrder>("--word-order") { Description = "Of 32-bit numbers; abcd when absent." }.AcceptOnlyFromAmong("abcd", "cdab", "badc", "dcba");

    public Command Build()
    {
        var command = new Command("line", "Serve a running controller to a production line's PLC, over Modbus TCP.")
        {
            controller.Config, controller.Socket, listen, plc, timeout, wordOrder,
        };
        command.SetAction(Run);
        return command;
    }

    // The parser also takes short forms such as 192.168.1, and leading zeros as octal, which would name another machine.
    private static IPAddress AddressOf(string text) =>
        IPAddress.TryParse(text, out var address) && (text.Contains(':', StringComparison.Ordinal) || address.ToString() == text)
        && !address.Equals(IPAddress.Any) && !address.Equals(IPAddress.IPv6Any)
            ? address
            : throw new InputException(PlainText.OneLine($"--commands-from: is `{PlainText.Excerpt(text)}`; write the PLC's address, such as 192.168.0.1"));

    private int Run(ParseResult parsed)
    {
        var find = controller.Finder(parsed);
        var options = new LineOptions(parsed.GetValue(plc) is { } address ? AddressOf(address) : null)
        {
            Timeout = parsed.GetValue(timeout) is { } ms ? TimeSpan.FromMilliseconds(ms) : LineOptions.DefaultTimeout,
            WordOrder = parsed.GetValue(wordOrder),
        };

        using var server = new LineServer(
            (TcpEndpoint)ModbusEndpoint.Parse($"modbus-tcp://{parsed.GetRequiredValue(listen).Replace("modbus-tcp://", "", StringComparison.Ordinal)}"),
            options,
            find,
            FollowedController.Log);
        using var end = new EndRequest();
        Console.Error.WriteLine($"Listening at {server.Endpoint}, {(options.Plc is null ? "read-only" : $"with commands from {options.Plc}")}.");
        server.Run(end.Token);
        return ExitCode.Success;
    }
}
