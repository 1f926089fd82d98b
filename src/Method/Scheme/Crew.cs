namespace Stressloop.Method;

/// <summary>Advances the pieces by one step, each on its own share of the threads. The caller's thread is one of them.</summary>
internal sealed class Crew : IDisposable
{
    // A step is over long before a sleeping thread would wake, so a thread spins about this long before it sleeps.
    private const int Spins = 2000;

    private readonly Piece[] pieces;
    private readonly Helper[] helpers;
    private double timeStep;
    private volatile bool dismissed;

    public Crew(Piece[] pieces, int threads)
    {
        this.pieces = pieces;
        helpers = [.. Enumerable.Range(1, threads - 1).Select(share => new Helper(new Thread(() => Help(share)) { IsBackground = true }))];
        foreach (var helper in helpers)
            helper.Thread.Start();
    }

    public void Step(double timeStep)
    {
        ObjectDisposedException.ThrowIf(dismissed, this);
        this.timeStep = timeStep;
        foreach (var helper in helpers)
            helper.Go.Set();
        Work(0);
        foreach (var helper in helpers)
            Await(helper.Done);
    }

    public void Dispose()
    {
        if (dismissed)
            return;
        dismissed = true;
        foreach (var helper in helpers)
        {
            helper.Go.Set();
            helper.Thread.Join();
            helper.Go.Dispose();
            helper.Done.Dispose();
        }
    }

    // The events also order the memory: what a thread wrote before Set is visible after the other's wait.
    private static void Await(ManualResetEventSlim signal)
    {
        for (int spin = 0; spin < Spins && !signal.IsSet; spin++)
            Thread.SpinWait(1);
        signal.Wait();
        signal.Reset();
    }

    private void Help(int share)
    {
        var helper = helpers[share - 1];
        for (Await(helper.Go); !dismissed; Await(helper.Go))
        {
            Work(share);
            helper.Done.Set();
        }
    }

    private void Work(int share)
    {
        for (int piece = share; piece < pieces.Length; piece += helpers.Length + 1)
            pieces[piece].Step(timeStep);
    }

    private sealed record Helper(Thread Thread)
    {
        public ManualResetEventSlim Go { get; } = new();

        public ManualResetEventSlim Done { get; } = new();
    }
}
