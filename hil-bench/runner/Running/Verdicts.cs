using System.Collections.Concurrent;
using Stressloop.Setup;
using Stressloop.Setup.Certification;

namespace Stressloop.Hil.Running;

/// <summary>Certifies each config once, however many scenarios use it.</summary>
public sealed class Verdicts
{
    private readonly ConcurrentDictionary<(string Path, string Text), Lazy<Certificate>> known = new();

    public Certificate For(RigConfig config) => known.GetOrAdd((config.Path, config.Text), _ => new(() => Certifier.ForRun(config))).Value;
}
