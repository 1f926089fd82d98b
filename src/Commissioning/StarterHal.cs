using System.Text;
using Stressloop.Config;
using Stressloop.Hal;
using Stressloop.Hal.Devices;
using Stressloop.Hal.EtherCat.Drivers;
using Stressloop.Hal.EtherCat.Protocol;
using Stressloop.Setup.Tables;
using static System.FormattableString;

namespace Stressloop.Commissioning;

/// <summary>The <c>[hal]</c> for the slaves on an EtherCAT line. Each signal goes to the first free channel that can carry it.</summary>
public sealed class StarterHal
{
    // Guesses on the side that errs safely until they are calibrated: a ram moves more slowly than it is told to.
    private const double KnPerCount = 1e-3, MmPerCount = 1e-3, FullScaleOverLimit = 4;

    private readonly string adapter;
    private readonly IReadOnlyList<FoundSlave> slaves;
    private readonly SortedDictionary<int, List<string>> channels = [];
    private readonly HashSet<(int, ObjectAddress)> taken = [];
    private readonly List<string> signals = [], missing = [];

    public StarterHal(string adapter, IReadOnlyList<FoundSlave> slaves, DrivenEnds driven, double velocityLimitMmS)
    {
        (this.adapter, this.slaves) = (adapter, [.. slaves.Where(slave => slave.Problem is null)]);
        var drives = new Queue<FoundSlave>(this.slaves.Where(slave => slave.Kind == SlaveKind.Drive));
        bool hasValve = false;
        foreach (int end in Enumerable.Range(0, 2).Where(end => driven.HasRam(end)))
        {
            var (force, position, velocity) =
                (new SignalKind(Quantity.Force, end), new SignalKind(Quantity.Position, end), new SignalKind(Quantity.Velocity, end));
            Bind(force, Take(force.Name, SlaveKind.Bridge, 32) ?? Take(force.Name, SlaveKind.AnalogueInput, 16), KnPerCount, "a bridge or an analogue input");
            if (drives.TryDequeue(out var drive))
            {
                channels[drive.Position] = [];
                Bind(position, $"{NameOf(drive)}.position", MmPerCount);
                Bind(velocity, $"{NameOf(drive)}.velocity", MmPerCount);
                continue;
            }

            hasValve = true;
            Bind(position, Take(position.Name, SlaveKind.Encoder, 32), MmPerCount);
            double perCount = FullScaleOverLimit * velocityLimitMmS / short.MaxValue;
            Bind(velocity, Take(velocity.Name, SlaveKind.AnalogueOutput, 16), perCount, "a drive or an analogue output");
        }

        Bind(Role.StopCircuit, Take("closed", SlaveKind.DigitalInput, 1), "a digital input");
        if (hasValve)
            Bind(Role.Enable, Take("enable", SlaveKind.DigitalOutput, 1), "a digital output");
    }

    /// <summary>The signals that a press needs and that no known slave can carry, each with what it takes.</summary>
    public IReadOnlyList<string> Missing => missing;

    /// <param name="calibrationFile">Named in the table, so that nothing runs before <c>calibrate</c> has written it.</param>
    public string ToToml(string calibrationFile)
    {
        var text = new StringBuilder($"""
            # The slaves that were found on {PlainText.OneLine(adapter)}. Check that each signal is wired to the channel that is named here.
            [hal]
            calibration = {TomlText.Quote(calibrationFile)}

            """);
        foreach (var slave in slaves)
        {
            text.AppendLine().AppendLine(channels.TryGetValue(slave.Position, out var lines)
                ? string.Join('\n', [.. HeadOf(slave), .. lines])
                : $"# Position {slave.Position}, {slave.Product}, needs no entry.");
        }

        text.AppendLine("\n# THESE SCALES ARE GUESSES. Put in those of your sensors and drives, and then run `stressloop calibrate`.\n[hal.signals]");
        return text.AppendJoin('\n', signals.Concat(missing.Select(signal => $"# MISSING: {signal}"))).ToString();
    }

    private static string NameOf(FoundSlave slave) => Invariant($"{slave.Kind switch
    {
        SlaveKind.Drive => "drive",
        SlaveKind.Bridge => "bridge",
        SlaveKind.Encoder => "encoder",
        SlaveKind.AnalogueOutput => "valve",
        SlaveKind.DigitalInput => "contacts",
        SlaveKind.DigitalOutput => "relay",
        _ => "inputs",
    }}{slave.Position}");

    private IEnumerable<string> HeadOf(FoundSlave slave)
    {
        yield return $"[hal.devices.{NameOf(slave)}]\ndriver = \"{(slave.Kind == SlaveKind.Drive ? "ethercat-cia402" : "ethercat")}\"";
        yield return Invariant($"interface = {TomlText.Quote(adapter)}\nposition = {slave.Position}\nproduct = {TomlText.Quote(slave.Product)}");
        if (slave.Kind != SlaveKind.Bridge)
            yield break;

        // Each of a bridge's two modes has a filter of its own.
        bool isFast = slave.Product is "EL3356-0010" or "EL3356-0090";
        yield return $$"""startup = [{ object = "8000:0{{(isFast ? 2 : 1)}}", type = "bit", value = 0 }]    # its filter off, which would delay the loop""";
        if (isFast)
            yield return """fixed_outputs = [{ object = "7000:04", type = "bit", value = 1 }]    # its fast mode""";
    }

    /// <returns>The channel's name; null if there is no free one.</returns>
    private string? Take(string name, SlaveKind kind, int bits)
    {
        const int valueSubindex = 0x11;
        bool isOutput = kind is SlaveKind.AnalogueOutput or SlaveKind.DigitalOutput;
        var free =
            from slave in slaves
            where slave.Kind == kind
            from found in slave.Objects.OrderBy(each => (each.Address.Index, each.Address.Subindex))
            where (found.IsOutput, found.Bits) == (isOutput, bits) && (isOutput || bits == 1 || found.Address.Subindex == valueSubindex)
            select (Slave: slave, found.Address);
        if (free.FirstOrDefault(each => taken.Add((each.Slave.Position, each.Address))) is not ({ } owner, var address))
            return null;
        channels.TryAdd(owner.Position, []);
        channels[owner.Position].Add(Invariant($"channels.{name} = {{ object = \"{address}\", type = \"{(bits == 1 ? "bit" : $"int{bits}")}\" }}"));
        return $"{NameOf(owner)}.{name}";
    }

    private void Bind(SignalKind kind, string? channel, double scale, string? needs = null)
    {
        if (channel is not null)
            signals.Add(Invariant($"{kind.Key} = {{ channel = \"{channel}\", scale = {scale:0.####e0} }}"));
        else if (needs is not null)
            missing.Add($"{kind.Key}, on {needs}");
    }

    private void Bind(Role role, string? channel, string needs)
    {
        if (channel is not null)
            signals.Add($"{HalTable.NameOf(role)} = [\"{channel}\"]");
        else
            missing.Add($"{HalTable.NameOf(role)}, on {needs}");
    }
}
