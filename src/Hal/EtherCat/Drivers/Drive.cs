using Stressloop.Config;
using Stressloop.Hal.Devices;
using Stressloop.Hal.Drivers;
using Stressloop.Hal.EtherCat.Master;
using Stressloop.Hal.EtherCat.Protocol;

namespace Stressloop.Hal.EtherCat.Drivers;

/// <summary>The drive's state machine and settings. Its velocity and position are channels like those of any terminal.</summary>
internal sealed class Drive(SlaveSettings settings, IReadOnlyList<Channel> bound, IReadOnlyList<(Channel, ObjectFormat)> objects) : Terminal(settings, objects)
{
    private const int CyclicVelocity = 9;

    private static readonly ObjectAddress Mode = new(0x6060), LostConnection = new(0x6007), QuickStopOption = new(0x605A), QuickStopRamp = new(0x6085);

    private readonly Channel enable = Find(bound, "enable")!, ready = Find(bound, "ready")!, enabled = Find(bound, "enabled")!;
    private readonly Channel? velocity = Find(bound, "velocity");
    private Words words = new();
    private Cia402Sequence sequence = new();
    private double periodS, brakingMmS2;
    private ushort control, status, error;
    private bool resetIsOwed;

    public override bool Commands => true;

    public override void Connect(Buses buses)
    {
        (periodS, brakingMmS2) = (buses.PeriodS, buses.BrakingMmS2);
        base.Connect(buses);
    }

    public override bool RunsOnSync0(Slave slave) => Settings.Sync0 ?? (slave.Eeprom.OffersSync0 || DistributedClocks.HasClock(slave));

    public override IReadOnlyList<Tap> Prepare(Slave slave)
    {
        if (slave.Mailbox is not { } mailbox || mailbox.Ensure(Mode, CyclicVelocity) is not { } hasMode)
            throw new InputException($"is no CiA 402 drive: it has no object {Mode}");
        if (!hasMode)
            throw new InputException($"does not take cyclic synchronous velocity, which is mode {CyclicVelocity} in {Mode}");
        SetPeriod(mailbox);
        SetQuickStop(mailbox);

        // The rig times the wait, for all of its drives together.
        (words, sequence, control) = (new Words(), new Cia402Sequence { EnablingNs = long.MaxValue }, Cia402Sequence.DisableVoltage);
        return [.. base.Prepare(slave), words.Control, words.Mode, words.Status, words.ShownMode, words.Error];
    }

    /// <summary>A quick stop brakes under control. A drive that lacks that reaction is made to fault, or else to switch off.</summary>
    public override void Secure(Slave slave, IReadOnlyList<Pdo> assigned)
    {
        const int quickStop = 3, fault = 1, disableVoltage = 2;
        if (Settings.IsVouchedFor)
            return;
        Reaction.RefuseStartup(Settings, LostConnection);
        if (!Array.Exists([quickStop, fault, disableVoltage], reaction => slave.Mailbox!.Ensure(LostConnection, reaction) == true))
            throw Reaction.Unknown();
        if (bound.FirstOrDefault(channel => channel.IsOutput && channel != enable && channel != velocity && channel.Role != Role.Heartbeat) is { } other)
            throw new InputException($"for its channel `{other.Info.Name}`, {Reaction.Unknown().Message}");
    }

    public override RigStatus Write(long deadlineNs, bool resetFaults)
    {
        resetIsOwed |= resetFaults;
        return RigStatus.Ok;
    }

    public override void Put(byte[] image, bool enable, long nowNs)
    {
        control = sequence.Next(this.enable.Value != 0, resetIsOwed, nowNs) ?? control;
        resetIsOwed = false;
        if (!sequence.MayMove)
            velocity?.Value = velocity.Rest;
        base.Put(image, enable, nowNs);
        words.Put(image, control);
    }

    public override void PutRest(byte[] image, bool dropsPower)
    {
        base.PutRest(image, dropsPower);
        words.Put(image, dropsPower ? Cia402Sequence.DisableVoltage : Cia402Sequence.QuickStop);
    }

    public override bool HasTorque(byte[] inputs) => Cia402Sequence.HasTorque((ushort)words.Status.Get(inputs));

    public override string Explain(Channel channel) =>
        channel == ready || channel == enabled ? $"status 0x{status:X4}, {sequence.State}{(error == 0 ? "" : $", error code 0x{error:X4}")}" : "";

    protected override RigStatus Take(byte[] image, long sentAtNs)
    {
        (status, error) = ((ushort)words.Status.Get(image), (ushort)words.Error.Get(image));
        sequence.Observe(status, sentAtNs);
        ready.Value = sequence.IsReady ? 1 : 0;
        enabled.Value = sequence.MayMove && (!words.ShownMode.IsMapped || words.ShownMode.Get(image) == CyclicVelocity) ? 1 : 0;
        return base.Take(image, sentAtNs);
    }

    private static Channel? Find(IReadOnlyList<Channel> channels, string name) => channels.FirstOrDefault(channel => channel.Info.Name == name);

    /// <summary>As a number and a power of ten. A drive that does not take it measures the period itself, or refuses SAFE-OP.</summary>
    private void SetPeriod(Mailbox mailbox)
    {
        const int interpolation = 0x60C2, milliseconds = -3;
        var (value, power) = ((long)Math.Round(periodS * 1e6), -6);
        while (value % 10 == 0 && (power < milliseconds || value > byte.MaxValue))
            (value, power) = (value / 10, power + 1);
        if (value > byte.MaxValue && mailbox.Read(new ObjectAddress(interpolation, 1)) is not null)
            throw new InputException($"cannot be told a period of {periodS * 1e6:0} µs. Write a rounder `control.period_us`");
        Prefer(mailbox, new ObjectAddress(interpolation, 1), value);
        Prefer(mailbox, new ObjectAddress(interpolation, 2), power);
    }

    /// <summary>Every trip ends in a quick stop, so it must brake at least as hard as the config's limit, and then switch off.</summary>
    private void SetQuickStop(Mailbox mailbox)
    {
        const int byItsRampThenOff = 2;
        Prefer(mailbox, QuickStopOption, byItsRampThenOff);
        long ramp = velocity is null ? 0 : (long)Math.Min(Math.Ceiling(brakingMmS2 / Math.Abs(velocity.Scale)), int.MaxValue);
        if (mailbox.Read(QuickStopRamp) < ramp && Prefer(mailbox, QuickStopRamp, ramp) == false)
            throw new InputException($"does not take {ramp} in {QuickStopRamp}, so a quick stop would brake more slowly than `limits.acceleration_mm_s2`. "
                + "Lower that, or set the ramp with `startup`");
    }

    /// <summary>Sets what the config does not.</summary>
    private bool? Prefer(Mailbox mailbox, ObjectAddress address, long value) => Settings.Sets(address) ? null : mailbox.Ensure(address, value);

    private sealed class Words
    {
        public Tap Control { get; } = Tap.Output(new ObjectAddress(0x6040), 16, Need.Required);

        public Tap Mode { get; } = Tap.Output(Drive.Mode, 8, Need.Welcome);

        public Tap Status { get; } = Tap.Input(new ObjectAddress(0x6041), 16, Need.Required);

        public Tap ShownMode { get; } = Tap.Input(new ObjectAddress(0x6061), 8, Need.Welcome);

        public Tap Error { get; } = Tap.Input(new ObjectAddress(0x603F), 16, Need.Welcome);

        public void Put(byte[] image, ushort control)
        {
            Control.Set(image, control);
            Mode.Set(image, CyclicVelocity);
        }
    }
}
