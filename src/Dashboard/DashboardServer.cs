using System.Net;
using System.Net.Sockets;
using Stressloop.Config;

namespace Stressloop.Dashboard;

/// <summary>
/// Serves the operator's page. It uses the base library's listener, since a web framework would have to be installed on every PC that
/// runs the controller.
/// </summary>
public sealed class DashboardServer : IDisposable
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(400);

    private readonly HttpListener listener = new() { IgnoreWriteExceptions = true };
    private readonly ControllerWatch watch;
    private readonly RequestFilter reception;
    private volatile DesignInForce? design;

    /// <exception cref="InputException">The options are unsafe, or the address cannot be used.</exception>
    public DashboardServer(DashboardOptions options, ControllerWatch watch, Action<string> log)
    {
        this.watch = watch;
        reception = new RequestFilter(options, new Routes(options, watch, () => design).All, log);
        try
        {
            foreach (string host in HostsOf(options.Address.Address))
                listener.Prefixes.Add($"http://{host}:{options.Address.Port}/");
            listener.Start();
        }
        catch (Exception e) when (e is HttpListenerException or SocketException)
        {
            throw new InputException($"--listen: cannot serve on {options.Address}: {e.Message}", e);
        }
    }

    /// <summary>
    /// Call it before anything else in the process touches the network. Where <c>localhost</c> is also an IPv6 address, the listener would
    /// otherwise serve that name only there, and a tunnel that ends at 127.0.0.1 would get no page.
    /// </summary>
    public static void KeepToIPv4() => AppContext.SetSwitch("System.Net.DisableIPv6", true);

    /// <summary>Ends when cancelled, or with the failure of any of its parts, so that a page is never served by half a dashboard.</summary>
    public async Task RunAsync(CancellationToken cancellation)
    {
        var ended = await Task.WhenAny(AcceptAsync(cancellation), Repeat(Poll, cancellation), Repeat(RefreshDesign, cancellation));
        if (!cancellation.IsCancellationRequested)
            await ended;
    }

    public void Dispose() => listener.Close();

    /// <summary>The listener answers only to the hosts that it is given, and binds to what they resolve to.</summary>
    private static string[] HostsOf(IPAddress address)
    {
        const string LocalName = "localhost";
        if (address.Equals(IPAddress.Any))
            return ["+"];
        try
        {
            bool isNamed = address.Equals(IPAddress.Loopback) && address.Equals(Dns.GetHostAddresses(LocalName).FirstOrDefault());
            return isNamed ? [$"{address}", LocalName] : [$"{address}"];
        }
        catch (SocketException)
        {
            // A minimal system has no hosts file.
            return [$"{address}"];
        }
    }

    private static Task Repeat(Func<TimeSpan> step, CancellationToken cancellation) => Task.Factory.StartNew(
        () =>
        {
            while (!cancellation.IsCancellationRequested)
                Thread.Sleep(step());
        },
        cancellation,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);

    private TimeSpan Poll() => watch.Poll() is null ? RetryInterval : ControllerWatch.Interval;

    private TimeSpan RefreshDesign()
    {
        if (watch.Observe() is not { Stale: null, Basis: { } basis } || basis == design?.Basis)
            return ControllerWatch.Interval;
        try
        {
            design = DesignInForce.Of(basis, watch.Client!.InForce());
        }
        catch (InputException)
        {
            // The controller went away between two requests, which the watch reports.
        }

        return RetryInterval;
    }

    private async Task AcceptAsync(CancellationToken cancellation)
    {
        while (true)
        {
            var context = await listener.GetContextAsync().WaitAsync(cancellation);
            _ = Task.Run(() => ServeAsync(context), cancellation);
        }
    }

    private async Task ServeAsync(HttpListenerContext context)
    {
        try
        {
            await (await reception.AnswerAsync(context.Request)).SendAsync(context.Response);
        }
        catch
        {
            // A browser that has gone, mostly. Whatever it was, the page sees a failed request and shows its data as stale.
            context.Response.Abort();
        }
    }
}
