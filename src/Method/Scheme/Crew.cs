namespace Stressloop.Method;

/// <summary>
/// Advances the pieces by one step on several threads, of which the caller's is one. Each thread keeps to its own pieces, so that they stay
/// in its cache. The caller also takes any piece whose thread has not begun it, so a busy machine is hardly slower than with one thread.
/// </summary>
internal sealed class Crew : IDisposable
{
    // The next step comes long before a sleeping thread would wake, so a helper spins for some tens of microseconds before it sleeps.
    private const int Spins = 1000;

    private readonly Piece[] pieces;
    private readonly bool[] waiting;
    private readonly (Thread Thread, ManualResetEventSlim Go)[] helpers;
    private double timeStep;
    private int unfinished;
    private volatile bool dismissed;

    public Crew(Piece[] pieces, int threads)
    {
        (this.pieces, waiting) = (pieces, new bool[pieces.Length]);
        helpers = [.. Enumerable.Range(1, threads - 1)
            .Select(share => (new Thread(() => Help(share)) { IsBackground = true }, new ManualResetEventSlim()))];
        foreach (var helper in helpers)
            helper.Thread.Start();
    }

    public void Step(double timeStep)
    {
        ObjectDisposedException.ThrowIf(dismissed, this);
        (this.timeStep, unfinished) = (timeStep, pieces.Length);

        // Offering a piece publishes its ghost cells, and counting it as finished publishes its new state.
        for (int piece = 0; piece < pieces.Length; piece++)
            Volatile.Write(ref waiting[piece], true);
        foreach (var helper in helpers)
            helper.Go.Set();
        Work(0, helpers.Length + 1);
        Work(0, 1);
        for (var spinner = default(SpinWait); Volatile.Read(ref unfinished) > 0;)
            spinner.SpinOnce(sleep1Threshold: -1);
    }

    public void Dispose()
    {
        if (dismissed)
            return;
        dismissed = true;
        foreach (var (thread, go) in helpers)
        {
            go.Set();
            thread.Join();
            go.Dispose();
        }
    }

    private void Help(int share)
    {
        var go = helpers[share - 1].Go;
        while (!dismissed)
        {
            for (int spin = 0; spin < Spins && !go.IsSet; spin++)
                Thread.SpinWait(1);
            go.Wait();
            go.Reset();
            Work(share, helpers.Length + 1);
        }
    }

    private void Work(int first, int stride)
    {
        for (int piece = first; piece < pieces.Length; piece += stride)
        {
            if (!Interlocked.Exchange(ref waiting[piece], false))
                continue;
            pieces[piece].Step(timeStep);
            Interlocked.Decrement(ref unfinished);
        }
    }
}
