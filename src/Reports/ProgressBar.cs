using Spectre.Console;

namespace Stressloop.Reports;

/// <summary>A progress bar on standard error, shown only on a terminal.</summary>
public static class ProgressBar
{
    /// <summary>Runs the work, which reports the share that it has done.</summary>
    public static T While<T>(string title, Func<Action<double>, T> work)
    {
        if (Console.IsErrorRedirected)
            return work(_ => { });
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes });
        return console.Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .Start(context =>
            {
                var task = context.AddTask(title, maxValue: 1);
                return work(share => task.Value = share);
            });
    }
}
