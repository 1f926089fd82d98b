using System.Device.Gpio;
using System.Runtime.InteropServices;

namespace Stressloop.Hal.Gpio;

/// <summary>The calls of libgpiod 2, whose file is libgpiod.so.3.</summary>
internal sealed unsafe class Libgpiod2Chip : LibgpiodChip
{
    private const int Input = 2, Output = 3;
    private const int PullAsItIs = 1, PullUp = 4, PullDown = 5;

    private readonly delegate* unmanaged<nint, uint, int> getValue;
    private readonly delegate* unmanaged<nint, uint, int, int> setValue;

    public Libgpiod2Chip(nint library, string node)
        : base(library, node)
    {
        getValue = (delegate* unmanaged<nint, uint, int>)Function("gpiod_line_request_get_value");
        setValue = (delegate* unmanaged<nint, uint, int, int>)Function("gpiod_line_request_set_value");
    }

    protected override nint Request(uint line, PinMode mode, int level, out int error)
    {
        var addLine = (delegate* unmanaged<nint, uint*, nuint, nint, int>)Function("gpiod_line_config_add_line_settings");
        var setConsumer = (delegate* unmanaged<nint, byte*, void>)Function("gpiod_request_config_set_consumer");
        var requestLines = (delegate* unmanaged<nint, nint, nint, nint>)Function("gpiod_chip_request_lines");
        int pull = mode switch
        {
            PinMode.InputPullUp => PullUp,
            PinMode.InputPullDown => PullDown,
            _ => PullAsItIs,
        };

        var (settings, lines, owner) = (Create("gpiod_line_settings_new"), Create("gpiod_line_config_new"), Create("gpiod_request_config_new"));
        fixed (byte* consumer = Consumer)
            setConsumer(owner, consumer);
        bool isDescribed = Set("gpiod_line_settings_set_direction", settings, mode == PinMode.Output ? Output : Input)
            && Set("gpiod_line_settings_set_output_value", settings, level)
            && Set("gpiod_line_settings_set_bias", settings, pull)
            && addLine(lines, &line, 1, settings) == 0;
        nint request = isDescribed ? requestLines(Chip, owner, lines) : 0;
        error = Marshal.GetLastSystemError();

        Free("gpiod_request_config_free", owner);
        Free("gpiod_line_config_free", lines);
        Free("gpiod_line_settings_free", settings);
        return request;
    }

    protected override void Release(nint request) => Free("gpiod_line_request_release", request);

    protected override int GetLevel(nint request, uint line) => getValue(request, line);

    protected override int SetLevel(nint request, uint line, int level) => setValue(request, line, level);

    private nint Create(string function) =>
        ((delegate* unmanaged<nint>)Function(function))() is not 0 and var created ? created : throw new IOException("libgpiod is out of memory");

    private bool Set(string function, nint settings, int value) => ((delegate* unmanaged<nint, int, int>)Function(function))(settings, value) == 0;
}
