using Stressloop.Config;
using Stressloop.Hal.Devices;
using Stressloop.Hal.EtherCat.Master;
using Stressloop.Hal.EtherCat.Protocol;

namespace Stressloop.Hal.EtherCat.Drivers;

/// <summary>A slave whose objects are channels. Of the terminals that <see cref="Beckhoff"/> knows, it also minds the status bits.</summary>
internal class Terminal(SlaveSettings settings, IReadOnlyList<(Channel Channel, ObjectFormat Format)> bound) : SlaveDevice(settings)
{
    // Several times as long as a bridge takes to calibrate itself.
    private const long LongestPauseNs = 1_000_000_000;

    private TerminalInput[] inputs = [];
    private ObjectChannel[] outputs = [];
    private (Tap Tap, long Value)[] constants = [];
    private SelfCalibration? calibration;
    private SlaveKind kind;
    private TerminalInput? failed;
    private bool isFresh, isSimulated;
    private long? sampledAtNs;
    private long measuredAtNs;

    public override bool Commands => bound.Any(each => each.Channel.IsOutput);

    public override bool IsFresh => isFresh;

    public override bool IsSimulated => isSimulated;

    public override long? SampledAtNs => sampledAtNs;

    public override bool AwaitsEnable => calibration is { IsBanned: false };

    public override IReadOnlyList<Tap> Prepare(Slave slave)
    {
        (kind, isSimulated) = (Beckhoff.KindOf(slave.Eeprom), slave.Product.EndsWith(EtherCatDriver.SimulatedVariant, StringComparison.Ordinal));
        var channels = bound.Select(each => new ObjectChannel(each.Channel, each.Format)).ToList();
        outputs = [.. channels.Where(each => each.Channel.IsOutput)];
        inputs = [.. channels.Except(outputs).Select(each => new TerminalInput(each, Beckhoff.StatusOf(kind, each.Format.Object)))];
        constants = [.. Settings.FixedOutputs.Select(each => (Tap.Output(each.Object, each.Bits, Need.Required), each.Value))];
        calibration = kind == SlaveKind.Bridge ? new SelfCalibration() : null;
        measuredAtNs = 0;
        if (kind == SlaveKind.Encoder && channels.Find(each => each is { Channel.Role: Role.Measurement, Format: { Bits: 16, Wraps: null } }) is { } count)
            throw new InputException($"its count {count.Format.Object} wraps round at 16 bits. Add `product = \"{slave.Product}\"`, or `wraps = true`");
        return
        [
            .. channels.Select(each => each.Tap), .. constants.Select(each => each.Tap), .. inputs.SelectMany(input => input.Status.Taps),
            .. inputs.Select(input => Beckhoff.CompanionOf(kind, input.Value.Tap.Entry)).Append(calibration?.Ban).OfType<Tap>().DistinctBy(tap => tap.Entry),
        ];
    }

    /// <summary>The chip itself switches the bits of a terminal without firmware off. Any other output does what its firmware is set to.</summary>
    public override void Secure(Slave slave, IReadOnlyList<Pdo> assigned)
    {
        foreach (var output in Settings.IsVouchedFor ? [] : outputs)
        {
            if (kind == SlaveKind.AnalogueOutput)
                Beckhoff.SetReaction(slave, Settings, assigned.First(output.Tap.IsIn), output.Format.Encode(output.Channel.Rest));
            else if (output.Channel.Role != Role.Heartbeat && !(output.Format.IsFlag && slave.Station.CopiesState))
                throw Reaction.Unknown();
        }
    }

    public override void Put(byte[] image, bool enable, long nowNs)
    {
        foreach (var output in outputs)
            output.Put(image, output.Channel.Value);
        PutConstants(image);
        calibration?.Put(image, enable, nowNs);
    }

    public override void PutRest(byte[] image, bool dropsPower)
    {
        foreach (var output in outputs)
            output.Put(image, output.Channel.Rest);
        PutConstants(image);
        calibration?.Ban.Set(image, 1);
    }

    public override string Explain(Channel channel) => Array.Find(inputs, input => input.Value.Channel == channel) switch
    {
        { Fault: { } fault } => $"the terminal reports {fault.Meaning}",
        { IsPaused: true } => "the terminal is calibrating itself",
        _ => "",
    };

    /// <summary>The cycle waits for the channels of rams and load cells. An accessory keeps its own pace, and its fault is its value.</summary>
    protected override RigStatus Take(byte[] image, long sentAtNs)
    {
        var (allNew, isPaused, hasValues) = (true, false, true);
        (failed, sampledAtNs) = (null, null);
        foreach (var input in inputs)
        {
            input.Take(image, sentAtNs);
            isPaused |= input.IsPaused;
            if (input.Value.Channel.IsAccessory)
                continue;
            failed ??= input.Fault is null ? null : input;
            (allNew, hasValues) = (allNew && input.IsNew, hasValues && input.HasValue);
            sampledAtNs = input.HasValue ? Math.Min(sampledAtNs ?? long.MaxValue, input.NewAtNs) : sampledAtNs;
        }

        calibration?.Observe(isPaused, sentAtNs);
        measuredAtNs = isPaused && measuredAtNs != 0 ? measuredAtNs : sentAtNs;

        // While no ram may move, a calibration must not trip the controller as stale. The reading's age tells of it.
        isFresh = allNew || (isPaused && AwaitsEnable);
        return failed is not null || sentAtNs - measuredAtNs > LongestPauseNs ? RigStatus.SensorFault : hasValues ? RigStatus.Ok : RigStatus.Timeout;
    }

    protected override string DescribeFault() => failed is { Fault: { } fault } input
        ? $"`{input.Value.Channel.Info.Name}` ({input.Value.Format.Object}): the terminal reports {fault.Meaning}. Check the sensor, its wires and its load"
        : "the terminal is calibrating itself, or says that its data are invalid";

    private void PutConstants(byte[] image)
    {
        foreach (var (tap, value) in constants)
            tap.Set(image, value);
    }
}
