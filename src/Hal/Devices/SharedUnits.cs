using Stressloop.Config;
using Stressloop.Hal.Modbus;

namespace Stressloop.Hal.Devices;

/// <summary>Where a Modbus device is, and which registers and coils its commands go to.</summary>
internal sealed record UnitPlace(ModbusEndpoint Endpoint, byte Unit, IReadOnlyList<(RegisterKind Kind, int Address)> Commanded);

/// <summary>Several devices of a config may be one unit on the wire, such as a drive and its spare inputs.</summary>
internal static class SharedUnits
{
    /// <summary>Gives the devices of each unit one silence, since a request to any of them feeds its watchdog.</summary>
    /// <param name="members">All devices.</param>
    /// <param name="spell">Gives the same text for endpoints that are the same.</param>
    /// <exception cref="InputException">Two of them command the same register, as two drives do that were given one address.</exception>
    public static void Join(RigMember[] members, Func<ModbusEndpoint, string> spell)
    {
        foreach (var unit in members.Where(member => member.Device.Place is not null).GroupBy(member => Identify(member.Device.Place!, spell)))
        {
            RefuseSharedCommands(unit);
            foreach (var member in unit)
                member.Silence = unit.First().Silence;
        }
    }

    // Over TCP, units 0 and 255 both mean the server itself.
    private static (string, int) Identify(UnitPlace place, Func<ModbusEndpoint, string> spell) =>
        (spell(place.Endpoint), place.Unit == 0 ? 255 : place.Unit);

    private static void RefuseSharedCommands(IEnumerable<RigMember> unit)
    {
        var owners = new Dictionary<(RegisterKind, int), string>();
        foreach (var member in unit)
        {
            var place = member.Device.Place!;
            foreach (var (kind, address) in place.Commanded.Distinct())
            {
                if (owners.TryAdd((kind, address), member.Name))
                    continue;
                throw new InputException(member.Blame(
                    $"has the same URL and unit {place.Unit} as `{owners[(kind, address)]}`, and both write {kind.ToString().ToLowerInvariant()} "
                    + $"{address}. Give each drive its own `url` or `unit`, or make them one device"));
            }
        }
    }
}
