namespace Stressloop.Hal.Modbus;

/// <summary>A number in a device's registers or, with a <c>Mask</c>, a flag that is set when any of those bits is. A coil has the mask 1.</summary>
internal sealed record Register(
    RegisterKind Kind, int Address, RegisterFormat Format, int Mask = 0, bool Invert = false, Register? Sign = null)
{
    /// <summary>Whether a position in it is a counter that wraps round.</summary>
    public bool Wraps { get; init; }
}

internal sealed record RegisterMap(ModbusEndpoint Endpoint, byte Unit, IReadOnlyDictionary<string, Register> Channels)
{
    public IReadOnlyList<Register> Faults { get; init; } = [];

    /// <summary>The register that may hold <see cref="StandardMap.SimulatedMark"/>.</summary>
    public Register? Mark { get; init; }

    /// <summary>Null if a furnace's setpoint goes out with every command. Otherwise on a change, and again after this long.</summary>
    public double? SetpointRefreshS { get; init; }

    /// <summary>Whether the device takes a pause in the requests for the controller's end.</summary>
    public bool HasWatchdog { get; init; }

    public int MaxGap { get; init; }

    public int MaxWords { get; init; } = Payload.MaxRead;

    public bool Function6 { get; init; }

    public bool Function15 { get; init; } = true;

    public bool Function23 { get; init; }

    /// <summary>The fewest requests that read these registers. Holding registers come last, where function 23 can take their place.</summary>
    public ModbusRequest[] PlanReads(IReadOnlyList<Register> registers) =>
    [
        .. from kind in (RegisterKind[])[RegisterKind.Discrete, RegisterKind.Coil, RegisterKind.Input, RegisterKind.Holding]
           from block in Gather(registers, kind, MaxGap, MaxWords)
           select ModbusRequest.ReadOf(Unit, kind, block),
    ];

    /// <summary>The fewest requests that write these registers and no others, with the holding registers last.</summary>
    public ModbusRequest[] PlanWrites(IReadOnlyList<Register> registers)
    {
        int mostWords = Math.Min(MaxWords, Function23 ? Payload.MaxWriteWithRead : Payload.MaxWrite);
        var coils = Gather(registers, RegisterKind.Coil, 0, Function15 ? mostWords : 1)
            .Select(block => Write(block.Words.Length == 1 ? ModbusFunction.WriteCoil : ModbusFunction.WriteCoils, block));
        var holdings = Gather(registers, RegisterKind.Holding, 0, mostWords)
            .Select(block => Write(Function6 && block.Words.Length == 1 ? ModbusFunction.WriteOne : ModbusFunction.WriteMany, block));
        return [.. coils, .. holdings];
    }

    private static RegisterBlock[] Gather(IReadOnlyList<Register> registers, RegisterKind kind, int maxGap, int maxWords) =>
        RegisterPlan.Gather(registers.Where(each => each.Kind == kind).Select(each => (each.Address, each.Format.Words)), maxGap, maxWords);

    private ModbusRequest Write(ModbusFunction function, RegisterBlock block) => new(Unit, function, RegisterBlock.None, block);
}
