using Stressloop.Hal.EtherCat.Protocol;
using Stressloop.Hal.Links;

namespace Stressloop.Hal.EtherCat.Master;

/// <summary>The final stop. It has a port and a frame of its own, so it works while the loop hangs in the bus.</summary>
internal sealed class BusStop(IFramePort port, SlaveDevice[] devices, long periodNs, long brakingNs)
{
    private const long FirstRoundNs = 5_000_000, ReplyNs = 20_000_000;

    private long? begunAtNs;

    /// <summary>Sends rest outputs until they have been taken and no drive has torque. The first call is short, so that other devices get their turn.</summary>
    /// <param name="line">As it is set up.</param>
    /// <param name="watchdogsDoneAtNs">From then on, a slave that refuses outputs has come to rest by its watchdog.</param>
    /// <param name="deadlineNs">On <see cref="MonotonicClock"/>.</param>
    public bool Try(RunningLine line, long watchdogsDoneAtNs, long deadlineNs)
    {
        var image = new ProcessImage(line.Ready.Layout, Sender.Stop);
        if (begunAtNs is null)
            (begunAtNs, deadlineNs) = (MonotonicClock.NowNs, Math.Min(deadlineNs, MonotonicClock.NowNs + FirstRoundNs));
        do
        {
            image.Send(port, MonotonicClock.NowNs - begunAtNs > brakingNs ? line.PowerOff : line.Rest);
            if (image.Await(port, Math.Min(deadlineNs, image.SentAtNs + ReplyNs)) && image.HasAllInputs
                && (image.AllTookOutputs || (image.SentAtNs > watchdogsDoneAtNs && image.SlavesSeen > devices[^1].Settings.Position))
                && !Array.Exists(devices, device => device.HasTorque(image.Inputs)))
            {
                return true;
            }

            Libc.SleepUntil(Math.Min(deadlineNs, image.SentAtNs + periodNs));
        }
        while (MonotonicClock.NowNs < deadlineNs);
        return false;
    }
}
