namespace Stressloop.Hal.Tests.Emulators;

/// <summary>One device's side of the wire. It knows the device's protocol from its documents, and uses nothing of its driver.</summary>
internal abstract class Emulator : IDisposable
{
    public const double AreaMm2 = 78.54;

    /// <summary>The keys of its table under <c>[hal.devices]</c>.</summary>
    public abstract string Keys { get; }

    /// <summary>Its lines under <c>[hal.signals]</c>, for a device named <c>dut</c>.</summary>
    public abstract string Signals { get; }

    /// <summary>How the message begins when its cable is pulled.</summary>
    public virtual string Blame => "device `dut` (";

    /// <summary>Presents the press's sample.</summary>
    public virtual void Show(RigReading sample)
    {
    }

    /// <summary>Puts its own outputs into the command that reaches the press.</summary>
    public virtual RigCommand Amend(RigCommand command) => command;

    public abstract void SetPlugged(bool plugged);

    public abstract void Dispose();

    protected static double ForceKn(RigReading sample) => sample.StressMpa.Left * AreaMm2 / 1e3;
}
