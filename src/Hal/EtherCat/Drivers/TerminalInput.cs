namespace Stressloop.Hal.EtherCat.Drivers;

/// <summary>An input channel with its status bits: whether its value is good, and whether it is new.</summary>
internal sealed class TerminalInput(ObjectChannel value, StatusBits status)
{
    // Many times the slowest conversion of a thermocouple.
    private const long AccessoryStandsNs = 5_000_000_000;

    private (uint Toggle, uint Value)? last;

    public ObjectChannel Value => value;

    public StatusBits Status => status;

    /// <summary>The bit that spoilt the last value.</summary>
    public FaultBit? Fault { get; private set; }

    /// <summary>Whether the terminal is busy with something else, such as calibrating itself. The channel keeps its last value.</summary>
    public bool IsPaused { get; private set; }

    public bool IsNew { get; private set; }

    public bool HasValue => last is not null;

    /// <summary>When the frame left that brought the newest value.</summary>
    public long NewAtNs { get; private set; }

    public void Take(byte[] inputs, long sampledAtNs)
    {
        (Fault, IsPaused) = (null, false);
        foreach (var fault in status.Faults)
            Fault ??= fault.Tap.Get(inputs) != 0 ? fault : null;
        foreach (var pause in status.Pauses)
            IsPaused |= pause.Get(inputs) != 0;

        // Over a lost frame the toggle may have changed twice.
        var now = (status.Toggle?.Get(inputs) ?? 0, value.Tap.Get(inputs));
        IsNew = !IsPaused && (status.Toggle is not { IsMapped: true } || now != last);
        if (IsNew)
            (last, NewAtNs) = (now, sampledAtNs);
        if (!IsPaused)
            value.Take(inputs);
        if (value.Channel.IsAccessory && (Fault is not null || sampledAtNs - NewAtNs > AccessoryStandsNs))
            value.Channel.Value = double.NaN;
    }
}
