using System.Globalization;

namespace Stressloop.Config;

/// <summary>Shows that work of unknown length goes on. The line appears after a second, and is wiped when the work ends.</summary>
public sealed class WaitingLine : IDisposable
{
    private static readonly TimeSpan Delay = TimeSpan.FromSeconds(1), Interval = TimeSpan.FromMilliseconds(250);

    private readonly TextWriter terminal;
    private readonly Func<string> doing;
    private readonly TimeProvider clock;
    private readonly long began;
    private readonly ITimer timer;
    private readonly Lock writing = new();
    private int width;
    private bool ended;

    /// <param name="terminal">Where it is shown.</param>
    /// <param name="doing">What goes on, and how far it has got. It is asked from another thread.</param>
    /// <param name="clock">The time.</param>
    public WaitingLine(TextWriter terminal, Func<string> doing, TimeProvider clock)
    {
        (this.terminal, this.doing, this.clock, began) = (terminal, doing, clock, clock.GetTimestamp());
        timer = clock.CreateTimer(_ => Show(), null, Delay, Interval);
    }

    /// <summary>The line on standard error; null if that is not a terminal.</summary>
    public static WaitingLine? OnTerminal(Func<string> doing) => Console.IsErrorRedirected ? null : new(Console.Error, doing, TimeProvider.System);

    public static T While<T>(string doing, Func<T> work) => While(() => doing, work);

    public static T While<T>(Func<string> doing, Func<T> work)
    {
        using var line = OnTerminal(doing);
        return work();
    }

    public void Dispose()
    {
        timer.Dispose();
        lock (writing)
        {
            if (width > 0 && !ended)
                terminal.Write($"\r{new string(' ', width)}\r");
            ended = true;
        }
    }

    private void Show()
    {
        lock (writing)
        {
            if (ended)
                return;
            string text = string.Create(CultureInfo.InvariantCulture, $"{doing()} … {clock.GetElapsedTime(began).TotalSeconds:0} s");
            width = Math.Max(width, text.Length);
            terminal.Write($"\r{text.PadRight(width)}");
        }
    }
}
