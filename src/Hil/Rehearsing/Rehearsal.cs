using System.Net;
using System.Net.Sockets;
using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Hal.Modbus;
using Stressloop.Hil.Live;
using Stressloop.Launch;
using Stressloop.Launch.Specimens;
using Stressloop.Rigs;
using Stressloop.Runtime.Os;
using Stressloop.Runtime.Remote;
using Stressloop.Setup;

namespace Stressloop.Hil.Rehearsing;

/// <summary>What the user asked of <c>rehearse</c>.</summary>
/// <param name="ConfigPath">Null for the hydraulic example.</param>
/// <param name="Folder">Where all its files go.</param>
public sealed record RehearsalRequest(string? ConfigPath, string Folder)
{
    /// <summary>Form one specimen and end, without a page.</summary>
    public bool Once { get; init; }

    /// <summary>Put the press behind simulated EtherCAT terminals, in place of the standard Modbus map.</summary>
    public bool OverEtherCat { get; init; }

    /// <summary>The page's address; null for a free port on loopback.</summary>
    public string? Listen { get; init; }

    public string? TokenFile { get; init; }
}

/// <summary>How a rehearsal ended.</summary>
/// <param name="FailedStatus">The exit status of a controller or a page that could not run, and has said why.</param>
/// <param name="Stroke">After a single stroke, the controller's status, with a refusal if the stroke was no success.</param>
public sealed record RehearsalEnd(int? FailedStatus = null, ControllerStatus? Stroke = null);

/// <summary>
/// A whole installation on one PC. This process is the press; the real <c>run</c> and the real page are its companions. The controller is
/// connected to this press in place of the config's devices, and is started again when it ends, as the service would be.
/// </summary>
public sealed class Rehearsal : IDisposable
{
    // Not the page's usual port, so that the panel of a real press never shows a rehearsal.
    private const int PagePort = 8471;
    private const int LookMs = 50, RestartMs = 2000;
    private const int ReadyWithinS = 5;

    private readonly RehearsalRequest request;
    private readonly RehearsalFolder folder;
    private readonly Action<string> say;
    private readonly EndRequest end = new();
    private readonly ControlClient client = new(Folders.DefaultSocket());
    private volatile ChildProcess? controller;
    private PlantSession? press;
    private RigConfig? pressConfig;
    private ChildProcess? page;
    private RehearsalKeys? keys;

    private Rehearsal(RehearsalRequest request, Action<string> say) => (this.request, this.say, folder) = (request, say, new(request.Folder));

    /// <param name="request">What to rehearse.</param>
    /// <param name="say">Gets every line for the terminal, from several threads.</param>
    /// <exception cref="InputException">The config or the folder cannot be used.</exception>
    public static RehearsalEnd Run(RehearsalRequest request, Action<string> say)
    {
        // A config that cannot be used leaves no folder behind.
        if (request.ConfigPath is { } own)
            Load(own, request);
        using var claim = new RehearsalFolder(request.Folder).Claim();
        using var rehearsal = new Rehearsal(request, say);
        return rehearsal.Attend(request.ConfigPath ?? rehearsal.folder.Example());
    }

    public void Dispose()
    {
        page?.Dispose();
        press?.Dispose();
        ControlSocket.RemoveIfAbandoned(client.SocketPath);
        end.Dispose();
    }

    private static RigConfig Load(string path, RehearsalRequest request)
    {
        var config = RigConfig.Load(path);
        RigFactory.RequireLimitsAndRig(config);
        return request.Once && config.Recipe is null
            ? throw new InputException($"--once: {path} has no [recipe], so its stroke would never end; leave the option out")
            : config;
    }

    private static string FreeAddress(int port)
    {
        try
        {
            using var probe = new TcpListener(IPAddress.Loopback, port);
            probe.Start();
            return $"{probe.LocalEndpoint}";
        }
        catch (SocketException) when (port != 0)
        {
            return FreeAddress(0);
        }
    }

