using Spectre.Console;

namespace Stressloop.Config;

/// <summary>Shows on standard error, if that is a terminal, that work goes on. The line is wiped when the work ends.</summary>
public static class WaitingLine
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);
    private static IAnsiConsole? shown;

    /// <summary>For work that reports the share that it has done.</summary>
    public static T While<T>(string doing, Func<Action<double>, T> work) => Show(() => doing, work, knowsShare: true);

    public static T While<T>(string doing, Func<T> work) => While(() => doing, work);

    /// <summary><paramref name="doing"/> is asked again and again, from another thread.</summary>
    public static T While<T>(Func<string> doing, Func<T> work) => Show(doing, _ => work(), knowsShare: false);

    public static void While(string doing, Action work) => While(doing, () =>
    {
        work();
        return true;
    });

    /// <summary>Writes a line that stays, without tearing one that is being shown.</summary>
    public static void WriteAbove(string text)
    {
        if (shown is { } terminal)
            terminal.WriteLine(text);
        else
            Console.Error.WriteLine(text);
    }

    private static T Show<T>(Func<string> doing, Func<Action<double>, T> work, bool knowsShare) =>
        Console.IsErrorRedirected || shown is not null ? work(_ => { }) : OnTerminal(doing, work, knowsShare);

    private static T OnTerminal<T>(Func<string> doing, Func<Action<double>, T> work, bool knowsShare)
    {
        var terminal = shown = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes });
        ProgressColumn[] figures = knowsShare ? [new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn()] : [new ElapsedTimeColumn()];
        try
        {
            return terminal.Progress().AutoClear(true).Columns([new TaskDescriptionColumn(), .. figures]).Start(context =>
            {
                // Ctrl-C would leave it hidden.
                terminal.Cursor.Show();
                var task = context.AddTask(Markup.Escape(doing()), maxValue: 1);
                using var asking = new Timer(_ => task.Description = Markup.Escape(doing()), null, Interval, Interval);
                return work(share => task.Value = share);
            });
        }
        finally
        {
            shown = null;
        }
    }
}
