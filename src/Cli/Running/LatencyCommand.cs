using System.CommandLine;
using Stressloop.Config;
using Stressloop.Reports.Running;
using Stressloop.Runtime.Os;
using Stressloop.Runtime.Timing;
using Stressloop.Setup.Tables;

namespace Stressloop.Cli.Running;

internal sealed class LatencyCommand : ICliCommand
{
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
            var test = Measure(periodUs, parsed.GetValue(duration) ?? 10, request, spinUs);
            var view = new LatencyView(test);
            if (parsed.GetValue(json))
                JsonOutput.Print(view.Answer());
            else
                view.Print(Console.Out);
            return test.Passed ? ExitCode.Success : ExitCode.Refused;
        });
        return command;
    }

    private static LatencyTest Measure(int periodUs, double durationS, RealTimeRequest request, int spinUs)
    {
        using var end = new EndRequest();
        Console.Error.WriteLine($"Waking every {periodUs} µs for {durationS} s. Let the PC do what it will do in production.");
        return WaitingLine.While("Measuring", () => LatencyTest.Run(periodUs, durationS, request, spinUs, end.Token));
    }
}
