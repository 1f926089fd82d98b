namespace Stressloop.Hal.Devices;

/// <summary>A part of a rig that a failure can be laid to.</summary>
public interface IRigPart
{
    /// <summary>Names the part, the likely cause of its last failure, and what to check. It is not for the cycle.</summary>
    string DescribeFailure();
}

/// <summary>
/// A bus that exchanges the data of all its devices at once. They find it with <see cref="Buses.Join"/>. It is read before them and written
/// after them, under the rules of a <see cref="Device"/>. While it fails, their reads must fail too.
/// </summary>
public interface IBus : IRigPart, IDisposable
{
    /// <summary>For messages.</summary>
    string Name { get; }

    /// <summary>The whole exchange. Its devices add nothing to it.</summary>
    BusLoad Load { get; }

    /// <summary>Whether no ram may move yet, though the inputs are good. The rig waits as it does for a drive.</summary>
    bool AwaitsEnable { get; }

    /// <summary>Called once every device has connected. It changes no output, unless to its rest value.</summary>
    /// <exception cref="Config.InputException">The bus cannot be started; the message names it and the likely cause.</exception>
    void Start();

    RigStatus Read(long deadlineNs);

    /// <param name="deadlineNs">On <see cref="MonotonicClock"/>.</param>
    /// <param name="enable">Whether the rams may move.</param>
    RigStatus Write(long deadlineNs, bool enable);

    /// <inheritdoc cref="Device.Stop"/>
    bool StopAll(long deadlineNs);

    /// <inheritdoc cref="IRig.ClockFor"/>
    ICycleClock ClockFor(ICycleClock pc) => pc;
}
