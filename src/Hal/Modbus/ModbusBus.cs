namespace Stressloop.Hal.Modbus;

/// <summary>A connection that several units share, and that a stop takes away from the loop.</summary>
public sealed class ModbusBus(ModbusEndpoint endpoint) : IDisposable
{
    private ModbusClient? heir;

    public ModbusEndpoint Endpoint => endpoint;

    public ModbusClient Client { get; } = endpoint.Connect();

    /// <summary>The client for the stopping thread. Once it exists, no command of the loop's can overtake the stop.</summary>
    public ModbusClient TakeOver()
    {
        heir ??= Client.StepHasBegun();
        heir.RetryNow();
        return heir;
    }

    public void Dispose()
    {
        Client.Dispose();
        heir?.Dispose();
    }
}
