namespace Stressloop.Support;

/// <summary>Two pseudo-terminals that socat joins like a serial cable.</summary>
public sealed class SerialPair : IDisposable
{
    private readonly Scratch scratch = new();
    private Child? socat;

    public SerialPair() => Plug();

    /// <summary>The controller's port.</summary>
    public string Near => scratch.PathOf("near");

    /// <summary>The device's port.</summary>
    public string Far => scratch.PathOf("far");

    public void Plug()
    {
        socat = new Child("socat", ["-d", "-d", $"pty,raw,echo=0,link={Near}", $"pty,raw,echo=0,link={Far}"]);
        socat.WaitFor("starting data transfer loop");
    }

    /// <summary>Both ports hang up and vanish, as a USB adapter's does.</summary>
    public void Unplug()
    {
        socat?.Dispose();
        socat = null;
        File.Delete(Near);
        File.Delete(Far);
    }

    public void Dispose()
    {
        Unplug();
        scratch.Dispose();
    }
}
