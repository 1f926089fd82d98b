using System.Net;
using Stressloop.Hal.Modbus;

namespace Stressloop.Line;

/// <param name="Plc">The one address that may write; null if none may.</param>
public sealed record LineOptions(IPAddress? Plc)
{
    public static readonly TimeSpan DefaultTimeout = TimeSpan.FromSeconds(1);

    /// <summary>How long a heartbeat may stand still, and so how old a command may be.</summary>
    public TimeSpan Timeout { get; init; } = DefaultTimeout;

    public WordOrder WordOrder { get; init; }

    internal RegisterFormat Number => new(RegisterType.Float32, WordOrder);
}
