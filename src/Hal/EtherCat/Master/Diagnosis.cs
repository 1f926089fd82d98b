using Stressloop.Config;
using Stressloop.Hal.EtherCat.Protocol;

namespace Stressloop.Hal.EtherCat.Master;

/// <summary>Asks the slaves why the bus went down, and names the place.</summary>
internal static class Diagnosis
{
    public const string NoReply = "no frame comes back in time. Check the cable to the first slave, and its power";

    /// <param name="line">The way to the slaves.</param>
    /// <param name="slaves">As they were, up to the last one that is used.</param>
    /// <param name="state">What the cycle saw.</param>
    public static string Of(Line line, IReadOnlyList<Slave> slaves, BusState state)
    {
        if (state.Loss == Loss.NoFrameSent)
            return "the PC sent no frame for longer than `watchdog_ms`, so the slaves have stopped by themselves. Check it with `stressloop latency`";
        try
        {
            if (line.CountSlaves(quickly: true) is null)
                return NoReply;
            if (slaves.FirstOrDefault(slave => slave.Station.TryRead(Register.Type, 1) is null) is { } gone)
                return line.CountSlaves() < slaves.Count ? Broken(slaves, gone.Position, "is") : $"{gone} has lost its power";
            if (state.SlavesSeen < slaves.Count)
                return Broken(slaves, state.SlavesSeen, "was");
            foreach (var slave in slaves)
            {
                if (slave.Station.Status is { HasError: true } status && status.State != SlaveState.Init)
                    return $"{slave} has fallen back to {SlaveStatus.NameOf(status.State)}: {status.Reason}";
            }

            return state.Loss == Loss.NoReply
                ? "no frame came back for longer than `watchdog_ms`. Check the cables for a loose contact"
                : "not every slave took part in the exchange. Check the cables for a loose contact";
        }
        catch (InputException)
        {
            return NoReply;
        }
    }

    private static string Broken(IReadOnlyList<Slave> slaves, int firstMissing, string tense) => firstMissing == 0
        ? NoReply
        : $"the line {tense} broken between {slaves[firstMissing - 1]} and {slaves[firstMissing]}. Check that cable or contact, and the power beyond it";
}
