using Stressloop.Config;
using Stressloop.Hal;
using Stressloop.Hal.Devices;

namespace Stressloop.Setup.Tables;

/// <summary>What must hold of the devices and signals before any of them is opened.</summary>
public static class WiringRules
{
    /// <summary>
    /// Every bound channel exists, can do what it is bound to, and does only that. <paramref name="hal"/> is the <c>[hal]</c> table.
    /// </summary>
    public static void ChannelsFit(Table hal, Wiring wiring)
    {
        var bindings = wiring.Signals.Select(signal => (signal.Kind.Key, signal.Kind.Role, signal.Channel))
            .Concat(wiring.Discretes.Select(discrete => (Key: HalTable.NameOf(discrete.Role), discrete.Role, discrete.Channel)))
            .ToList();
        foreach (var (key, role, channel) in bindings)
        {
            string first = bindings.First(other => other.Channel == channel).Key;
            string? problem = !wiring.Devices.TryGetValue(channel.Device, out var device)
                ? NotAmong("device", "devices", channel.Device, wiring.Devices.Keys)
                : wiring.InfoOf(channel) is not { } info
                    ? NotAmong($"channel of `{channel.Device}`", "channels", channel.Channel, device.Channels.Select(each => each.Name))
                : (info.Roles & role) == 0 ? $"`{channel}` cannot carry this signal; {Suggest(device, role)}"
                : first != key ? $"`{channel}` already carries `{first}`; each signal needs a channel of its own"
                : null;
            if (problem is not null)
                hal.Refuse($"signals.{key}", problem);
        }

        var alone = wiring.Devices.Where(device => !device.Value.SharesAddress)
            .GroupBy(device => device.Value.Address, device => device.Key);
        foreach (var same in alone.Where(names => names.Count() > 1))
            hal.Refuse($"devices.{same.Last()}", $"is at {same.Key}, as `{same.First()}` is; correct the address, or make them one device");

        bool allFound = bindings.All(binding => wiring.InfoOf(binding.Channel) is not null);
        foreach (string unused in wiring.Devices.Keys.Where(name => allFound && !bindings.Any(binding => binding.Channel.Device == name)))
            hal.Refuse($"devices.{unused}", "carries no signal; bind one of its channels under [hal.signals], or remove it");
    }

    /// <summary>Each ram has its sensor, its command and its ways of being stopped.</summary>
    public static void Complete(Table root)
    {
        if (root.Get(HalTable.Root)?.Wiring is not { } wiring)
            return;
        void Refuse(string key, string message) => root.Refuse($"hal.signals.{key}", message);
        if (!wiring.Discretes.Any(discrete => discrete.Role == Role.StopCircuit))
            Refuse(HalTable.NameOf(Role.StopCircuit),
                "is missing; an emergency stop that is not wired counts as pressed. Add `stop_circuit = [\"device.channel\"]`");

        var driven = RigTable.DrivenOf(root);
        foreach (int end in Enumerable.Range(0, 2).Where(end => driven.HasRam(end)))
        {
            var (stress, velocity) = (new SignalKind(Quantity.Stress, end), new SignalKind(Quantity.Velocity, end));
            string orElse = $", or set `rig.driven` if the {stress.Side} end has no ram";
            if (wiring.Find(Quantity.Stress, end) is null)
                Refuse(stress.Key, $"is missing; bind it or `{(stress with { Quantity = Quantity.Force }).Key}`{orElse}");
            if (wiring.Find(Quantity.Velocity, end) is not { } command)
                Refuse(velocity.Key, $"is missing; bind it{orElse}");
            else
                CheckDrive(wiring, command, MachineFile.LimitsOf(root)?.VelocityMmS ?? 0, Refuse);
        }
    }

    /// <summary>The frames fit into the period, even if every device answered at once.</summary>
    public static void FitsThePeriod(Table root)
    {
        if (root.Get(HalTable.Root)?.Wiring is not { } wiring)
            return;
        double periodS = root.Get(ControlTable.Root).PeriodS;
        try
        {
            using var rig = new DeviceRig(wiring, areaMm2: 1, periodS);
            if (BusBudget.Of(rig, periodS).RefusePeriod(periodS) is { } refusal)
                root.Refuse("control.period_us", refusal);
        }
        catch (InputException e)
        {
            root.Refuse("hal.devices", e.Message);
        }
    }

    /// <summary>Whether every ram has a position sensor.</summary>
    public static bool MeasuresPosition(Wiring wiring, DrivenEnds driven) =>
        Enumerable.Range(0, 2).All(end => !driven.HasRam(end) || wiring.Find(Quantity.Position, end) is not null);

    /// <returns>Why the channel cannot carry rest and the velocity limit both ways; null if it can.</returns>
    public static string? RefuseRange(Wiring wiring, Signal command, double limitMmS)
    {
        var info = wiring.InfoOf(command.Channel)!;
        var (back, forth) = (command.Scaling.ToRaw(-limitMmS), command.Scaling.ToRaw(limitMmS));
        if (Math.Min(back, forth) >= info.Min && Math.Max(back, forth) <= info.Max)
            return null;
        return $"needs {back:G6} to {forth:G6} for the limit of ±{limitMmS} mm/s, but `{command.Channel}` spans {info.Min:G6} to "
            + $"{info.Max:G6}; check `scale` and `zero`, or lower the limit";
    }

    private static void CheckDrive(Wiring wiring, Signal command, double limitMmS, Action<string, string> refuse)
    {
        string device = command.Channel.Device;
        // A channel that binds itself serves its own device only, unless the config names it. A furnace's heartbeat is too slow for a ram.
        bool Has(Role role) => wiring.Discretes.Any(
            each => each.Role == role && (each.Channel.Device == device || !(each.IsImplied || wiring.KeepsOwnPace(each.Channel.Device))));
        if (!Has(Role.Enable))
            refuse(HalTable.NameOf(Role.Enable),
                $"is missing, so nothing could disable the {command.Kind.Side} ram. Add `enable = [\"device.channel\"]`");
        if (!Has(Role.Heartbeat) && !wiring.Devices[device].HasWatchdog)
        {
            refuse(
                HalTable.NameOf(Role.Heartbeat),
                $"is missing, so the {command.Kind.Side} ram would keep moving if this program were killed. "
                + $"Add `heartbeat = [\"device.channel\"]`, or give `{device}` its watchdog");
        }

        if (RefuseRange(wiring, command, limitMmS) is { } refusal)
            refuse(command.Kind.Key, refusal);
    }

    private static string NotAmong(string what, string plural, string name, IEnumerable<string> known) =>
        $"`{PlainText.Excerpt(name)}` is no {what}; {Spelling.Hint(name, known, plural)}";

    private static string Suggest(DeviceSettings device, Role role) =>
        device.Channels.Where(info => (info.Roles & role) != 0).Select(info => $"`{info.Name}`").Take(8).ToList() is { Count: > 0 } able
            ? $"on this device {string.Join(", ", able)} can"
            : "no channel of this device can";
}
