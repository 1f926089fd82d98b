using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Stressloop.Config;

public static partial class Disk
{
    // A folder that may only be written to cannot be flushed.
    private const int Denied = 13;
    private const int CloseOnExec = 0x80000;

    /// <summary>What this user may still write there; 0 if the folder is gone.</summary>
    public static long FreeBytes(string folder)
    {
        try
        {
            return new DriveInfo(folder).AvailableFreeSpace;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return 0;
        }
    }

    /// <summary>Gives a finished file its name. After a power cut that name holds the old content or the new, and once this returns, the new.</summary>
    /// <exception cref="IOException">The disk did not take it.</exception>
    public static void Replace(string draft, string path)
    {
        Flush(draft);
        File.Move(draft, path, overwrite: true);
        Flush(Path.GetDirectoryName(Path.GetFullPath(path))!);
    }

    /// <summary>Returns once a file's content, or a folder's list of names, would survive a power cut. .NET cannot open a folder.</summary>
    /// <exception cref="IOException">The disk did not take it.</exception>
    public static void Flush(string path)
    {
        if (!OperatingSystem.IsLinux())
            return;
        int descriptor = Open(path, CloseOnExec), error = Marshal.GetLastPInvokeError();
        if (descriptor < 0 && error != Denied)
            throw new IOException($"{path}: {Marshal.GetPInvokeErrorMessage(error)}");
        if (descriptor < 0)
            return;
        using var handle = new SafeFileHandle(descriptor, ownsHandle: true);
        RandomAccess.FlushToDisk(handle);
    }

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);
}
