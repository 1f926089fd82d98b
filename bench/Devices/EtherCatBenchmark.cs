using System.Globalization;
using MathNet.Numerics.Statistics;
using Stressloop.Bench.Running;
using Stressloop.Controller;
using Stressloop.Controller.Cycle;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Hal.Devices;
using Stressloop.Hal.Links;
using Stressloop.Hil.Scenarios;
using Stressloop.Hil.Terminals;
using Stressloop.Rigs;
using Stressloop.Runtime.Timing;
using Stressloop.Setup;
using Stressloop.Setup.Plans;
using Stressloop.Setup.Tables;
using Stressloop.Support;

namespace Stressloop.Bench.Devices;

/// <summary>
/// The master on six simulated terminals, over a veth pair in a network namespace of its own. The contenders take turns, so that whatever
/// else the machine does falls on both alike.
/// </summary>
internal sealed class EtherCatBenchmark : IBenchmark
{
    private const string Inside = "--inside", Near = "near", Far = "far";
    private const int Turns = 15, Cycles = 2000, FastPeriodUs = 250;
    private const double MostRatio = 1.15, MostComputeShare = 0.05;
    private const long PatienceNs = 5_000_000_000;

    private static readonly RealTimeRequest AsTheLoop = new(RuntimeTable.DefaultPriority, RealTime.QuietestCpu());

    public string Name => "ethercat";

    public string Summary => "A cycle on six terminals beside plain C's round trip, and strokes at 4 kHz beside cyclictest [ROUNDS]";

    public bool Run(string[] arguments)
    {
        if (arguments is [Inside, ..])
            return CompareRoundTrips() & CompareMisses(arguments.Number(1, 5));
        const string cable = $"ip link add {Near} type veth peer name {Far} && ip link set {Near} up && ip link set {Far} up && exec \"$@\"";
        // As in the program.
        Environment.SetEnvironmentVariable("DOTNET_TieredCompilation", "0");
        // A user namespace would take the right to real-time priority away from root.
        string[] asRoot = Environment.IsPrivilegedProcess ? [] : ["--map-root-user"];
        using var inside = System.Diagnostics.Process.Start(
            "unshare", ["--net", .. asRoot, "sh", "-c", cable, "sh", Environment.ProcessPath!, Environment.GetCommandLineArgs()[0],
                Name, Inside, .. arguments]);
        inside.WaitForExit();
        return inside.ExitCode == 0;
    }

    private static bool CompareRoundTrips()
    {
        using var scratch = new Scratch();
        var config = RigConfig.Parse(Session.Steel.Replace("stress_noise_mpa = 0.02", "heartbeat_timeout_ms = 6000", StringComparison.Ordinal), "rig.toml");
        string plain = scratch.PathOf("plain_frame");
        Succeed(Child.Run("gcc", "-O2", "-Wall", "-o", plain, Repo.PathOf("bench/Devices/plain_frame.c")));
        using var slaves = new Slaves(config);
        using var realTime = new RealTime(AsTheLoop);
        using var rig = RigFactory.Assemble(config, SimulatedTerminals.Scheme + Near).Connect(Board.OfThisMachine);
        var cycle = new ControlCycle(ControlPlans.From(config, new LawPlan(config.Driven, 70, config.Control.GainMmSPerMpa!.Value)));
        var (ours, theirs, patient, allocated, timeNs) = (new List<double>(), new List<double>(), new List<double>(), 0L, 0L);
        void Step(Buttons buttons = Buttons.None)
        {
            long deadlineNs = MonotonicClock.NowNs + PatienceNs;
            var status = rig.Read(deadlineNs, out var reading);
            rig.Write(deadlineNs, cycle.Step(new CycleInput(timeNs += 1000L * config.Control.PeriodUs, status, reading, new OperatorInput(buttons))));
        }

        void StepUntil(Func<bool> isDone)
        {
            for (long endNs = MonotonicClock.NowNs + PatienceNs; !isDone(); Thread.Sleep(1))
                Step(MonotonicClock.NowNs < endNs ? Buttons.None
                    : throw new InvalidOperationException($"{cycle.State}, {cycle.Fault}: {rig.DescribeFailure()}"));
        }

        // The first turn compiles, and is not counted.
        for (int turn = 0; turn <= Turns; turn++)
        {
            StepUntil(() => cycle.State == ControlState.Ready);
            Step(Buttons.Start);
            StepUntil(() => cycle is { State: ControlState.Running, Waits: false });
            double[] times = new double[Cycles];
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int i = 0; i < Cycles; i++)
            {
                long startNs = MonotonicClock.NowNs;
                Step();
                times[i] = cycle.State == ControlState.Running ? MonotonicClock.NowNs - startNs : throw new InvalidOperationException($"{cycle.Fault}");
            }

            allocated += turn == 0 ? 0 : GC.GetAllocatedBytesForCurrentThread() - before;
            Step(Buttons.Stop);
            StepUntil(() => cycle.State == ControlState.Ready);
            ours.AddRange(turn == 0 ? [] : times);
            theirs.AddRange(TimePlain(plain, slaves.RestFrame(), timeoutMs: config.Control.PeriodUs / 1000).Where(_ => turn > 0));
            patient.AddRange(TimePlain(plain, slaves.RestFrame(), timeoutMs: 5000).Where(_ => turn > 0));
        }

