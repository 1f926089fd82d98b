using Stressloop.Config;
using Stressloop.Hal.Devices;

namespace Stressloop.Hal.Modbus;

/// <summary>A number in a device's registers or, with a <c>Mask</c>, a flag that is set when any of those bits is.</summary>
internal sealed record Register(
    RegisterKind Kind, int Address, RegisterFormat Format, int Mask = 0, bool Invert = false, Register? Sign = null);

internal sealed record RegisterMap(ModbusEndpoint Endpoint, byte Unit, IReadOnlyDictionary<string, Register> Channels)
{
    public IReadOnlyList<Register> Faults { get; init; } = [];

    public int MaxGap { get; init; }

    public int MaxWords { get; init; } = Payload.MaxRead;

    public bool Function6 { get; init; }

    public bool Function23 { get; init; }
}

/// <summary>Reads and writes the bound channels of a register map.</summary>
internal sealed class MappedUnit : ModbusDevice
{
    // A reading that came with the last write is used once, and only if no pause lies between.
    private const long CarriedForNs = 50_000_000;

    private readonly (Channel Channel, Field Field, Field? Sign)[] inputs;
    private readonly (Channel Channel, Field Field)[] outputs;
    private readonly Field[] faults;
    private readonly ModbusRequest[] stops;
    private readonly ModbusRequest[] plainWrites;
    private readonly ModbusRequest? carriedRead;
    private bool answers;
    private long carriedUntilNs;
    private (int Address, ushort Word)? lastFault;

    public MappedUnit(RegisterMap map, IReadOnlyList<Channel> bound)
        : base(map.Endpoint)
    {
        var read = bound.Where(channel => !channel.IsOutput)
            .Select(channel => (Channel: channel, Register: map.Channels[channel.Info.Name])).ToList();
        var written = bound.Where(channel => channel.IsOutput)
            .Select(channel => (Channel: channel, Register: map.Channels[channel.Info.Name])).ToList();
        Register[] wanted = [.. read.Select(each => each.Register), .. read.Select(each => each.Register.Sign).OfType<Register>(),
            .. map.Faults];
        var blocks = Enum.GetValues<RegisterKind>()
            .ToDictionary(kind => kind, kind => Gather(wanted.Where(each => each.Kind == kind), map.MaxGap, map.MaxWords));
        Field Locate(Register register) => new(register, blocks[register.Kind]);
        inputs = [.. read.Select(each => (each.Channel, Locate(each.Register), each.Register.Sign is { } sign ? Locate(sign) : null))];
        faults = [.. map.Faults.Select(Locate)];
        RefuseOverlaps(written);

        RegisterBlock[] AtRest()
        {
            var fresh = Gather(written.Select(each => each.Register), 0,
                Math.Min(map.MaxWords, map.Function23 ? Payload.MaxWriteWithRead : Payload.MaxWrite));
            written.ForEach(each => new Field(each.Register, fresh).Value = each.Channel.Rest);
            return fresh;
        }

        ModbusRequest WriteOf(RegisterBlock block) =>
            new(map.Unit, map.Function6 && block.Words.Length == 1 ? ModbusFunction.WriteOne : ModbusFunction.WriteMany, RegisterBlock.None,
                block);

        // The stop has registers of its own, which a loop that is still running cannot change.
        stops = [.. AtRest().Select(WriteOf)];
        var commanded = AtRest();
        outputs = [.. written.Select(each => (each.Channel, new Field(each.Register, commanded)))];
        plainWrites = [.. commanded.Select(WriteOf)];
        Writes = [.. plainWrites];
        Reads = [.. blocks.SelectMany(kind => kind.Value.Select(block =>
            new ModbusRequest(map.Unit, kind.Key == RegisterKind.Input ? ModbusFunction.ReadInput : ModbusFunction.ReadHolding, block,
                RegisterBlock.None)))];
        if (map.Function23)
        {
            if (commanded.Length == 0 || Reads is not [.., { Function: ModbusFunction.ReadHolding } last])
                throw new InputException("has `function_23`, which needs a signal read from holding registers and one written; remove it");
            (carriedRead, Writes[^1]) = (last, new ModbusRequest(map.Unit, ModbusFunction.WriteAndRead, last.Read, commanded[^1]));
        }
    }

