namespace Stressloop.Config;

/// <summary>Something that the user supplied cannot be used. The program prints the message and exits with status 2.</summary>
public sealed class InputException : Exception
{
    public InputException(string message, Exception? cause = null)
        : base(message, cause) => Problems = [];

    public InputException(IReadOnlyList<Problem> problems)
        : base(string.Join('\n', problems)) => Problems = problems;

    /// <summary>Each problem with its place, when the input was a file with keys.</summary>
    public IReadOnlyList<Problem> Problems { get; }
}

/// <summary>One thing wrong with a file. <c>Message</c> says what to write instead; <c>Line</c> counts from 1.</summary>
public sealed record Problem(string File, int Line, string Key, string Message)
{
    public override string ToString() => PlainText.OneLine(Key.Length == 0 ? $"{File}:{Line}: {Message}" : $"{File}:{Line}: {Key}: {Message}");
}
