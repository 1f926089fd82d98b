using NLog;
using NLog.Config;
using NLog.Layouts;
using NLog.Targets;
using Stressloop.Config;
using Stressloop.Runtime.Host;
using Stressloop.Runtime.Os;

namespace Stressloop.Launch;

/// <summary>
/// The log of a run, on standard error: with times for a person, and with priorities for the journal, which has its own times. A site's
/// nlog.config adds to it.
/// </summary>
internal static class RunLog
{
    public static bool OnTerminal => !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    /// <param name="configPath">The rig's config, beside which an nlog.config may lie; null to keep out of the site's logs.</param>
    /// <param name="logPath">A file that gets the whole log too; null for none.</param>
    /// <exception cref="InputException">The nlog.config cannot be used.</exception>
    public static LogFactory Create(string? configPath, string? logPath)
    {
        // Shutting down with the process would wait for a thread that may be stuck on a full pipe.
        var factory = new LogFactory { AutoShutdown = false };
        if (configPath is not null && SiteLogging.Find(configPath) is { } site)
            SiteLogging.Apply(site, factory);
        else
            factory.Configuration = new LoggingConfiguration(factory);
        var configuration = factory.Configuration!;

        // Messages hold users' text, which must not forge a line or steer the terminal. The first target sees to that for all.
        List<Target> own = [new MethodCallTarget("stressloop.one-line", (entry, _) => entry.Message = PlainText.OneLine(entry.Message))];
        if (!SiteLogging.HasConsole(configuration))
            own.Add(StandardError());
        if (logPath is not null)
            own.Add(LogFile(logPath));

        // Ahead of a site's rules, one of which may be final.
        foreach (var (place, target) in own.Index())
        {
            configuration.AddTarget(target);
            configuration.LoggingRules.Insert(place, new LoggingRule("*", LogLevel.Trace, target));
        }

        factory.ReconfigExistingLoggers();
        return factory;
    }

    private static FileTarget LogFile(string path)
    {
        File.AppendAllText(path, "");
        var layout = Layout.FromMethod(entry => $"{entry.TimeStamp:yyyy-MM-ddTHH:mm:ss.fffzzz} {Line(entry)}");
        return new FileTarget("stressloop.file") { FileName = Layout.FromLiteral(Path.GetFullPath(path)), Layout = layout };
    }

    private static ConsoleTarget StandardError()
    {
        bool journal = Journal.TakesStandardError();
        string erase = OnTerminal ? StatusLine.Erase : "";
        var layout = Layout.FromMethod(
            entry => journal ? $"<{Priority(entry.Level)}>{Text(entry)}" : $"{erase}{entry.TimeStamp:HH:mm:ss.fff} {Line(entry)}");
        return new ConsoleTarget("stressloop.console") { StdErr = true, Layout = layout };
    }

    private static string Line(LogEventInfo entry) => $"{entry.Level.Name.ToUpperInvariant(),-5} {Text(entry)}";

    private static string Text(LogEventInfo entry) =>
        PlainText.OneLine(entry.Exception is null ? entry.Message : $"{entry.Message} {entry.Exception}");

    private static int Priority(LogLevel level) => level >= LogLevel.Error ? 3 : level == LogLevel.Warn ? 4 : 6;
}
