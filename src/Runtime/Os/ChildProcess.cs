using System.Diagnostics;
using System.Reflection;
using System.Text;
using Stressloop.Config;

namespace Stressloop.Runtime.Os;

/// <summary>Runs another of this program's commands in a process of its own, for work that would bring the collector to the loop.</summary>
public static class ChildProcess
{
    /// <summary>Its standard input and output are pipes.</summary>
    public static Process Start(IEnumerable<string> arguments, bool captureErrors = false) => Process.Start(Describe(arguments, captureErrors))!;

    internal static ProcessStartInfo Describe(IEnumerable<string> arguments, bool captureErrors)
    {
        string program = Environment.ProcessPath!;
        bool isSharedHost = Path.GetFileNameWithoutExtension(program) == "dotnet";
        var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        var start = new ProcessStartInfo(program, isSharedHost ? [Assembly.GetEntryAssembly()!.Location, .. arguments] : arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = captureErrors,
            StandardInputEncoding = utf8,
            StandardOutputEncoding = utf8,
        };
        start.Environment.Remove("NOTIFY_SOCKET");
        return start;
    }

    /// <returns>What it printed.</returns>
    /// <exception cref="InputException">It failed; the message is its own.</exception>
    public static string Run(IEnumerable<string> arguments, string input = "")
    {
        using var child = Start(arguments, captureErrors: true);
        var errors = child.StandardError.ReadToEndAsync();
        child.StandardInput.Write(input);
        child.StandardInput.Close();
        string output = child.StandardOutput.ReadToEnd();
        child.WaitForExit();
        return child.ExitCode == 0
            ? output
            : throw new InputException(
                errors.Result.Trim() is { Length: > 0 } said ? said : $"A child process ended with status {child.ExitCode}.");
    }
}
