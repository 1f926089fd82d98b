using System.ComponentModel;
using System.Diagnostics;
using Stressloop.Config;
using Stressloop.Hal.Modbus;

namespace Stressloop.Hil.Live;

/// <summary>Two pseudo-terminals that socat joins like a null-modem cable.</summary>
internal sealed class SerialPair : IDisposable
{
    // A pseudo-terminal has no baud rate, but the controller budgets its cycle by the one that it is told.
    private const string Line = "?baud=4000000&gap_us=0";

    private readonly Process socat;

    /// <exception cref="InputException">socat is missing, or made no pair.</exception>
    public SerialPair(string folder)
    {
        string[] ports = [Path.Combine(folder, "press"), Path.Combine(folder, "controller")];
        try
        {
            var ends = ports.Select(port => $"pty,raw,echo=0,link={Path.GetFileName(port)}");
            socat = Process.Start(new ProcessStartInfo("socat", ends) { WorkingDirectory = folder })!;
        }
        catch (Win32Exception e)
        {
            throw new InputException("--serial: needs the program `socat`; install it, or leave the option out to use TCP", e);
        }

        while (!ports.All(File.Exists))
        {
            if (socat.WaitForExit(10))
                throw new InputException("--serial: socat could not make a pair of pseudo-terminals");
        }

        (PressEnd, ControllerEnd) = (At(ports[0]), At(ports[1]));
    }

    public ModbusEndpoint PressEnd { get; }

    public ModbusEndpoint ControllerEnd { get; }

    public void Dispose()
    {
        socat.Kill();
        socat.WaitForExit();
        socat.Dispose();
    }

    private static ModbusEndpoint At(string port) => ModbusEndpoint.Parse($"modbus-rtu://{port}{Line}");
}