    public override BusLoad Load => carriedRead is null
        ? base.Load
        : base.Load with { ReadS = base.Load.ReadS - WireS(carriedRead), ReadRequests = Reads.Length - 1, ReadsAhead = true };

    protected override ModbusRequest[] Reads { get; }

    protected override ModbusRequest[] Writes { get; }

    public override RigStatus Read(long deadlineNs)
    {
        bool carried = MonotonicClock.NowNs < carriedUntilNs;
        carriedUntilNs = 0;
        var status = Exchange(deadlineNs, Reads.AsSpan(0, Reads.Length - (carried ? 1 : 0)));
        answers = status == RigStatus.Ok;
        if (!answers)
            return status;
        foreach (var (channel, field, sign) in inputs)
            channel.Value = sign?.Value > 0 ? -field.Value : field.Value;
        foreach (var fault in faults)
        {
            if (fault.Value > 0)
            {
                // The operator is told later, from another thread, and the bit may have cleared by then.
                lastFault = (fault.Register.Address, fault.Words[0]);
                ForgetFailedRequest();
                return RigStatus.SensorFault;
            }
        }

        return RigStatus.Ok;
    }

    public override RigStatus Write(long deadlineNs, bool resetFaults)
    {
        foreach (var (channel, field) in outputs)
            field.Value = channel.Value;
        // A request that also reads waits until a serial unit is in step again, and a command must not.
        var status = ExchangeEach(deadlineNs, answers ? Writes : plainWrites);
        carriedUntilNs = carriedRead is not null && answers && status == RigStatus.Ok ? MonotonicClock.NowNs + CarriedForNs : 0;
        return status;
    }

    public override bool Stop(long deadlineNs) => ExchangeToStop(deadlineNs, stops);

    public override string DescribeFailure() => !HasFailedRequest && lastFault is var (address, word)
        ? $"its status register {address} reads 0x{word:X4}, which has a fault bit set. Check the sensor's wiring and load"
        : base.DescribeFailure();

    public override string Explain(Channel channel) =>
        Array.Find(inputs, input => input.Channel == channel).Field is { Register.Format.Words: 2 } field
            ? field.Register.Format.InEveryOrder(field.Words)
            : "";

    private static RegisterBlock[] Gather(IEnumerable<Register> registers, int maxGap, int maxWords) =>
        RegisterPlan.Gather(registers.Select(each => (each.Address, each.Format.Words)), maxGap, maxWords);

    private static void RefuseOverlaps(List<(Channel Channel, Register Register)> written)
    {
        var owners = new Dictionary<(int Address, int Bit), string>();
        foreach (var (channel, register) in written)
        {
            foreach (int bit in Enumerable.Range(0, 16 * register.Format.Words)
                .Where(bit => register.Mask == 0 || register.Mask == 1 << bit))
            {
                var place = (register.Address + (bit / 16), bit % 16);
                if (!owners.TryAdd(place, channel.Info.Name))
                    throw new InputException(
                        $"writes both `{owners[place]}` and `{channel.Info.Name}` to holding {place.Item1}; "
                        + "a 32-bit value takes two registers");
            }
        }
    }

    /// <summary>A register's place within the blocks of the requests.</summary>
    private sealed class Field(Register register, RegisterBlock[] blocks)
    {
        private readonly Memory<ushort> words = RegisterPlan.Find(blocks, register.Address, register.Format.Words);

        public Register Register => register;

        public Span<ushort> Words => words.Span;

        public double Value
        {
            get => register.Mask == 0 ? register.Format.Decode(Words) : (Words[0] & register.Mask) != 0 != register.Invert ? 1 : 0;
            set
            {
                if (register.Mask == 0)
                    register.Format.Encode(value, Words);
                else
                    Words[0] = (ushort)(value != 0 != register.Invert ? Words[0] | register.Mask : Words[0] & ~register.Mask);
            }
        }
    }
}
