using System.Collections.Concurrent;
using Stressloop.Certification;
using Stressloop.Setup;

namespace Stressloop.Hil.Running;

/// <summary>Certifies each config once, however many scenarios use it.</summary>
public sealed class Verdicts
{
    private readonly ConcurrentDictionary<(string Path, string Text), Lazy<Certificate>> known = new();

    public Certificate For(RigConfig config) => known.GetOrAdd((config.Path, config.Text), _ => new(() => Certifier.ForRun(config))).Value;
}
