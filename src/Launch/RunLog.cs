using NLog;
using NLog.Config;
using NLog.Layouts;
using NLog.Targets;
using Stressloop.Config;
using Stressloop.Runtime.Host;

namespace Stressloop.Launch;

/// <summary>
/// The log of a run, on standard error: with times for a person, and with priorities for the journal, which has its own times.
/// </summary>
internal static class RunLog
{
    public static bool OnTerminal => !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public static LogFactory Create()
    {
        bool journal = Console.IsErrorRedirected && Environment.GetEnvironmentVariable("JOURNAL_STREAM") is { Length: > 0 };
        string erase = OnTerminal ? StatusLine.Erase : "";
        var layout = Layout.FromMethod(
            entry => journal ? $"<{Priority(entry.Level)}>{Text(entry)}" : $"{erase}{entry.TimeStamp:HH:mm:ss.fff} {Line(entry)}");

        // Shutting down with the process would wait for a thread that may be stuck on a full pipe.
        var factory = new LogFactory { AutoShutdown = false };
        var configuration = new LoggingConfiguration(factory);
        configuration.AddRuleForAllLevels(new ConsoleTarget("console") { StdErr = true, Layout = layout });
        factory.Configuration = configuration;
        return factory;
    }

    public static void AddFile(LogFactory factory, string path)
    {
        File.AppendAllText(path, "");
        var layout = Layout.FromMethod(entry => $"{entry.TimeStamp:yyyy-MM-ddTHH:mm:ss.fffzzz} {Line(entry)}");
        factory.Configuration!.AddRuleForAllLevels(
            new FileTarget("file") { FileName = Layout.FromLiteral(Path.GetFullPath(path)), Layout = layout });
        factory.ReconfigExistingLoggers();
    }

    private static string Line(LogEventInfo entry) => $"{entry.Level.Name.ToUpperInvariant(),-5} {Text(entry)}";

    // Messages hold users' text, which must not forge a line or steer the terminal.
    private static string Text(LogEventInfo entry) =>
        PlainText.OneLine(entry.Exception is null ? entry.Message : $"{entry.Message} {entry.Exception}");

    private static int Priority(LogLevel level) => level >= LogLevel.Error ? 3 : level == LogLevel.Warn ? 4 : 6;
}
