using Stressloop.Config;
using Stressloop.Hal.Devices;
using Stressloop.Hal.Modbus;

namespace Stressloop.Hal.Drivers;

/// <summary>Reads and writes the bound channels of a register map.</summary>
internal sealed class MappedUnit : ModbusDevice
{
    // A reading that came with the last write is used once, and only if no pause lies between.
    private const long CarriedForNs = 50_000_000;

    private readonly (Channel Channel, RegisterField Field, RegisterField? Sign)[] inputs;
    private readonly (Channel Channel, RegisterField Field)[] contacts, outputs;
    private readonly RegisterField[] faults;
    private readonly RegisterField? mark;
    private readonly ModbusRequest[] stops;
    private readonly ModbusRequest[] plainWrites, cyclicWrites;
    private readonly ModbusRequest? carriedRead;
    private readonly SetpointWriter? setpoint;
    private bool? isSimulated;
    private bool isAnother;
    private bool answers;
    private bool lastWriteFailed;
    private long carriedUntilNs;
    private (Register Register, ushort Word)? lastFault;

    public MappedUnit(RegisterMap map, IReadOnlyList<Channel> bound)
        : base(map.Endpoint)
    {
        var read = bound.Where(channel => !channel.IsOutput)
            .Select(channel => (Channel: channel, Register: map.Channels[channel.Info.Name])).ToList();
        var written = bound.Where(channel => channel.IsOutput)
            .Select(channel => (Channel: channel, Register: map.Channels[channel.Info.Name])).ToList();
        var seldom = written.FindAll(each => each.Channel.Accessory?.Use == AccessoryUse.Setpoint && map.SetpointRefreshS is not null);
        var cyclic = written.Except(seldom).ToList();

        // A watchdog that would otherwise hear nothing between two setpoints is fed by reading that back.
        var feeding = map.HasWatchdog && read.Count + cyclic.Count == 0 ? seldom : [];
        var reads = map.PlanReads(
            [.. read.Concat(feeding).Select(each => each.Register), .. read.Select(each => each.Register.Sign).OfType<Register>(), .. map.Faults]);
        RegisterField Locate(Register register) => new(register, reads);
        inputs = [.. read.Select(each => (each.Channel, Locate(each.Register), each.Register.Sign is { } sign ? Locate(sign) : null))];
        contacts = [.. inputs.Where(each => (each.Channel.Role & Role.Contact) != 0).Select(each => (each.Channel, each.Field))];
        faults = [.. map.Faults.Select(Locate)];
        mark = map.Mark is null ? null : Locate(map.Mark);
        RefuseOverlaps(written);

        ModbusRequest[] AtRest(List<(Channel Channel, Register Register)> some)
        {
            var requests = map.PlanWrites([.. some.Select(each => each.Register)]);
            some.ForEach(each => new RegisterField(each.Register, requests).Value = each.Channel.Rest);
            return requests;
        }

        // The stop has registers of its own, which a loop that is still running cannot change.
        stops = [.. AtRest(cyclic), .. AtRest(seldom)];
        plainWrites = AtRest(cyclic);
        outputs = [.. cyclic.Select(each => (each.Channel, new RegisterField(each.Register, plainWrites)))];
        if (seldom is [var furnace])
            setpoint = new SetpointWriter(furnace.Channel, new RegisterField(furnace.Register, AtRest(seldom)), map.SetpointRefreshS!.Value);
        cyclicWrites = [.. plainWrites];
        Place = PlaceOf(map.Unit, stops);
        if (map.Function23)
        {
            if (plainWrites is not [.., { Kind: RegisterKind.Holding } lastWrite] || reads is not [.., { Kind: RegisterKind.Holding } lastRead])
                throw new InputException("has `function_23`, which needs a signal read from holding registers and one written; remove it");
            (carriedRead, cyclicWrites[^1]) = (lastRead, new ModbusRequest(map.Unit, ModbusFunction.WriteAndRead, lastRead.Read, lastWrite.Written));
        }

        Writes = setpoint is null ? cyclicWrites : [.. cyclicWrites, setpoint.Request];

        // The stop circuit first, so that no other request that fails can hide it.
        bool HasStopCircuit(ModbusRequest request) => contacts.Any(each => each.Field.Request == request && each.Channel.Role == Role.StopCircuit);
        Reads = [.. reads.OrderByDescending(HasStopCircuit)];
    }

    public override BusLoad Load => carriedRead is null
        ? base.Load
        : base.Load with { ReadS = base.Load.ReadS - WireS(carriedRead), ReadRequests = Reads.Length - 1, ReadsAhead = true };

    public override bool IsSimulated => isSimulated == true;

    internal override UnitPlace Place { get; }

    protected override ModbusRequest[] Reads { get; }