    private RehearsalEnd Attend(string path)
    {
        say(PlainText.OneLine($"REHEARSAL of {path} on a simulated press. No device is opened, and all files go to {request.Folder}."));
        while (true)
        {
            var config = Load(path, request);
            ServePress(config);
            if (RunController(config) is { } ending)
                return ending;
            say("The controller has ended, and is started again as the service would be.");
            WaitUntil(() => false, RestartMs);
            if (end.IsMade)
                return new RehearsalEnd();
        }
    }

    /// <summary>The press outlasts a controller, unless the config now describes another.</summary>
    private void ServePress(RigConfig config)
    {
        if ((config.Text, config.Machine?.Text) == (pressConfig?.Text, pressConfig?.Machine?.Text))
            return;
        if (press is not null)
            say("The config has changed, so the press is a new one.");
        press?.Dispose();
        press = null;
        folder.ForgetEarlierPresses();
        var address = request.OverEtherCat ? PressAddress.NewTerminals() : new TcpEndpoint("127.0.0.1", 0);
        press = new PlantSession(config, address, null, (_, line) => say($"{DateTime.Now:HH:mm:ss.fff} PRESS {line}"), Suffer);
        pressConfig = config;
        press.Start();
    }

    /// <returns>Null if the controller is to be started again.</returns>
    private RehearsalEnd? RunController(RigConfig config)
    {
        string[] results = config.Material.Flow is null ? [] : ["--results", folder.Results];
        using var child = controller = new ChildProcess(
            [
                "run", "--connect", $"{press!.Address}", PressRemote.RunOption, press.SocketPath,
                "--socket", client.SocketPath, "--state-dir", folder.State, .. results, "--", config.Path,
            ],
            say);

        if (WaitUntil(() => child.ExitStatus is not null || Answers()) && child.ExitStatus is null)
            return request.Once ? FormOne() : Operate(child);
        if (end.IsMade)
        {
            child.Send(ProcessSignal.Kill);
            return new RehearsalEnd();
        }

        // Like the service, it waits for a link that is down. Without that excuse a controller that cannot start never will.
        bool mayRecover = page is not null && child.ExitStatus is ExitCode.BadInput or > ControllerExit.EndedBySignal;
        return mayRecover ? null : new RehearsalEnd(child.ExitStatus);
    }

    private RehearsalEnd FormOne()
    {
        var stroke = Task.Run(() =>
        {
            client.Until(now => now.State != ControlState.Idle || now.UptimeS > ReadyWithinS);
            var started = client.Start();
            return started.Refusal is null ? LabDay.AwaitResult(client, started) : started;
        });
        return WaitUntil(() => stroke.IsCompleted) ? new RehearsalEnd(Stroke: stroke.GetAwaiter().GetResult()) : new RehearsalEnd();
    }

    private RehearsalEnd? Operate(ChildProcess child)
    {
        if (page is null)
        {
            string[] token = request.TokenFile is { } file ? ["--token-file", file] : [];
            page = new ChildProcess(["dashboard", "--socket", client.SocketPath, "--listen", request.Listen ?? FreeAddress(PagePort), .. token], Retell);
            keys = new RehearsalKeys(client, new PressRemote(press!.SocketPath), end, say);
            keys.Explain();
        }

        WaitUntil(() => child.ExitStatus is not null || page.ExitStatus is not null);
        return end.IsMade ? new RehearsalEnd() : page.ExitStatus is { } status ? new RehearsalEnd(status) : null;
    }

    // What the page says of Ctrl-C holds only when it has a terminal of its own.
    private void Retell(string line) => say(line.Split(" Ctrl-C")[0]);

    /// <returns>False if the rehearsal was asked to end, or the time ran out.</returns>
    private bool WaitUntil(Func<bool> condition, long mostMs = long.MaxValue)
    {
        for (long waitedMs = 0; waitedMs < mostMs && !end.Wait(LookMs); waitedMs += LookMs)
        {
            press!.ReportStops();
            keys?.Look();
            if (condition())
                return true;
        }

        return false;
    }

    private bool Answers() => File.Exists(client.SocketPath) && client.TryStatus() is { Cycles: > 0 };

    private void Suffer(ProcessSignal signal) => controller?.Send(signal);
}
