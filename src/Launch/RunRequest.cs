namespace Stressloop.Launch;

/// <summary>What the user asked of <c>run</c>.</summary>
public sealed record RunRequest(string ConfigPath)
{
    public double? DurationS { get; init; }

    public string? Connect { get; init; }

    /// <summary>In a rehearsal, the socket of the simulated press that <see cref="Connect"/> leads to.</summary>
    public string? PressSocket { get; init; }

    public bool Start { get; init; }

    public bool Wait { get; init; }

    public bool Uncertified { get; init; }

    public bool ExitOnTrip { get; init; }

    public string? Plot { get; init; }

    public string? Csv { get; init; }

    public string? Record { get; init; }

    public string? Results { get; init; }

    public string? Log { get; init; }

    public string? StateFolder { get; init; }

    public string? Socket { get; init; }
}
