using Stressloop.Config;
using Stressloop.Hal.Devices;
using Stressloop.Hal.Modbus;

namespace Stressloop.Hal.Drivers;

/// <summary>What every driver of a Modbus unit needs: its keys, its share of the bus, and the memory of what went wrong.</summary>
public abstract class ModbusDevice(ModbusEndpoint endpoint) : Device
{
    private ModbusBus? bus;
    private (ModbusRequest? Request, ModbusResult Result, bool Stopping) failure;

    public static Key<ModbusEndpoint> Url { get; } = Key.Required(
        "url",
        Shape.Text.Select(ModbusEndpoint.Parse),
        "modbus-tcp://HOST:PORT, or modbus-rtu:///dev/PORT with the options in docs/devices.md.",
        "\"modbus-tcp://127.0.0.1:5020\"");

    public static Key<int> Unit { get; } = Key.WithDefault(
        "unit", Shape.Whole(0, 255), 1, "The unit number. Devices with the same URL share one bus.");

    public static Shape<int> Address { get; } = Shape.Whole(0, 65535);

    internal static Key<int> WatchdogTime { get; } = Key.WithDefault(
        "watchdog_ms", Shape.Whole(1, 600_000), 1000,
        "The most time that the device's watchdog takes to act.");

    public override IEnumerable<string> Resources => [endpoint.Resource];

    public override BusLoad Load => new(Reads.Sum(WireS), Writes.Sum(WireS), Reads.Length, Writes.Length);

    /// <summary>The requests of each <see cref="Device.Read"/>.</summary>
    protected abstract ModbusRequest[] Reads { get; }

    /// <summary>The requests of each <see cref="Device.Write"/>.</summary>
    protected abstract ModbusRequest[] Writes { get; }

    /// <summary>Whether a request has failed since <see cref="ForgetFailedRequest"/>.</summary>
    protected bool HasFailedRequest => failure.Request is not null;

    /// <summary>The rule that relates <see cref="Url"/> and <see cref="Unit"/>.</summary>
    public static void NoBroadcast(Table t)
    {
        if (t.Get(Url) is RtuEndpoint && t.Get(Unit) is 0 or > 247)
            t.Refuse(Unit, "is not a unit on a serial bus, where 0 addresses all of them at once; write a number from 1 to 247");
    }

    public override void Connect(Buses buses)
    {
        bus = buses.Modbus(endpoint);
        foreach (var request in Reads)
            bus.Client.Prepare(request);
    }

    public override string DescribeFailure() =>
        failure is ({ } request, var result, bool stopping)
            ? (stopping ? bus!.TakeOver() : bus!.Client).Describe(request, result)
            : "no failure";

    internal static void TimeNeedsWatchdog(Table t, bool hasWatchdog, string needed)
    {
        if (t.Has(WatchdogTime) && !hasWatchdog)
            t.Refuse(WatchdogTime, $"needs {needed} beside it; add that, or remove this");
    }

    protected void ForgetFailedRequest() => failure = default;

    /// <summary>Tells the bus of a read that is not part of every cycle, so that it will allocate nothing later.</summary>
    protected void Prepare(ModbusRequest request) => bus!.Client.Prepare(request);

    /// <summary>Runs the requests in order, up to the first that fails.</summary>
    protected RigStatus Exchange(long deadlineNs, params ReadOnlySpan<ModbusRequest> requests)
    {
        foreach (var request in requests)
        {
            var result = Send(bus!.Client, request, deadlineNs);
            if (!result.IsOk)
            {
                failure = (request, result, false);
                return result.Status;
            }
        }

        return RigStatus.Ok;
    }

    /// <summary>Runs every request whatever became of the one before, and returns the first failure.</summary>
    protected RigStatus ExchangeEach(long deadlineNs, params ReadOnlySpan<ModbusRequest> requests)
    {
        var first = RigStatus.Ok;
        foreach (var request in requests)
        {
            var status = Exchange(deadlineNs, request);
            first = first == RigStatus.Ok ? status : first;
        }

        return first;
    }

    /// <summary>
    /// Tries every request, each with its share of the time: a refused velocity must not keep back the disable behind it.
    /// </summary>
    protected bool ExchangeToStop(long deadlineNs, params ReadOnlySpan<ModbusRequest> requests)
    {
        bool all = true;
        for (int i = 0; i < requests.Length; i++)
        {
            long now = MonotonicClock.NowNs;
            long shareNs = Math.Max(0, deadlineNs - now) / (requests.Length - i);
            var result = Send(bus!.TakeOver(), requests[i], now + shareNs + (long)(WireS(requests[i]) * 1e9));
            if (!result.IsOk)
                (failure, all) = ((requests[i], result, true), false);
        }

        return all;
    }

    protected double WireS(ModbusRequest request) => endpoint.FrameS(request.RequestBytes) + endpoint.FrameS(request.ReplyBytes);

    private protected UnitPlace PlaceOf(byte unit, params IEnumerable<ModbusRequest> commands) => new(
        endpoint,
        unit,
        [.. commands.SelectMany(command =>
            Enumerable.Range(command.Written.Address, command.Written.Words.Length).Select(address => (command.Kind, address)))]);

    private ModbusResult Send(ModbusClient client, ModbusRequest request, long deadlineNs)
    {
        long sentBefore = client.Sent;
        var result = client.Exchange(request, deadlineNs);
        if (!result.IsOk && request.Written.Words.Length > 0 && client.Sent > sentBefore)
            FailedWrites++;
        return result;
    }
}
