using NLog;
using NLog.Config;
using NLog.Targets;
using NLog.Targets.Wrappers;
using Stressloop.Config;

namespace Stressloop.Launch;

/// <summary>A site's own nlog.config, beside the rig's config or else beside the program.</summary>
internal static class SiteLogging
{
    private static readonly EnumerationOptions AnyCase = new() { MatchCasing = MatchCasing.CaseInsensitive };

    public static string? Find(string configPath) =>
        new[] { Path.GetDirectoryName(Path.GetFullPath(configPath))!, AppContext.BaseDirectory }
            .SelectMany(folder => Directory.EnumerateFiles(folder, "nlog.config", AnyCase).Order(StringComparer.Ordinal))
            .FirstOrDefault();

    /// <summary>Gives the factory the file's targets and rules.</summary>
    /// <exception cref="InputException">The file cannot be used.</exception>
    public static void Apply(string path, LogFactory factory)
    {
        string text = TextFile.Read(path, ConfigFile.MaxBytes);
        try
        {
            factory.ThrowConfigExceptions = true;
            // Watching the file would allocate at every change in its folder, and a reload would compile beside a moving ram.
            var configuration = new XmlLoggingConfiguration(new StringReader(text), path, factory) { AutoReload = false };
            // Standard output is the summary's.
            foreach (var console in TargetsOf(configuration).OfType<ConsoleTarget>())
                console.StdErr = true;
            foreach (var console in TargetsOf(configuration).OfType<ColoredConsoleTarget>())
                console.StdErr = true;
            factory.Configuration = configuration;
        }
        catch (NLogConfigurationException e)
        {
            string cause = e.InnerException is { } inner ? inner.Message : e.Message;
            throw new InputException(PlainText.OneLine($"{path}: {cause.TrimEnd('.')}. Correct the file, or remove it"), e);
        }

        // A log that fails must not end a stroke.
        (factory.ThrowExceptions, factory.ThrowConfigExceptions) = (false, false);
    }

    public static bool HasConsole(LoggingConfiguration configuration) =>
        TargetsOf(configuration).Any(target => target is ConsoleTarget or ColoredConsoleTarget);

    /// <summary>Those that some rule writes to, without the wrappers that <c>async</c> and its kin put round them.</summary>
    private static IEnumerable<Target> TargetsOf(LoggingConfiguration configuration) =>
        configuration.LoggingRules.SelectMany(rule => rule.Targets).SelectMany(Unwrap);

    private static IEnumerable<Target> Unwrap(Target target) => target switch
    {
        WrapperTargetBase { WrappedTarget: { } inner } => Unwrap(inner),
        CompoundTargetBase group => group.Targets.SelectMany(Unwrap),
        _ => [target],
    };
}
