using System.Diagnostics;
using SharpFuzz;
using Stressloop.Config;
using Stressloop.Fuzz;

ITarget[] targets =
[
    new ModbusTarget(serial: false), new ModbusTarget(serial: true), new StreamTarget(), new RecordingTarget(),
    new ConfigTarget(), new MachineTarget(), new FormulaTarget(), new SystemTarget(), new LabFileTarget(), new BatchListTarget(),
    new FrameTarget(), new EepromTarget(), new MailboxTarget(), new SocketTarget(), new SpecimenTarget(), new Canary(),
];

switch (args)
{
    case ["list"]:
        Console.WriteLine(string.Join(' ', targets.Where(target => target is not Canary).Select(target => target.Name)));
        return 0;
    case ["instrument", var folder]:
        Instrument(folder);
        return 0;
    case ["seed", var name, var folder] when Named(name) is { } target:
        Seed(target, folder);
        return 0;
    case ["serve", var name] when Named(name) is { } target:
        Fuzzer.OutOfProcess.Run(stream => Try(target, BytesOf(stream)));
        return 0;
    case ["replay", var name, .. var files] when Named(name) is { } target:
        return Retry(target, files);
    default:
        Console.Error.WriteLine($"Start it with fuzz/run. The targets are {string.Join(", ", targets.Select(target => target.Name))}.");
        return 2;
}

ITarget? Named(string name) => Array.Find(targets, target => target.Name == name);

static byte[] BytesOf(Stream stream)
{
    using var bytes = new MemoryStream();
    stream.CopyTo(bytes);
    return bytes.ToArray();
}

static void Try(ITarget target, byte[] input)
{
    try
    {
        target.Take(input);
    }
    catch (InputException)
    {
        // A refusal is a right answer.
    }
}

// A seed that is refused leads the fuzzer to none of the code behind that refusal.
static void Seed(ITarget target, string folder)
{
    foreach (var (index, seed) in target.Seeds().Index())
    {
        File.WriteAllBytes(Path.Combine(folder, $"{index}"), seed);
        try
        {
            target.Take(seed);
        }
        catch (InputException e)
        {
            Console.WriteLine($"Seed {index} is refused: {PlainText.OneLine(e.Message)}");
        }
    }
}

// The loop and the press run beside the socket's parser, and their paths would drown its own.
static void Instrument(string folder)
{
    string[] unguided = ["Fuzz", "Harness", "Support", "Controller", "Plant", "Method", "Design"];
    foreach (string file in Directory.GetFiles(folder, "Stressloop.*.dll").Where(file => !unguided.Contains(Path.GetFileName(file).Split('.')[1])))
        Fuzzer.Instrument(file, type => !type.StartsWith("Stressloop.Runtime.Loop.", StringComparison.Ordinal), Options.Value);
}

// Shows each kind of crash once. Time counts on the processor, so that a machine which stalled has found no hang.
static int Retry(ITarget target, string[] files)
{
    const double HangS = 5;
    HashSet<string> kinds = [];
    foreach (string file in files)
    {
        var (before, waited) = (Environment.CpuUsage.TotalTime, Stopwatch.StartNew());
        var attempt = Task.Run(() => Try(target, File.ReadAllBytes(file)));
        while (Task.WaitAny([attempt], 100) < 0)
        {
            if ((Environment.CpuUsage.TotalTime - before).TotalSeconds < HangS && waited.Elapsed.TotalSeconds < 20 * HangS)
                continue;
            Console.WriteLine($"HANG {file}");
            return 1;
        }

        if (attempt.Exception?.InnerException is not { } thrown)
            continue;
        string[] frames = [.. thrown.StackTrace!.Split('\n').Where(frame => frame.Contains("Stressloop.", StringComparison.Ordinal)).Take(3)];
        if (kinds.Add($"{thrown.GetType()}{frames[0]}"))
            Console.WriteLine($"CRASH {file}\n   {thrown.GetType().Name}: {PlainText.OneLine(thrown.Message)}\n{string.Join('\n', frames)}");
    }

    return kinds.Count == 0 ? 0 : 1;
}
