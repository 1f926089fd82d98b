using System.CommandLine;
using Stressloop.Config;
using Stressloop.Reports.Running;
using Stressloop.Runtime.Timing;
using Stressloop.Setup.Tables;

namespace Stressloop.Cli.Running;

internal sealed class LatencyCommand : ICliCommand
{
    private const int BarWidth = 40;
    private static readonly long[] EdgesUs = [0, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 100_000_000];

    public Command Build()
    {
        var period = Options.Number("--period-us", "The cycle time to qualify for; 1000 when absent.", 20, 1e6);
        var duration = Options.Number("--duration", "Seconds to measure; 10 when absent. Ctrl-C ends it early.", 0.001, 1e7);
        var priority =
            Options.Number("--priority", $"SCHED_FIFO priority, or 0 for none; {RuntimeTable.DefaultPriority} when absent.", 0, 98);
        var cpu = Options.Number("--cpu", "The processor to stay on; when absent, the one that the loop would take.", 0, 1023);
        var spin = Options.Number("--spin-us", "Wake this much early and spin; as in `run` when absent.", 0, 100_000);
        var json = Options.Json();
        var command = new Command("latency", "Measure how punctually this PC wakes the loop, and say what to change.")
        {
            period, duration, priority, cpu, spin, json,
        };
        command.SetAction(parsed =>
        {
            int periodUs = (int)(parsed.GetValue(period) ?? 1000);
            int spinUs = (int?)parsed.GetValue(spin) ?? RuntimeTable.DefaultSpinUs(periodUs);
            if (spinUs > periodUs / 2)
                throw new InputException($"--spin-us: is more than half the period; write at most {periodUs / 2}");
            var request = new RealTimeRequest(
                (int)(parsed.GetValue(priority) ?? RuntimeTable.DefaultPriority), (int?)parsed.GetValue(cpu) ?? RealTime.QuietestCpu());
            return Report(Measure(periodUs, parsed.GetValue(duration) ?? 10, request, spinUs), parsed.GetValue(json));
        });
        return command;
    }

    private static LatencyTest Measure(int periodUs, double durationS, RealTimeRequest request, int spinUs)
    {
        var interrupted = new CancellationTokenSource();
        Console.CancelKeyPress += (_, key) =>
        {
            key.Cancel = true;
            interrupted.Cancel();
        };
        Console.Error.WriteLine($"Waking every {periodUs} µs for {durationS} s. Let the PC do what it will do in production.");
        return LatencyTest.Run(periodUs, durationS, request, spinUs, interrupted.Token);
    }

    private static int Report(LatencyTest test, bool json)
    {
        var bins =
            EdgesUs.Zip(EdgesUs.Skip(1), (from, to) => new Bin(from, to, test.Lateness.CountBetween(1000 * from, 1000 * to))).ToList();
        var advice = MachineAdvice.For(test.Grant);
        if (json)
        {
            JsonOutput.Print(new
            {
                test.Passed,
                test.PeriodUs,
                test.Cycles,
                Overruns = test.Missed,
                LatencyUs = test.Lateness.Percentiles,
                test.ShortestPeriodUs,
                Histogram = bins,
                RealTime = test.Grant,
                Advice = advice,
            });
        }
        else
        {
            Print(test, bins[bins.FindIndex(bin => bin.Count > 0)..(bins.FindLastIndex(bin => bin.Count > 0) + 1)], advice);
        }

        return test.Passed ? ExitCode.Success : ExitCode.Refused;
    }

    private static void Print(LatencyTest test, List<Bin> bins, IReadOnlyList<string> advice)
    {
        Console.WriteLine($"{"late by µs",15} {"wake-ups",10}  (logarithmic)");
        foreach (var (from, to, count) in bins)
        {
            string bar = new('#', (int)Math.Ceiling(BarWidth * Math.Log(1 + count) / Math.Log(1 + test.Cycles)));
            Console.WriteLine($"{(to == EdgesUs[^1] ? $"{from} or more" : $"{from} to {to}"),15} {count,10}  {bar}");
        }

        Console.Write("\n" + RunView.Rows(
            ("Wake-up lateness", RunView.Spread(test.Lateness.Percentiles)),
            ("Cycles", $"{test.Cycles}; {test.Missed} missed"),
            ("Scheduling", test.Grant.Describe()),
            ("Verdict", $"{(test.Passed ? "FIT" : "NOT FIT")} for {test.PeriodUs} µs; this lateness suits {test.ShortestPeriodUs} µs or more"),
            ("", $"Fit means p99.9 within {100 * LatencyTest.UsualShare} % of the period, and at most one cycle in a thousand missed.")));
        if (advice.Count > 0)
            Console.WriteLine($"\nTo improve it:{string.Concat(advice.Select(line => $"\n- {line}"))}");
    }

    private sealed record Bin(long FromUs, long ToUs, long Count);
}
