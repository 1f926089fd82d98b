namespace Stressloop.Config;

/// <summary>Something that the user supplied cannot be used. The program prints the message and exits with status 2.</summary>
public sealed class InputException : Exception
{
    /// <summary>One mistake can repeat on every line of a file, and nobody reads more than this many.</summary>
    public const int MaxListed = 50;

    public InputException(string message, Exception? cause = null)
        : base(message, cause) => Problems = [];

    public InputException(IReadOnlyList<Problem> problems)
        : base(Listing(problems)) => Problems = [.. problems.Take(MaxListed)];

    /// <summary>The first problems with their places, when the input was a file with keys.</summary>
    public IReadOnlyList<Problem> Problems { get; }

    /// <summary>The first problems, one a line, and how many more there are.</summary>
    public static string Listing<T>(IReadOnlyList<T> problems) => string.Join('\n', problems.Take(MaxListed))
        + (problems.Count > MaxListed ? $"\n… and {problems.Count - MaxListed} more problems" : "");
}

/// <summary>One thing wrong with a file. <c>Message</c> says what to write instead; <c>Line</c> counts from 1.</summary>
public sealed record Problem(string File, int Line, string Key, string Message)
{
    public override string ToString() => PlainText.OneLine(Key.Length == 0 ? $"{File}:{Line}: {Message}" : $"{File}:{Line}: {Key}: {Message}");
}
