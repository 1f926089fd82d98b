namespace Stressloop.Runtime.Host;

/// <summary>A thread beside the loop that does one thing at intervals, and once more at the end.</summary>
internal sealed class Worker : IDisposable
{
    // A thread stuck on a dead disk must not keep the process from ending.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private readonly ManualResetEvent ending = new(false);
    private readonly Thread thread;

    public Worker(string name, TimeSpan interval, Action work, Action? first = null, Action? last = null)
    {
        thread = new Thread(() =>
        {
            first?.Invoke();
            while (!ending.WaitOne(interval))
                work();
            last?.Invoke();
        })
        { Name = name, IsBackground = true };
        thread.Start();
    }

    public void Dispose()
    {
        ending.Set();
        if (thread.Join(Patience))
            ending.Dispose();
    }
}
