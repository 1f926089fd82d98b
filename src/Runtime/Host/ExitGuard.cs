using System.Runtime.InteropServices;
using Stressloop.Hal;
using Stressloop.Runtime.Loop;
using Stressloop.Runtime.Os;

namespace Stressloop.Runtime.Host;

/// <summary>
/// Turns every end of the process that it can see into a stop. A signal brakes the rams, and a second one stops them outright.
/// </summary>
public sealed class ExitGuard : IDisposable
{
    private readonly IRig rig;
    private readonly CommandMailbox mailbox;
    private readonly List<PosixSignalRegistration> signals;

    public ExitGuard(IRig rig, CommandMailbox mailbox)
    {
        (this.rig, this.mailbox) = (rig, mailbox);
        signals = [.. EndRequest.Signals.Select(signal => PosixSignalRegistration.Create(signal, End))];

        // Ctrl-Z would freeze the controller, and leave the drives with their last velocity.
        signals.Add(PosixSignalRegistration.Create(PosixSignal.SIGTSTP, context => context.Cancel = true));
        AppDomain.CurrentDomain.UnhandledException += Stop;
        AppDomain.CurrentDomain.ProcessExit += Stop;
    }

    public void Dispose()
    {
        AppDomain.CurrentDomain.UnhandledException -= Stop;
        AppDomain.CurrentDomain.ProcessExit -= Stop;
        signals.ForEach(signal => signal.Dispose());
    }

    private void End(PosixSignalContext context)
    {
        context.Cancel = true;
        if (mailbox.Ending)
            mailbox.Abort();
        mailbox.End();
    }

    private void Stop(object? sender, EventArgs e) => rig.Stop();
}