        double ratio = ours.Median() / theirs.Median();
        bool met = ratio <= MostRatio && allocated == 0;
        Console.WriteLine($"Medians of {Turns} turns of {Cycles} frames of {slaves.RestFrame().Length / 2} bytes");
        Console.WriteLine($"  read, monitors, law, gate, write   {ours.Median() / 1e3,6:F1} µs, {allocated} bytes allocated");
        Console.WriteLine(
            $"  plain C, waiting a period at most  {theirs.Median() / 1e3,6:F1} µs, ratio {ratio:F2}; at most {MostRatio}: {Session.Verdict(met)}");
        Console.WriteLine($"  plain C, waiting 5 s at most       {patient.Median() / 1e3,6:F1} µs, ratio {ours.Median() / patient.Median():F2}");
        return met;
    }

    /// <summary>A timeout that falls before the kernel's next tick has to set the timer's hardware, which is slow in a virtual machine.</summary>
    private static IEnumerable<double> TimePlain(string program, string frame, int timeoutMs) =>
        Succeed(Child.Run("chrt", "-f", $"{AsTheLoop.Priority}", "taskset", "-c", $"{AsTheLoop.Cpu}", program, Near, frame, $"{Cycles}", $"{timeoutMs}"))
            .Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => double.Parse(line, CultureInfo.InvariantCulture));

    /// <summary>cyclictest runs during each stroke, just above the loop. Both share a processor with the press, so that all meet the same stalls.</summary>
    private static bool CompareMisses(int rounds)
    {
        string stroke = File.ReadAllText(Repo.PathOf("hil-bench/rigs/hot-steel.toml"));
        stroke = ConfigChange.Apply(stroke, [new("control", "period_us", $"{FastPeriodUs}"), new("rig", "delay_cycles", "4")]);
        var (ours, theirs, computeUs) = (new List<double>(), new List<double>(), new List<double>());
        for (int round = 0; round < rounds; round++)
        {
            using var session = new Session(stroke);
            string socket = session.Scratch.PathOf("press.sock");
            using var press = new Child(
                "taskset",
                ["-c", $"{AsTheLoop.Cpu}", Child.Program, "plant", session.Config, "--listen", SimulatedTerminals.Scheme + Far, "--socket", socket]);
            press.WaitFor("Serving");
            using var run = session.Start("--connect", SimulatedTerminals.Scheme + Near, "--start", "--exit-on-trip");
            using var baseline = new Child(
                "cyclictest", ["-q", "-m", "-t1", $"-a{AsTheLoop.Cpu}", $"-p{AsTheLoop.Priority + 2}", $"-i{FastPeriodUs}", "-h200000"]);
            run.WaitFor("State: stopping");
            baseline.Signal("INT");
            var answer = System.Text.Json.JsonElement.Parse(Succeed(run.Finish()));
            ours.Add(Session.Figure(answer, "overruns") / (Session.Figure(answer, "overruns") + Session.Figure(answer, "cycles")));
            computeUs.Add(Session.Figure(answer, "compute_us", "p99"));
            var bins = Cyclictest.Histogram(baseline.Finish());
            double missed = bins.Sum(bin => (double)(bin.Us / FastPeriodUs) * bin.Count);
            theirs.Add(missed / (missed + bins.Sum(bin => bin.Count)));
        }

        double share = computeUs.Median() / FastPeriodUs;
        Console.WriteLine($"Medians of {rounds} hot strokes at {1e3 / FastPeriodUs} kHz");
        Console.WriteLine($"  missed cycles {ours.Median():P3}, cyclictest {theirs.Median():P3}; no more: {Session.Verdict(ours.Median() <= theirs.Median())}");
        Console.WriteLine($"  monitors, law and gate at p99 {computeUs.Median():F1} µs, {share:P1} of the period; "
            + $"under {MostComputeShare:P0}: {Session.Verdict(share < MostComputeShare)}");
        return ours.Median() <= theirs.Median() && share < MostComputeShare;
    }

    private static string Succeed(Outcome outcome) => outcome.ExitCode == 0 ? outcome.Output : throw new InvalidOperationException(outcome.Errors);

    /// <summary>The terminals on the first processor. Their specimen is at its target and their ram stands, so they do nothing but answer.</summary>
    private sealed class Slaves : IDisposable
    {
        private readonly FrameListener listener = new(Far);
        private readonly byte[] lastCyclic = new byte[1514];
        private readonly Thread thread;
        private volatile int cyclicBytes;
        private volatile bool ends;

        public Slaves(RigConfig config) => (thread = new Thread(() => Serve(new TerminalRack(config))) { IsBackground = true }).Start();

        /// <summary>The master's last frame, under another sender, so that the master does not hear the replies.</summary>
        public string RestFrame() => Convert.ToHexString([.. lastCyclic[..FramePort.SenderAt], 0xFF, .. lastCyclic[(FramePort.SenderAt + 1)..cyclicBytes]]);

        public void Dispose()
        {
            ends = true;
            thread.Join();
            listener.Dispose();
        }

        private void Serve(TerminalRack rack)
        {
            const byte cycleSender = 1;
            using var realTime = new RealTime(AsTheLoop with { Cpu = 0 });
            byte[] frame = new byte[lastCyclic.Length];
            for (ushort counter = 0; !ends; counter++)
            {
                rack.Show(new RigReading(Ends.Both(70 + (0.001 * (counter % 2))), Ends.Zero, StopCircuitClosed: true, DrivesReady: true, counter));
                int length = listener.Receive(frame, out var peer, MonotonicClock.NowNs + 100_000_000);
                if (length > 0 && frame[FramePort.SenderAt] == cycleSender)
                    frame.AsSpan(0, cyclicBytes = length).CopyTo(lastCyclic);
                if (rack.Line.Pass(frame.AsSpan(0, length)))
                    listener.Send(frame.AsSpan(0, length), peer);
            }
        }
    }
}