    protected override ModbusRequest[] Writes { get; }

    public override RigStatus Read(long deadlineNs)
    {
        var status = ReadRegisters(deadlineNs);
        answers = status == RigStatus.Ok;
        if (!answers)
        {
            setpoint?.Doubt();
            return status;
        }

        // A link that was lost may come back to another press.
        bool isMarked = mark is not null && (mark.Words[0] & StandardMap.MarkMask) == StandardMap.SimulatedMark;
        isAnother = isMarked != (isSimulated ??= isMarked);
        if (isAnother)
            return RigStatus.LinkLost;
        foreach (var (channel, field, sign) in inputs)
            channel.Value = sign?.Value > 0 ? -field.Value : field.Value;
        foreach (var fault in faults)
        {
            if (fault.Value > 0)
            {
                // The operator is told later, from another thread, and the bit may have cleared by then.
                lastFault = (fault.Register, fault.Words[0]);
                ForgetFailedRequest();
                return RigStatus.SensorFault;
            }
        }

        return RigStatus.Ok;
    }

    public override RigStatus Write(long deadlineNs, bool resetFaults)
    {
        bool isStop = true;
        foreach (var (channel, field) in outputs)
        {
            field.Value = channel.Value;
            isStop &= channel.Role == Role.Heartbeat || channel.Value == channel.Rest;
        }

        // A request that also reads waits until a serial unit is in step again, and may be refused for its read. A stop must not.
        bool alsoReads = carriedRead is not null && answers && !(isStop && lastWriteFailed);
        var status = ExchangeEach(deadlineNs, alsoReads ? cyclicWrites : plainWrites);
        lastWriteFailed = status != RigStatus.Ok;
        carriedUntilNs = alsoReads && status == RigStatus.Ok ? MonotonicClock.NowNs + CarriedForNs : 0;
        if (setpoint is not null && setpoint.IsDue(MonotonicClock.NowNs))
            setpoint.Sent(MonotonicClock.NowNs, Exchange(deadlineNs, setpoint.Request));
        return status == RigStatus.Ok ? setpoint?.Status ?? status : status;
    }

    public override bool Stop(long deadlineNs) => ExchangeToStop(deadlineNs, stops);

    public override string DescribeFailure()
    {
        if (isAnother)
            return $"it was a {(IsSimulated ? "simulated press, and is now a real" : "real press, and is now a simulated")} one. Restart the controller";
        if (HasFailedRequest || lastFault is not var (register, word))
            return base.DescribeFailure();
        string finding = register.Kind is RegisterKind.Input or RegisterKind.Holding
            ? $"its status register {register.Address} reads 0x{word:X4}, which has a fault bit set"
            : $"its fault bit, {register.Kind.ToString().ToLowerInvariant()} {register.Address}, is set";
        return $"{finding}. Check the sensor's wiring and load";
    }

    public override string Explain(Channel channel) =>
        Array.Find(inputs, input => input.Channel == channel).Field is { Register.Format.Words: 2 } field
            ? field.Register.Format.InEveryOrder(field.Words)
            : "";

    private static void RefuseOverlaps(List<(Channel Channel, Register Register)> written)
    {
        var owners = new Dictionary<(RegisterKind Kind, int Address, int Bit), string>();
        foreach (var (channel, register) in written)
        {
            foreach (int bit in Enumerable.Range(0, 16 * register.Format.Words).Where(bit => register.Mask == 0 || register.Mask == 1 << bit))
            {
                var place = (register.Kind, Address: register.Address + (bit / 16), bit % 16);
                if (owners.TryAdd(place, channel.Info.Name))
                    continue;
                throw new InputException($"writes both `{owners[place]}` and `{channel.Info.Name}` to " + (register.Kind == RegisterKind.Coil
                    ? $"coil {place.Address}; give each its own"
                    : $"holding {place.Address}; a 32-bit value takes two registers"));
            }
        }
    }

    /// <summary>Each contact counts as soon as its own request is answered. A refusal costs no time, so the other requests still follow.</summary>
    private RigStatus ReadRegisters(long deadlineNs)
    {
        var carried = MonotonicClock.NowNs < carriedUntilNs ? carriedRead : null;
        carriedUntilNs = 0;
        var result = RigStatus.Ok;
        foreach (var request in Reads)
        {
            var status = request == carried ? RigStatus.Ok : Exchange(deadlineNs, request);
            if (status == RigStatus.Ok)
                TakeContacts(request);
            else if (status == RigStatus.DeviceError)
                result = status;
            else
                return status;
        }

        return result;
    }

    private void TakeContacts(ModbusRequest answered)
    {
        foreach (var (channel, field) in contacts)
        {
            if (field.Request == answered)
                (channel.Value, channel.HasArrived) = (field.Value, true);
        }
    }
}
