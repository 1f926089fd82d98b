using System.Diagnostics;
using System.Runtime.InteropServices;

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

public static partial class Signals
{
    /// <summary>Does nothing once the process has ended, since its id may be another's by then.</summary>
    public static void Send(this Process process, ProcessSignal signal)
    {
        if (!process.HasExited)
            _ = Send(process.Id, signal);
    }

    [LibraryImport("libc", EntryPoint = "kill")]
    internal static partial int Send(int processId, ProcessSignal signal);
}
