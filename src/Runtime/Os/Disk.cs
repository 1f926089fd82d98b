using System.Runtime.InteropServices;
using System.Text;
using Stressloop.Hal.Links;

namespace Stressloop.Runtime.Os;

public static partial class Disk
{
    // Some network file systems cannot flush a folder, and say so with this.
    private const int Unsupported = 22;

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

    /// <summary>Returns once a file's content, or a folder's list of names, would survive a power cut.</summary>
    /// <exception cref="IOException">The disk did not take it.</exception>
    public static void Flush(string path)
    {
        int descriptor = Libc.Open(Encoding.UTF8.GetBytes(path + '\0'), Libc.CloseOnExec);
        int error = descriptor < 0 || Sync(descriptor) < 0 ? Libc.Errno : 0;
        if (descriptor >= 0)
            Libc.Close(descriptor);
        if (error is not (0 or Unsupported))
            throw new IOException($"{path}: {Marshal.GetPInvokeErrorMessage(error)}");
    }

    [LibraryImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static partial int Sync(int descriptor);
}
