using System.Runtime.InteropServices;

namespace Stressloop.Runtime.Os;

/// <summary>systemd's journal.</summary>
public static partial class Journal
{
    private const int StandardError = 2, DescriptorItself = 0x1000, WantInode = 0x100;
    private const int StatusBytes = 256, InodeAt = 32, MajorAt = 136, MinorAt = 140;

    /// <summary>
    /// Whether standard error leads there. JOURNAL_STREAM is inherited, by a desktop's terminals for one, so it counts only if it names this very
    /// stream by its device and inode.
    /// </summary>
    public static bool TakesStandardError() =>
        Environment.GetEnvironmentVariable("JOURNAL_STREAM") is { Length: > 0 } named && named == Identify(StandardError);

    private static string? Identify(int descriptor)
    {
        Span<byte> status = stackalloc byte[StatusBytes];
        if (GetStatus(descriptor, "\0"u8, DescriptorItself, WantInode, status) != 0)
            return null;
        ulong device = MakeDevice(MemoryMarshal.Read<uint>(status[MajorAt..]), MemoryMarshal.Read<uint>(status[MinorAt..]));
        return FormattableString.Invariant($"{device}:{MemoryMarshal.Read<ulong>(status[InodeAt..])}");
    }

    // Unlike fstat's, its layout is the same on every processor.
    [LibraryImport("libc", EntryPoint = "statx")]
    private static partial int GetStatus(int descriptor, ReadOnlySpan<byte> path, int flags, int mask, Span<byte> status);

    [LibraryImport("libc", EntryPoint = "gnu_dev_makedev")]
    private static partial ulong MakeDevice(uint major, uint minor);
}
