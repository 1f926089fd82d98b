using System.Device.Gpio;
using System.Runtime.InteropServices;
using System.Text;
using Stressloop.Config;

namespace Stressloop.Hal.Gpio;

/// <summary>
/// A GPIO chip through libgpiod. System.Device.Gpio's own drivers allocate on every read and write, and the one for libgpiod 2 makes a line an
/// output before it gives it its level. Here a line is requested with direction and level in one call, and nothing allocates afterwards.
/// </summary>
internal abstract unsafe class LibgpiodChip : GpioDriver
{
    public const int MostLines = 1024;

    private readonly nint library;
    private readonly nint[] requests = new nint[MostLines];
    private readonly PinMode[] modes = new PinMode[MostLines];

    protected LibgpiodChip(nint library, string node)
    {
        this.library = library;
        fixed (byte* path = Encoding.UTF8.GetBytes(node + '\0'))
            Chip = ((delegate* unmanaged<byte*, nint>)Function("gpiod_chip_open"))(path);
        if (Chip == 0)
            throw Failure(Marshal.GetLastSystemError(), $"{node} cannot be opened");
    }

    protected override int PinCount => MostLines;

    protected nint Chip { get; private set; }

    /// <summary>The name under which <c>gpioinfo</c> shows the lines.</summary>
    protected static ReadOnlySpan<byte> Consumer => "stressloop\0"u8;

    /// <exception cref="InputException">This machine has no libgpiod.</exception>
    public static LibgpiodChip Open(string node) =>
        NativeLibrary.TryLoad("libgpiod.so.3", out nint library) || NativeLibrary.TryLoad("libgpiod.so.2", out library)
            ? Open(library, node)
            : throw new InputException("GPIO needs libgpiod. Install the distribution's `gpiod` package");

    /// <exception cref="IOException">The chip cannot be opened.</exception>
    public static LibgpiodChip Open(nint library, string node) =>
        NativeLibrary.TryGetExport(library, "gpiod_chip_request_lines", out _) ? new Libgpiod2Chip(library, node) : new Libgpiod1Chip(library, node);

    /// <summary>A line is not touched until its mode is known.</summary>
    protected sealed override void OpenPin(int pinNumber)
    {
    }

    protected sealed override void ClosePin(int pinNumber)
    {
        if (requests[pinNumber] != 0)
            Release(requests[pinNumber]);
        requests[pinNumber] = 0;
    }

    protected sealed override void SetPinMode(int pinNumber, PinMode mode) => SetPinMode(pinNumber, mode, PinValue.Low);

    protected sealed override void SetPinMode(int pinNumber, PinMode mode, PinValue initialValue)
    {
        ClosePin(pinNumber);
        (requests[pinNumber], modes[pinNumber]) = (Request((uint)pinNumber, mode, (int)initialValue, out int error), mode);
        if (requests[pinNumber] == 0)
            throw Failure(error, $"line {pinNumber} cannot be taken");
    }

    protected sealed override PinMode GetPinMode(int pinNumber) => modes[pinNumber];

    protected sealed override bool IsPinModeSupported(int pinNumber, PinMode mode) => true;

    protected sealed override PinValue Read(int pinNumber)
    {
        int level = GetLevel(RequestOf(pinNumber), (uint)pinNumber);
        return level >= 0 ? level : throw Failure(Marshal.GetLastSystemError(), $"line {pinNumber} cannot be read");
    }

    protected sealed override void Write(int pinNumber, PinValue value)
    {
        if (SetLevel(RequestOf(pinNumber), (uint)pinNumber, (int)value) != 0)
            throw Failure(Marshal.GetLastSystemError(), $"line {pinNumber} cannot be set");
    }

    protected sealed override WaitForEventResult WaitForEvent(int pinNumber, PinEventTypes eventTypes, CancellationToken cancellationToken) =>
        throw NoEvents();

    protected sealed override void AddCallbackForPinValueChangedEvent(int pinNumber, PinEventTypes eventTypes, PinChangeEventHandler callback) =>
        throw NoEvents();

    protected sealed override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) => throw NoEvents();

    protected sealed override void Dispose(bool disposing)
    {
        if (Chip != 0)
        {
            for (int line = 0; line < MostLines; line++)
                ClosePin(line);
            Free("gpiod_chip_close", Chip);
            Chip = 0;
        }

        base.Dispose(disposing);
    }

    protected nint Function(string name) => NativeLibrary.GetExport(library, name);

    protected void Free(string function, nint handle) => ((delegate* unmanaged<nint, void>)Function(function))(handle);

    /// <returns>The library's handle of the line; 0 if it was refused, with the system's error number.</returns>
    protected abstract nint Request(uint line, PinMode mode, int level, out int error);

    protected abstract void Release(nint request);

    /// <returns>0 or 1; negative on failure.</returns>
    protected abstract int GetLevel(nint request, uint line);

    /// <returns>0 on success.</returns>
    protected abstract int SetLevel(nint request, uint line, int level);

    private static IOException Failure(int error, string what) => new($"{what} ({Marshal.GetPInvokeErrorMessage(error)})");

    private static NotSupportedException NoEvents() => new("the lines are read in each cycle, and raise no events");

    private nint RequestOf(int line) => requests[line] != 0 ? requests[line] : throw new IOException($"line {line} has not been taken");
}
