using System.Diagnostics;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text;
using Stressloop.Config;

namespace Stressloop.Runtime.Os;

/// <summary>Linux's numbers, on x64 and arm64.</summary>
public enum ProcessSignal
{
    /// <summary>Has no effect on the process.</summary>
    None = 0,
    Kill = 9,
    Terminate = 15,
    Continue = 18,
    Stop = 19,
}

/// <summary>
/// Another of this program's commands in a process of its own. A child does not hear the terminal's signals, and takes the end of its parent,
/// however that comes, as SIGTERM.
/// </summary>
public sealed partial class ChildProcess : IDisposable
{
    private const string ParentVariable = "STRESSLOOP_PARENT";
    private const int LookMs = 100;

    // A controller finishes its last stroke's result before it ends.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(70);

    private readonly Process process;

    /// <param name="arguments">The command.</param>
    /// <param name="said">Gets each line of its standard error; null to share the parent's.</param>
    public ChildProcess(IEnumerable<string> arguments, Action<string>? said = null)
    {
        string program = Environment.ProcessPath!;
        bool isSharedHost = Path.GetFileNameWithoutExtension(program) == "dotnet";
        var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        process = Process.Start(new ProcessStartInfo(program, isSharedHost ? [Assembly.GetEntryAssembly()!.Location, .. arguments] : arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = said is not null,
            StandardInputEncoding = utf8,
            StandardOutputEncoding = utf8,
            Environment = { [ParentVariable] = $"{Environment.ProcessId}", ["NOTIFY_SOCKET"] = null },
        })!;
        if (said is null)
            return;
        process.ErrorDataReceived += (_, line) =>
        {
            if (line.Data is { } text)
                said(text);
        };
        process.BeginErrorReadLine();
    }

    public int Id => process.Id;

    public StreamWriter Input => process.StandardInput;

    public StreamReader Output => process.StandardOutput;

    /// <summary>Null while it runs.</summary>
    public int? ExitStatus => process.HasExited ? process.ExitCode : null;

    /// <returns>What it printed.</returns>
    /// <exception cref="InputException">It failed; the message is its own.</exception>
    public static string Run(IEnumerable<string> arguments, string input = "")
    {
        List<string> said = [];
        var child = new ChildProcess(arguments, said.Add);
        using var process = child.process;
        child.Input.Write(input);
        child.Input.Close();
        string output = child.Output.ReadToEnd();
        process.WaitForExit();
        return child.ExitStatus == 0
            ? output
            : throw new InputException(said.Count > 0 ? string.Join('\n', said) : $"A child process ended with status {child.ExitStatus}.");
    }

    /// <summary>The child's side. It does nothing in a process that is no child.</summary>
    public static void FollowParent()
    {
        if (!int.TryParse(Environment.GetEnvironmentVariable(ParentVariable), out int parent))
            return;
        _ = SetGroup(0, 0);
        new Thread(AwaitEnd) { Name = "parent", IsBackground = true }.Start();

        void AwaitEnd()
        {
            while (ParentId() == parent)
                Thread.Sleep(LookMs);
            _ = Kill(Environment.ProcessId, ProcessSignal.Terminate);
        }
    }

    /// <summary>Does nothing once it has ended, since its id may be another's by then.</summary>
    public void Send(ProcessSignal signal)
    {
        if (!process.HasExited)
            _ = Kill(process.Id, signal);
    }

    /// <summary>Ends it as a service manager would, and waits until it has. It can still be asked and signalled.</summary>
    public void Dispose()
    {
        Send(ProcessSignal.Continue);
        Send(ProcessSignal.Terminate);
        if (!process.WaitForExit(Patience))
            Send(ProcessSignal.Kill);
        process.WaitForExit();
    }

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int Kill(int processId, ProcessSignal signal);

    [LibraryImport("libc", EntryPoint = "setpgid")]
    private static partial int SetGroup(int processId, int groupId);

    [LibraryImport("libc", EntryPoint = "getppid")]
    private static partial int ParentId();
}
