using System.Runtime.InteropServices;

namespace Stressloop.Runtime.Os;

/// <summary>Turns Ctrl-C, a closed terminal and their kin into a request that a command can act on in its own time.</summary>
public sealed class EndRequest : IDisposable
{
    private readonly CancellationTokenSource source = new();
    private readonly List<PosixSignalRegistration> signals;

    public EndRequest() => signals = [.. Signals.Select(signal => PosixSignalRegistration.Create(signal, Take))];

    /// <summary>The signals that ask a program to end.</summary>
    public static IReadOnlyList<PosixSignal> Signals { get; } = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT];

    public bool IsMade => source.IsCancellationRequested;

    public CancellationToken Token => source.Token;

    public void Make() => source.Cancel();

    public void MakeAfter(TimeSpan time) => source.CancelAfter(time);

    /// <returns>Whether it was made within this time.</returns>
    public bool Wait(int milliseconds) => Token.WaitHandle.WaitOne(milliseconds);

    public void Dispose()
    {
        signals.ForEach(signal => signal.Dispose());
        source.Dispose();
    }

    private void Take(PosixSignalContext signal)
    {
        signal.Cancel = true;
        Make();
    }
}
