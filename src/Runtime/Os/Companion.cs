using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Stressloop.Runtime.Os;

/// <summary>
/// One of this program's lasting commands in a child process that cannot outlive its parent. The child holds a pipe from the parent, and
/// takes its end as SIGTERM. The system closes that pipe however the parent ends.
/// </summary>
public sealed partial class Companion : IDisposable
{
    private const string Variable = "STRESSLOOP_COMPANION";

    // A controller finishes its last stroke's result before it ends.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(70);

    private readonly Process process;
    private readonly Lock signalling = new();
    private bool disposed;

    /// <param name="arguments">The command.</param>
    /// <param name="said">Gets each line of its standard error. Its standard output is dropped.</param>
    public Companion(IEnumerable<string> arguments, Action<string> said)
    {
        var start = ChildProcess.Describe(arguments, captureErrors: true);
        start.Environment[Variable] = "1";
        process = Process.Start(start)!;
        process.ErrorDataReceived += (_, line) =>
        {
            if (line.Data is { } text)
                said(text);
        };
        process.BeginErrorReadLine();
        process.BeginOutputReadLine();
    }

    /// <summary>Null while it runs.</summary>
    public int? ExitStatus => process.HasExited ? process.ExitCode : null;

    /// <summary>The child's side. It does nothing in a process that is no companion.</summary>
    public static void FollowParent()
    {
        if (Environment.GetEnvironmentVariable(Variable) is null)
            return;
        Environment.SetEnvironmentVariable(Variable, null);

        // In a group of its own it does not hear the terminal's Ctrl-C, after which the parent's request would be a second, harsher one.
        _ = SetGroup(0, 0);
        new Thread(AwaitEnd) { Name = "parent", IsBackground = true }.Start();

        static void AwaitEnd()
        {
            Console.OpenStandardInput().CopyTo(Stream.Null);
            _ = Signals.Send(Environment.ProcessId, ProcessSignal.Terminate);
        }
    }

    public void Send(ProcessSignal signal)
    {
        lock (signalling)
        {
            if (!disposed)
                process.Send(signal);
        }
    }

    /// <summary>Ends it and its own children at once, for when it has nothing to finish.</summary>
    public void Discard() => process.Kill(entireProcessTree: true);

    /// <summary>Asks it to end, and waits until it has.</summary>
    public void Dispose()
    {
        Send(ProcessSignal.Continue);
        process.StandardInput.Close();
        if (!process.WaitForExit(Patience))
            Discard();
        process.WaitForExit();
        lock (signalling)
        {
            disposed = true;
            process.Dispose();
        }
    }

    [LibraryImport("libc", EntryPoint = "setpgid")]
    private static partial int SetGroup(int processId, int groupId);
}
