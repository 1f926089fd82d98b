namespace Stressloop.Bench;

/// <summary>A measurement beside its baseline or target, printed as a table.</summary>
internal interface IBenchmark
{
    string Name { get; }

    string Summary { get; }

    /// <returns>Whether the target was met.</returns>
    bool Run(string[] arguments);
}
