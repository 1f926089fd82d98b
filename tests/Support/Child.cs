using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace Stressloop.Support;

/// <summary>What a finished process left behind.</summary>
public sealed record Outcome(int ExitCode, string Output, string Errors)
{
    public JsonElement Json => JsonElement.Parse(Output);
}

/// <summary>A process that a test starts, as a user would. Disposing ends it.</summary>
public sealed class Child : IDisposable
{
    // Generous, because it only bounds a test that has already failed.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(120);

    private readonly Process process;
    private readonly StringBuilder output = new();
    private readonly StringBuilder errors = new();

    public Child(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment = null, string? folder = null)
    {
        // Signals that the tests' own launcher ignores, as nohup and a shell's background jobs do, would be ignored here too.
        var start = new ProcessStartInfo("env", ["--default-signal=INT,HUP", program, .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder ?? "",
        };
        // The framework's folder is <root>/shared/Microsoft.NETCore.App/<version>; the program needs the root if it is not a standard one.
        start.Environment["DOTNET_ROOT"] = Path.GetFullPath("../../..", RuntimeEnvironment.GetRuntimeDirectory());
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
            start.Environment[name] = value;
        process = Process.Start(start)!;
        process.OutputDataReceived += (_, line) => Append(output, line.Data);
        process.ErrorDataReceived += (_, line) => Append(errors, line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    /// <summary>The program under test: the one that STRESSLOOP names, or else the one that the test project references.</summary>
    public static string Program => Environment.GetEnvironmentVariable("STRESSLOOP") is { Length: > 0 } named ? named : Path.Combine(AppContext.BaseDirectory, "stressloop");

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    public StreamWriter Input => process.StandardInput;

    /// <summary>Both streams so far.</summary>
    public string Text => Snapshot(output) + Snapshot(errors);

    public static Child Stressloop(params string[] arguments) => new(Program, arguments);

    /// <summary>Runs the program under test to its end.</summary>
    public static Outcome RunStressloop(params string[] arguments) => Run(Program, arguments);

    public static Outcome Run(string program, params string[] arguments)
    {
        using var child = new Child(program, arguments);
        child.Input.Close();
        return child.Finish();
    }

    /// <summary>A TCP port on loopback that was free a moment ago.</summary>
    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public void WaitFor(string text) => WaitUntil(() => Text.Contains(text, StringComparison.Ordinal), $"`{text}`");

    public void WaitUntil(Func<bool> condition, string what)
    {
        for (var waited = Stopwatch.StartNew(); !condition(); Thread.Sleep(20))
        {
            if (waited.Elapsed > Patience || (process.HasExited && Finish() is not null && !condition()))
                throw new TimeoutException($"Never saw {what}. The process said:\n{Text}");
        }
    }

    /// <summary>Sends a signal by name, such as TERM or KILL.</summary>
    public void Signal(string name) => Run("sh", "-c", $"kill -{name} {Id}");

    public Outcome Finish(TimeSpan? patience = null)
    {
        if (!process.WaitForExit(patience ?? Patience))
            throw new TimeoutException($"The process did not end. It said:\n{Text}");
        process.WaitForExit();
        return new Outcome(process.ExitCode, Snapshot(output), Snapshot(errors));
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit(Patience);
        process.Dispose();
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
            text.Append(line).Append(line is null ? "" : "\n");
    }

    private static string Snapshot(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }
}
