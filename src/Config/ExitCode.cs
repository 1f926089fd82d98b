namespace Stressloop.Config;

/// <summary>The program's exit statuses, which are the same for every command.</summary>
public static class ExitCode
{
    public const int Success = 0;

    /// <summary>Not certified, or a check failed.</summary>
    public const int Refused = 1;

    public const int BadInput = 2;

    public const int Tripped = 3;
}
