using System.Diagnostics;
using System.Globalization;

namespace Stressloop.Config;

/// <summary>
/// Shows that work of unknown length goes on. The line appears once the whole command has lasted a second, so a row of short steps shows too.
/// It is wiped when the work ends.
/// </summary>
/// <param name="terminal">Where it is shown.</param>
/// <param name="doing">What goes on, and how far it has got. It is asked from another thread.</param>
public sealed class WaitingLine(TextWriter terminal, Func<string> doing) : IDisposable
{
    private static readonly TimeSpan Delay = TimeSpan.FromSeconds(1), Interval = TimeSpan.FromMilliseconds(250);
    private static readonly Lock Writing = new();
    private static WaitingLine? shown;

    private int width;
    private volatile bool ended;

    /// <summary>The line on standard error; null if that is not a terminal.</summary>
    public static WaitingLine? OnTerminal(Func<string> doing)
    {
        if (Console.IsErrorRedirected)
            return null;
        var line = new WaitingLine(Console.Error, doing);

        // A timer would wait for the thread pool, which the work keeps busy.
        new Thread(line.KeepShowing) { Name = "waiting line", IsBackground = true }.Start();
        return line;
    }

    public static T While<T>(string doing, Func<T> work) => While(() => doing, work);

    public static T While<T>(Func<string> doing, Func<T> work)
    {
        using var line = OnTerminal(doing);
        return work();
    }

    public static void While(string doing, Action work)
    {
        using var line = OnTerminal(() => doing);
        work();
    }

    /// <summary>Writes a line that stays, without tearing one that is being shown.</summary>
    public static void WriteAbove(TextWriter terminal, string text)
    {
        lock (Writing)
        {
            shown?.Wipe();
            terminal.WriteLine(text);
        }
    }

    /// <param name="ofCommand">How long the command has lasted.</param>
    /// <param name="ofWork">How long this work has.</param>
    public void Show(TimeSpan ofCommand, TimeSpan ofWork)
    {
        if (ofCommand < Delay)
            return;
        string text = string.Create(CultureInfo.InvariantCulture, $"{doing()} … {ofWork.TotalSeconds:0} s");
        lock (Writing)
        {
            if (ended)
                return;
            (shown, width) = (this, Math.Max(width, text.Length));
            terminal.Write($"\r{text.PadRight(width)}");
        }
    }

    public void Dispose()
    {
        lock (Writing)
        {
            Wipe();
            ended = true;
        }
    }

    private void Wipe()
    {
        if (width > 0)
            terminal.Write($"\r{new string(' ', width)}\r");
        width = 0;
    }

    private void KeepShowing()
    {
        var work = Stopwatch.StartNew();
        Thread.Sleep(Interval);
        if (ended)
            return;
        using var process = Process.GetCurrentProcess();
        for (var before = DateTime.Now - process.StartTime - work.Elapsed; !ended; Thread.Sleep(Interval))
            Show(before + work.Elapsed, work.Elapsed);
    }
}
