using System.Device.Gpio;
using System.Runtime.InteropServices;

namespace Stressloop.Hal.Gpio;

/// <summary>The calls of libgpiod 1.5 and 1.6, whose file is libgpiod.so.2.</summary>
internal sealed unsafe class Libgpiod1Chip : LibgpiodChip
{
    private const int PullDown = 1 << 4, PullUp = 1 << 5;

    private readonly delegate* unmanaged<nint, int> getValue;
    private readonly delegate* unmanaged<nint, int, int> setValue;

    public Libgpiod1Chip(nint library, string node)
        : base(library, node)
    {
        getValue = (delegate* unmanaged<nint, int>)Function("gpiod_line_get_value");
        setValue = (delegate* unmanaged<nint, int, int>)Function("gpiod_line_set_value");
    }

    protected override nint Request(uint line, PinMode mode, int level, out int error)
    {
        var getLine = (delegate* unmanaged<nint, uint, nint>)Function("gpiod_chip_get_line");
        var request = (delegate* unmanaged<nint, byte*, int, int>)Function(
            mode == PinMode.Output ? "gpiod_line_request_output" : "gpiod_line_request_input_flags");
        int levelOrPull = mode switch
        {
            PinMode.Output => level,
            PinMode.InputPullDown => PullDown,
            PinMode.InputPullUp => PullUp,
            _ => 0,
        };
        fixed (byte* consumer = Consumer)
        {
            nint handle = getLine(Chip, line);
            bool isTaken = handle != 0 && request(handle, consumer, levelOrPull) == 0;
            error = Marshal.GetLastSystemError();
            return isTaken ? handle : 0;
        }
    }

    protected override void Release(nint request) => Free("gpiod_line_release", request);

    protected override int GetLevel(nint request, uint line) => getValue(request);

    protected override int SetLevel(nint request, uint line, int level) => setValue(request, level);
}
