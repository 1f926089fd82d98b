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

    /// <summary>Names the drive that was last seen not to be ready; empty if the rig cannot say. It is not for the cycle.</summary>
    string DescribeDriveFault() => "";

    /// <summary>The clock that paces the loop: the PC's, unless the rig keeps a time of its own. Deadlines stay on the PC's.</summary>
    ICycleClock ClockFor(ICycleClock pc) => pc;

    /// <summary>Told of missed cycles before the next read. The rams went on meanwhile, which a simulated or an estimated one must make up for.</summary>
    void CatchUp(int missedCycles)
    {
    }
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

    /// <summary>A device that counts a position has lost power since the last sample, so that its count says nothing of the reference.</summary>
    public bool CountRestarted { get; init; }

    /// <summary>How long before the read its oldest sample of a ram or a load cell was taken; 0 for devices that sample when they are asked.</summary>
    public long AgeNs { get; init; }

    public AccessoryValues Accessories { get; init; }

    public double? ExtensionMm { get => Accessories[Accessory.Extension]; init => Accessories = Accessories.With(Accessory.Extension, value); }

    public double? TemperatureC { get => Accessories[Accessory.Temperature]; init => Accessories = Accessories.With(Accessory.Temperature, value); }
}

/// <summary>One cycle's output. The default value is the safe one.</summary>
/// <param name="VelocityMmS">Ram velocity.</param>
/// <param name="Enable">Whether the drives may move.</param>
/// <param name="Heartbeat">Changes every cycle; the press stops by itself when it does not.</param>
/// <param name="ResetFaults">The operator has reset a trip, so drives may clear their own faults.</param>
public readonly record struct RigCommand(Ends VelocityMmS, bool Enable, ushort Heartbeat, bool ResetFaults = false)
{
    /// <summary>The other outputs. A command that is not enabled switches them all off.</summary>
    public AccessoryValues Accessories { get; init; }

    public double? FurnaceC { get => Accessories[Accessory.Furnace]; init => Accessories = Accessories.With(Accessory.Furnace, value); }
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
