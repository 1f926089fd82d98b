using Stressloop.Config;

namespace Stressloop.Setup.Tables;

public sealed record RuntimeSettings;

/// <summary>The <c>[runtime]</c> table.</summary>
public static class RuntimeTable
{
    public static Key<RuntimeSettings> Root { get; } = Key.Defaulted("runtime", Shape.Table([], _ => new RuntimeSettings()), "Scheduling, recording and the control socket.");
}
