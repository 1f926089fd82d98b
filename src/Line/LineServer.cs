using Stressloop.Hal.Modbus;
using Stressloop.Runtime.Remote;

namespace Stressloop.Line;

/// <summary>The Modbus TCP server through which a production line's PLC watches a controller, and runs it if it may.</summary>
public sealed class LineServer : IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(20);

    private readonly ModbusServer server;
    private readonly LineRelay relay;

    /// <param name="endpoint">Where to listen.</param>
    /// <param name="options">Who may write, and how.</param>
    /// <param name="find">Finds the controller, given the config of the one seen before, if any.</param>
    /// <param name="log">Takes a line for each command and event.</param>
    /// <exception cref="Config.InputException">It cannot listen there.</exception>
    public LineServer(TcpEndpoint endpoint, LineOptions options, Func<string?, ControlClient> find, Action<string> log)
    {
        var bank = new LineBank(options, TimeProvider.System, log);
        relay = new LineRelay(bank, options, find, log);
        server = new ModbusServer(endpoint, bank) { MayWrite = client => client.Equals(options.Plc) };
    }

    public ModbusEndpoint Endpoint => server.Endpoint;

    public void Run(CancellationToken end)
    {
        server.Start();
        try
        {
            do
            {
                relay.Poll();
            }
            while (!end.WaitHandle.WaitOne(Interval));
        }
        finally
        {
            relay.StopOwnMotion("The line's server is ending");
        }
    }

    public void Dispose() => server.Dispose();
}
