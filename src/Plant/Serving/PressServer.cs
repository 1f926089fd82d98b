using Stressloop.Hal;
using Stressloop.Hal.Modbus;

namespace Stressloop.Plant.Serving;

/// <summary>
/// Serves a simulated rig on the standard Modbus map in real time. One thread answers requests and steps the rig, by one
/// <see cref="IRig.Write"/> and one <see cref="IRig.Read"/> a period, when <see cref="PressClock"/> says so. Other threads may read the counts.
/// </summary>
public sealed class PressServer : IDisposable
{
    private readonly IRig rig;
    private readonly long periodNs;
    private readonly StandardMapBank bank = new() { IsSimulated = true };

    /// <exception cref="Config.InputException">The address or port cannot be used.</exception>
    public PressServer(IRig rig, double periodS, ModbusEndpoint endpoint)
    {
        this.rig = rig;
        periodNs = (long)Math.Round(periodS * 1e9);
        Publish(MonotonicClock.NowNs + periodNs);
        Modbus = new ModbusServer(endpoint, bank);
    }

    /// <summary>Where it listens, and its hooks for faults on the bus.</summary>
    public ModbusServer Modbus { get; }

    /// <summary>The specimen's area. With one, the second standard map is served too.</summary>
    public double? AreaMm2 { get => bank.AreaMm2; set => bank.AreaMm2 = value; }

    /// <summary>The periods by which the rig has advanced.</summary>
    public long Cycles { get; private set; }

    /// <summary>Periods of real time that it lost, because its own thread did not run in time.</summary>
    public long MissedCycles { get; private set; }

    /// <summary>Periods in which the drives were enabled and no new command had come, so that they kept the last one.</summary>
    public long HeldCycles { get; private set; }

    /// <summary>The write requests that clients have made.</summary>
    public long Commands => bank.Writes;

    /// <summary>Whether the last command enabled the drives.</summary>
    public bool IsEnabled { get; private set; }

    /// <summary>Serves on the calling thread until told to stop. It allocates nothing.</summary>
    public void Run(CancellationToken stop)
    {
        var clock = new PressClock(periodNs, MonotonicClock.NowNs);
        for (long taken = bank.Writes; !stop.IsCancellationRequested;)
        {
            // Even when a step is overdue, requests that are waiting come first: one of them may be the command for it.
            Modbus.ServeOnce(clock.NextStepNs(bank.Writes != taken));
            bool hasNewCommand = bank.Writes != taken;
            long nowNs = MonotonicClock.NowNs;
            if (nowNs < clock.NextStepNs(hasNewCommand))
                continue;

            taken = bank.Writes;
            var command = bank.Command;
            rig.Write(nowNs + periodNs, command);
            Publish(nowNs + periodNs);
            clock.Stepped(nowNs, hasNewCommand);
            Cycles++;
            IsEnabled = command.Enable;
            HeldCycles += command.Enable && !hasNewCommand ? 1 : 0;
            MissedCycles = clock.MissedCycles;
        }
    }

    /// <summary>Closes the port. <see cref="Run"/> must have returned. The rig stays the caller's.</summary>
    public void Dispose() => Modbus.Dispose();

    /// <summary>A failed read leaves the old sample and its counter, which a client sees as stale.</summary>
    private void Publish(long deadlineNs)
    {
        if (rig.Read(deadlineNs, out var reading) == RigStatus.Ok)
            bank.Publish(reading);
    }
}
