namespace Stressloop.Runtime.Os;

/// <summary>A thread beside the loop that does one thing at intervals, and once more at the end.</summary>
internal sealed class Worker : IDisposable
{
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

    /// <summary>A thread stuck on a dead disk must not keep the process from ending.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(3);

    public void Dispose()
    {
        ending.Set();
        if (thread.Join(Patience))
            ending.Dispose();
    }
}
