using Stressloop.Config;

namespace Stressloop.Hal.EtherCat.Protocol;

/// <summary>Sets the clocks of the slaves that run on SYNC0 to that of the first of them, and starts their pulses on whole periods of its time.</summary>
internal static class DistributedClocks
{
    private const long StartAheadNs = 100_000_000, AgreedNs = 1000;
    private const int FramesInARound = 500, DefaultSpeedCounter = 0x1000;
    private const double AgreeingS = 5;
    private const byte CyclicSync0 = 0x03;

    private static readonly DateTime Epoch = new(2000, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    // The order in which a frame passes a slave's ports, after coming in at port 0.
    private static readonly int[] OnwardPorts = [3, 1, 2];

    public static bool HasClock(Slave slave) => slave.Station.TryRead(Register.TimeOffset, 4) is not null;

    /// <param name="line">The whole line, whose delays add up.</param>
    /// <param name="pulsed">In the order of the line.</param>
    /// <param name="periodNs">Of SYNC0.</param>
    /// <returns>About how far the bus's time is ahead of <see cref="MonotonicClock"/>.</returns>
    public static long Start(IReadOnlyList<Slave> line, IReadOnlyList<Slave> pulsed, long periodNs)
    {
        var reference = pulsed[0].Station;
        long aheadNs = (long)(DateTime.UtcNow - Epoch).TotalNanoseconds - MonotonicClock.NowNs;
        reference.Line.Broadcast(Register.PortTimes, new byte[4]);
        long latchedNs = MonotonicClock.NowNs + aheadNs;
        long[] delaysNs = Delays([.. line.Select(slave => PortsOf(slave.Station))]);
        foreach (var station in pulsed.Select(slave => slave.Station))
        {
            long delayNs = Math.Max(0, delaysNs[station.Position] - delaysNs[reference.Position]);
            station.Write(Register.TimeOffset, latchedNs + delayNs - station.Read(Register.LatchedTime, 8), 8);
            station.Write(Register.TimeDelay, delayNs, 4);
            // Writing it makes the clock forget the speed that it had learnt.
            station.Write(Register.SpeedCounterStart, DefaultSpeedCounter, 2);
        }

        if (pulsed.Count > 1)
            Agree(pulsed);
        foreach (var station in pulsed.Select(slave => slave.Station))
            StartPulses(station, aheadNs, periodNs);
        return aheadNs;
    }

    /// <summary>The time from the first slave to each, from when one frame passed their ports on its way out and back.</summary>
    /// <param name="ports">For each slave, the times at port 0 and at each open port after it.</param>
    public static long[] Delays(IReadOnlyList<uint[]> ports)
    {
        long[] delaysNs = new long[ports.Count];
        int next = 0;
        void Visit(long delayNs)
        {
            uint[] times = ports[next];
            delaysNs[next++] = delayNs;
            for (int port = 1; port < times.Length && next < ports.Count; port++)
            {
                // Out and back through this port, less the time beyond the neighbour, is the cable twice.
                long cableNs = Math.Max(0, (int)(times[port] - times[port - 1]) - (int)(ports[next][^1] - ports[next][0])) / 2;
                Visit(delayNs + (int)(times[port - 1] - times[0]) + cableNs);
            }
        }

        while (next < ports.Count)
            Visit(next == 0 ? 0 : delaysNs[next - 1]);
        return delaysNs;
    }

    private static uint[] PortsOf(Station station)
    {
        long links = station.Read(Register.LinkStatus, 2);
        byte[] times = station.TryRead(Register.PortTimes, 16) ?? new byte[16];
        bool IsOpen(int port) => ((links >> (8 + (2 * port))) & 3) == 2;
        return [.. OnwardPorts.Where(IsOpen).Prepend(0).Select(port => (uint)LittleEndian.Number(times.AsSpan(4 * port, 4)))];
    }

    /// <summary>A clock learns the reference's speed from many frames in quick succession.</summary>
    private static void Agree(IReadOnlyList<Slave> pulsed)
    {
        var reference = pulsed[0].Station;
        Slave? astray = null;
        bool Round()
        {
            for (int frame = 0; frame < FramesInARound; frame++)
                reference.Line.Exchange(Command.ReadAndSpread, reference.Address, Register.SystemTime, new byte[4]);
            astray = pulsed.Skip(1).FirstOrDefault(slave => (slave.Station.Read(Register.TimeDifference, 4) & int.MaxValue) > AgreedNs);
            return astray is null;
        }

        if (!reference.Line.Await(AgreeingS, Round))
            throw new InputException($"the clock of {astray} does not follow that of {pulsed[0]}");
    }

    private static void StartPulses(Station station, long aheadNs, long periodNs)
    {
        // A start that has passed by the time it is written never comes, so it is checked, and made again if the PC was held up.
        bool TryStart()
        {
            long startNs = (((MonotonicClock.NowNs + aheadNs + StartAheadNs) / periodNs) + 1) * periodNs;
            station.Write(Register.SyncUnit, [0, 0]);
            station.Write(Register.SyncStart, startNs, 8);
            station.Write(Register.SyncPeriod, periodNs, 4);
            station.Write(Register.SyncActivation, [CyclicSync0]);
            return (int)(startNs - station.Read(Register.SystemTime, 4)) > 0;
        }

        if (!station.Line.Await(AgreeingS, TryStart))
            throw new InputException($"SYNC0 cannot be started at position {station.Position}");
    }
}
