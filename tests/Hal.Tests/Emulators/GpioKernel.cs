using System.Runtime.InteropServices;
using Stressloop.Hal.Devices;
using Stressloop.Hal.Gpio;
using Stressloop.Support;

namespace Stressloop.Hal.Tests.Emulators;

/// <summary>A real libgpiod above the emulated kernel of gpio-kernel.c.</summary>
internal sealed unsafe class GpioKernel : IDisposable
{
    private const int BindNow = 2, DeepBind = 8;

    private readonly Scratch scratch = new();
    private readonly nint library;

    /// <param name="libgpiod">The library's file.</param>
    public GpioKernel(string libgpiod)
    {
        string kernel = scratch.PathOf("gpio-kernel.so");
        var built = Child.Run(
            "gcc", "-Wall", "-shared", "-fPIC", "-o", kernel, Repo.PathOf("tests/Hal.Tests/Emulators/gpio-kernel.c"), "-Wl,--no-as-needed", libgpiod,
            $"-Wl,-rpath,{Path.GetDirectoryName(libgpiod)}");
        Assert.True(built.ExitCode == 0, $"This needs gcc and libgpiod-dev:\n{built.Errors}");
        var open = (delegate* unmanaged<byte*, int, nint>)NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "dlopen");
        fixed (byte* path = System.Text.Encoding.UTF8.GetBytes(kernel + '\0'))
            library = open(path, BindNow | DeepBind);
    }

    /// <summary>The machine's libgpiod, and the file that OTHER_LIBGPIOD names, since a distribution has only one of the two versions.</summary>
    public static IEnumerable<string> Libraries =>
    [
        Path.GetFullPath(Child.Run("gcc", "-print-file-name=libgpiod.so").Output.Trim()),
        .. Environment.GetEnvironmentVariable("OTHER_LIBGPIOD") is { Length: > 0 } other ? [other] : Array.Empty<string>(),
    ];

    public Span<Line> Lines => new((void*)NativeLibrary.GetExport(library, "lines"), 32);

    public Board Board => Board.OfThisMachine with { OpenGpio = _ => LibgpiodChip.Open(library, "/dev/null") };

    /// <summary>Unloads libgpiod too, so that the next kernel gets its calls.</summary>
    public void Dispose()
    {
        NativeLibrary.Free(library);
        scratch.Dispose();
    }

    public record struct Line(int IsOutput, int Level, int PulledUp, int Wire, int TimesLow, int TimesHigh, int IsBusy, int IsBroken);
}
