using Stressloop.Config;
using Stressloop.Hal.EtherCat.Master;
using Stressloop.Hal.EtherCat.Protocol;

namespace Stressloop.Hal.EtherCat.Drivers;

/// <summary>The settings that say what a slave does when its watchdog runs out.</summary>
internal static class Reaction
{
    /// <returns>False if the slave has no such object.</returns>
    /// <exception cref="InputException">It does not keep the value, or the config wants another.</exception>
    public static bool TrySet(Slave slave, SlaveSettings settings, ObjectAddress address, long value)
    {
        RefuseStartup(settings, address);
        return slave.Mailbox?.Ensure(address, value) switch
        {
            false => throw new InputException($"does not keep the value {value} in {address}, so it might not stop its ram if this program were killed"),
            var found => found is true,
        };
    }

    public static void RefuseStartup(SlaveSettings settings, ObjectAddress address)
    {
        if (settings.Sets(address))
            throw new InputException($"`startup` sets {address}, its reaction to the watchdog. Remove that, or vouch for it with `safe_on_watchdog = true`");
    }

    public static InputException Unknown() => new(
        "its reaction to the watchdog cannot be set by this program, so it might not stop its ram if the program were killed. Set the reaction "
        + "with `startup` as its manual says, try it by pulling the cable, and then add `safe_on_watchdog = true`");
}
