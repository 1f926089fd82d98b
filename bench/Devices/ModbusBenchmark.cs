using System.Diagnostics;
using System.Globalization;
using MathNet.Numerics.Statistics;
using Stressloop.Hal;
using Stressloop.Hal.Drivers;
using Stressloop.Hal.Modbus;
using Stressloop.Support;

namespace Stressloop.Bench.Devices;

/// <summary>Both clients take turns at one libmodbus server, so that whatever else the machine does falls on both alike.</summary>
internal sealed class ModbusBenchmark : IBenchmark
{
    private const int Turns = 12, Cycles = 1500;
    private const double Target = 1.2;

    public string Name => "modbus";

    public string Summary => "A cycle of the standard map over TCP and RTU, beside libmodbus.";

    public bool Run(string[] arguments)
    {
        Console.WriteLine(
            $"One read and one write; median of {Turns} turns of {Cycles} cycles on one processor. On RTU neither client waits between frames.");
        Console.WriteLine($"{"",-6}{"ours µs",10}{"libmodbus µs",14}{"ratio",8}{"bytes allocated",17}");

        // Waking a server on another processor takes longer than the whole exchange, and the scheduler does not place both clients alike.
        using var process = Process.GetCurrentProcess();
        if (OperatingSystem.IsLinux())
            process.ProcessorAffinity = 1;
        int port = Child.FreePort();
        using var cable = new SerialPair();
        bool met = Compare("tcp", $"{port}", $"{port}", $"modbus-tcp://127.0.0.1:{port}")
            & Compare("rtu", cable.Far, cable.Near, $"modbus-rtu://{cable.Near}?gap_us=0&timeout_ms=1000");
        Console.WriteLine($"Target: a ratio of at most {Target} and no allocation: {(met ? "met" : "NOT MET")}");
        return met;
    }

    private static bool Compare(string transport, string serverPlace, string clientPlace, string url)
    {
        using var server = ModbusPeers.Serve("libmodbus", transport, serverPlace);
        var (ours, theirs, allocated) = (new List<double>(), new List<double>(), 0L);
        TimeOurs(url, out _);
        for (int turn = 0; turn < Turns; turn++)
        {
            var timed = Child.Run(ModbusPeers.Libmodbus, transport, clientPlace, "time", $"{Cycles}");
            if (timed.ExitCode != 0)
                throw new InvalidOperationException($"libmodbus failed: {timed.Errors}");
            theirs.AddRange(timed.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => double.Parse(line, CultureInfo.InvariantCulture)));
            ours.AddRange(TimeOurs(url, out long bytes));
            allocated += bytes;
        }

        double ratio = ours.Median() / theirs.Median();
        Console.WriteLine($"{transport,-6}{ours.Median() / 1e3,10:0.0}{theirs.Median() / 1e3,14:0.0}{ratio,8:0.00}{allocated,17}");
        return ratio <= Target && allocated == 0;
    }

    /// <summary>Through the whole rig, as the controller does it: scaling and plausibility are included.</summary>
    private static double[] TimeOurs(string url, out long allocated)
    {
        const long patienceNs = 5_000_000_000;
        using var rig = StandardMapDriver.Connect(ModbusEndpoint.Parse(url));
        var times = new double[Cycles];
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int i = 0; i < Cycles; i++)
        {
            long startNs = MonotonicClock.NowNs;
            if (rig.Read(startNs + patienceNs, out _) != RigStatus.Ok
                || rig.Write(startNs + patienceNs, new RigCommand(Ends.Zero, false, (ushort)i)) != RigStatus.Ok)
                throw new InvalidOperationException(rig.DescribeFailure());
            times[i] = MonotonicClock.NowNs - startNs;
        }

        allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        return times;
    }
}
