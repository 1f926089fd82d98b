namespace Stressloop.Hal;

/// <summary>
/// A press as the controller sees it: one <see cref="Read"/> and one <see cref="Write"/> a cycle. Neither throws, allocates, takes a lock or
/// waits past its deadline, which is a time on <see cref="MonotonicClock"/>. A rig whose link is lost reconnects by itself.
/// </summary>
public interface IRig : IDisposable
{
    /// <summary>The ports, addresses and pins that this rig occupies, each spelt one way, so that two controllers cannot take the same.</summary>
    IReadOnlyList<string> Resources { get; }

    /// <summary>
    /// Fetches the newest sample. Unless the result is <see cref="RigStatus.Ok"/>, only <see cref="RigReading.SawStopCircuitOpen"/> and
    /// <see cref="RigReading.SawDriveFault"/> mean anything.
    /// </summary>
    RigStatus Read(long deadlineNs, out RigReading reading);

    RigStatus Write(long deadlineNs, in RigCommand command);

    /// <summary>
    /// Commands zero velocity and disables the drives, for good: later writes move nothing. It may be called from any thread, even while the
    /// loop hangs inside <see cref="Read"/> or <see cref="Write"/>, and returns within a bounded time. Disposing stops too.
    /// </summary>
    /// <returns>Whether every drive took the stop.</returns>
    bool Stop();

    /// <summary>Names the device and the likely cause of the last failure. It allocates, so it is not for the cycle.</summary>
    string DescribeFailure();
}

/// <summary>One sample. The default value is unsafe to move on: stop circuit open, drives not ready.</summary>
/// <param name="StressMpa">Force over the specimen's initial area, at each face.</param>
/// <param name="PositionMm">Ram travel.</param>
/// <param name="StopCircuitClosed">True only when the emergency-stop circuit is wired and closed.</param>
/// <param name="DrivesReady">The drives have no fault and would follow an enabled command.</param>
/// <param name="SampleCounter">Wraps. While it stands still, the data are stale.</param>
public readonly record struct RigReading(Ends StressMpa, Ends PositionMm, bool StopCircuitClosed, bool DrivesReady, ushort SampleCounter)
{
    /// <summary>
    /// A drive that reports its state is not in operation, as at rest and for a while after the enable. No ram follows a velocity until this
    /// is false. If that takes too long, <see cref="DrivesReady"/> falls.
    /// </summary>
    public bool AwaitsEnable { get; init; }

    /// <summary>The read failed, but the part of it that arrived shows the stop circuit open.</summary>
    public bool SawStopCircuitOpen { get; init; }

    /// <summary>The read failed, but the part of it that arrived shows a drive that is not ready.</summary>
    public bool SawDriveFault { get; init; }

    /// <summary>The change of the extensometer's gauge length, positive under load. Null if there is none, and NaN if it has failed.</summary>
    public double? ExtensionMm { get; init; }

    /// <summary>The specimen's temperature. Null if there is no thermocouple, and NaN if it is broken.</summary>
    public double? TemperatureC { get; init; }

    /// <summary>A second thermocouple, likewise.</summary>
    public double? Temperature2C { get; init; }

    /// <summary>A third thermocouple, likewise.</summary>
    public double? Temperature3C { get; init; }
}

/// <summary>One cycle's output. The default value is the safe one.</summary>
/// <param name="VelocityMmS">Ram velocity.</param>
/// <param name="Enable">Whether the drives may move.</param>
/// <param name="Heartbeat">Changes every cycle; the press stops by itself when it does not.</param>
/// <param name="ResetFaults">The operator has reset a trip, so drives may clear their own faults.</param>
public readonly record struct RigCommand(Ends VelocityMmS, bool Enable, ushort Heartbeat, bool ResetFaults = false)
{
    /// <summary>The setpoint for a furnace's own controller. Null switches the heating off, and so does a command that is not enabled.</summary>
    public double? FurnaceC { get; init; }
}

public enum RigStatus : byte
{
    /// <summary>The link is down. First, so that a status that was never set is not a good one.</summary>
    LinkLost,
    Ok,

    /// <summary>No answer came before the deadline.</summary>
    Timeout,

    /// <summary>An answer came that cannot be trusted.</summary>
    BadFrame,

    /// <summary>The device refused the request or reports a fault of its own.</summary>
    DeviceError,

    /// <summary>A sensor reports a broken wire or an overload.</summary>
    SensorFault,
}
