using Stressloop.Config;
using Stressloop.Hal.Devices;
using Stressloop.Hal.Modbus;

namespace Stressloop.Hal.Drivers;

/// <summary>A servo drive with the CiA 402 state machine, in profile velocity mode over Modbus.</summary>
public sealed class Cia402Driver : IDriver
{
    private const ushort ProfileVelocity = 3;

    private static readonly Key<int> Control = Key.Required(
        "control_word", ModbusDevice.Address, "The holding register of object 6040h.", "0x3100");
    private static readonly Key<int> Status = Key.Required(
        "status_word", ModbusDevice.Address, "The holding register of object 6041h.", "0x3200");
    private static readonly Key<int> Mode = Key.Required(
        "mode", ModbusDevice.Address, "The holding register of object 6060h, which is set to 3.", "0x3500");
    private static readonly Key<int> Velocity = Key.Required(
        "target_velocity", ModbusDevice.Address, "The first holding register of object 60FFh, an int32: the channel `velocity`.", "0x6F00");

    private static readonly Key<int?> Position = Key.OptionalValue(
        "actual_position", ModbusDevice.Address, "The first holding register of object 6064h, an int32: the channel `position`.", "0x3700");

    private static readonly Key<WordOrder> Order = Key.Required(
        "order", Shape.Choice<WordOrder>(), "The byte order of both; cdab is low word first.", "\"cdab\"");
    private static readonly Key<bool> Function6 = Key.WithDefault(
        "function_6", Shape.Flag, true, "Write a lone register with function 6, not 16.");
    private static readonly Key<int> WatchdogAt = Key.Required("holding", ModbusDevice.Address, "The register of the timeout.", "0x2010");
    private static readonly Key<int> WatchdogValue = Key.Required(
        "value", Shape.Whole(1, 65535), "The timeout, in the drive's own unit.", "100");
    private static readonly Key<RegisterBlock?> Watchdog = Key.Optional(
        "watchdog",
        Shape.Table([WatchdogAt, WatchdogValue], t => new RegisterBlock(t.Get(WatchdogAt), [(ushort)t.Get(WatchdogValue)])),
        "The drive's communication timeout, written and read back before any enable.",
        "{ holding = 0x2010, value = 100 }");

    /// <summary>Those of a CiA 402 drive on any bus. The position comes last.</summary>
    internal static ChannelInfo[] Channels { get; } =
    [
        new("velocity", Role.Velocity, int.MinValue, int.MaxValue) { Step = 1 },
        new("enable", Role.Enable) { BindsItself = true },
        new("ready", Role.DrivesReady) { BindsItself = true },
        new("enabled", Role.DrivesEnabled) { BindsItself = true },
        new("position", Role.Measurement, int.MinValue, int.MaxValue) { CountsPerWrap = 1L << 32 },
    ];

    public string Name => "cia402";

    public TableShape<DeviceSettings> Keys { get; } = Shape.Table(
        [ModbusDevice.Url, ModbusDevice.Unit, Control, Status, Mode, Velocity, Position, Order, Function6, Watchdog, ModbusDevice.WatchdogTime], Build,
        ModbusDevice.NoBroadcast, t => ModbusDevice.TimeNeedsWatchdog(t, t.Has(Watchdog), "`watchdog`"));

    private static DeviceSettings Build(Table t)
    {
        var map = new Map(
            t.Get(ModbusDevice.Url), (byte)t.Get(ModbusDevice.Unit), t.Get(Control), t.Get(Status), t.Get(Velocity), t.Get(Position),
            new RegisterFormat(RegisterType.Int32, t.Get(Order)), t.Get(Function6) ? ModbusFunction.WriteOne : ModbusFunction.WriteMany,
            [new RegisterBlock(t.Get(Mode), [ProfileVelocity]),
                .. t.Get(Watchdog) is { } watchdog ? [watchdog] : Array.Empty<RegisterBlock>()]);
        return new DeviceSettings($"{map.Endpoint}", t.Has(Position) ? Channels : Channels[..^1], bound => new Drive(map, bound))
        {
            HasWatchdog = t.Has(Watchdog),
            WatchdogS = t.Get(ModbusDevice.WatchdogTime) / 1e3,
            SharesAddress = true,
        };
    }

    private sealed record Map(
        ModbusEndpoint Endpoint, byte Unit, int Control, int Status, int Velocity, int? Position, RegisterFormat Format,
        ModbusFunction WriteOne, RegisterBlock[] Settings)
    {
        public ModbusRequest ControlRequest(ushort word) => new(Unit, WriteOne, RegisterBlock.None, new RegisterBlock(Control, [word]));

        public ModbusRequest ZeroVelocity() => ModbusRequest.WriteMany(Unit, Velocity, 0, 0);
    }

    private sealed class Drive : ModbusDevice
    {
        private readonly Map map;
        private readonly Channel enable, ready;
        private readonly Channel? velocity, position, enabled;
        private readonly ModbusRequest control;
        private readonly (ModbusRequest Set, ModbusRequest Check)[] settings;
        private readonly Memory<ushort> statusWord, positionWords;

        // The rig times the wait, for all of its drives together.
        private readonly Cia402Sequence sequence = new() { EnablingNs = long.MaxValue };
        private int settingsMade;
        private ModbusRequest? settingNotKept;
        private long? quickStopAtNs;

        public Drive(Map map, IReadOnlyList<Channel> bound)
            : base(map.Endpoint)
        {
            Channel? Find(Role role) => bound.FirstOrDefault(channel => channel.Role == role);
            (this.map, enable, ready, velocity, position) = (map, Find(Role.Enable)!, Find(Role.DrivesReady)!, Find(Role.Velocity),
                Find(Role.Measurement));
            enabled = Find(Role.DrivesEnabled);
            var blocks = RegisterPlan.Gather(
                position is null ? [(map.Status, 1)] : [(map.Status, 1), (map.Position!.Value, 2)], 0, Payload.MaxRead);
            statusWord = RegisterPlan.Find(blocks, map.Status, 1);
            positionWords = position is null ? default : RegisterPlan.Find(blocks, map.Position!.Value, 2);
            var statusFirst = blocks.OrderByDescending(block => block.Covers(map.Status, 1));
            Reads = [.. statusFirst.Select(block => ModbusRequest.ReadOf(map.Unit, RegisterKind.Holding, block))];
            (Writes, control) = ([map.ZeroVelocity()], map.ControlRequest(0));
            Place = PlaceOf(map.Unit, Writes[0], control);
            settings = [.. map.Settings.Select(block =>
                (new ModbusRequest(map.Unit, map.WriteOne, RegisterBlock.None, block),
                    ModbusRequest.ReadHolding(map.Unit, block.Address, 1)))];
        }

        internal override UnitPlace Place { get; }

        protected override ModbusRequest[] Reads { get; }

        protected override ModbusRequest[] Writes { get; }

        /// <summary>The status comes first, and counts even if the position then fails.</summary>
        public override RigStatus Read(long deadlineNs)
        {
            var status = Exchange(deadlineNs, Reads[0]);
            if (status != RigStatus.Ok)
            {
                // It may have been switched off, and have forgotten its settings.
                settingsMade = enable.Value == 0 ? 0 : settingsMade;
                return status;
            }

            sequence.Observe(statusWord.Span[0], MonotonicClock.NowNs);
            (ready.Value, ready.HasArrived) = (sequence.IsReady ? 1 : 0, true);
            enabled?.Value = sequence.MayMove ? 1 : 0;
            settingsMade = sequence.IsReady ? settingsMade : 0;
            status = Exchange(deadlineNs, Reads.AsSpan(1));
            if (status == RigStatus.Ok)
                position?.Value = map.Format.Decode(positionWords.Span);
            return status;
        }

        public override RigStatus Write(long deadlineNs, bool resetFaults)
        {
            bool isSetUp = settingsMade == settings.Length;
            ushort? word = sequence.Next(enable.Value != 0 && isSetUp, resetFaults, MonotonicClock.NowNs);
            map.Format.Encode(sequence.MayMove ? velocity?.Value ?? 0 : 0, Writes[0].Written.Words);
            var status = Exchange(deadlineNs, Writes);
            // Towards operation only once the velocity is known to be zero; away from it, always.
            if (word is { } next && (status == RigStatus.Ok || enable.Value == 0))
            {
                control.Written.Words[0] = next;
                return Exchange(deadlineNs, control) is not RigStatus.Ok and var failed ? failed : status;
            }

            return status == RigStatus.Ok && !isSetUp && sequence.IsReady ? MakeSetting(deadlineNs) : status;
        }

        /// <summary>The first call only brakes, so that no other drive's stop waits for this one to come to rest.</summary>
        public override bool Stop(long deadlineNs)
        {
            long halfwayNs = (MonotonicClock.NowNs + deadlineNs) / 2;
            bool braking = ExchangeToStop(halfwayNs, map.ControlRequest(Cia402Sequence.QuickStop));
            bool isZero = ExchangeToStop(deadlineNs, map.ZeroVelocity());
            bool isFirst = quickStopAtNs is null;
            quickStopAtNs ??= MonotonicClock.NowNs;
            // Asking a drive that does not brake for its status would only feed its watchdog.
            if (isFirst || !braking)
                return false;
            var status = ModbusRequest.ReadHolding(map.Unit, map.Status, 1);
            while (MonotonicClock.NowNs < deadlineNs && ExchangeToStop(deadlineNs, status))
            {
                if (!Cia402Sequence.HasTorque(status.Read.Words[0]))
                    return isZero;
                if (MonotonicClock.NowNs - quickStopAtNs > Cia402Sequence.BrakingNs)
                    ExchangeToStop(deadlineNs, map.ControlRequest(Cia402Sequence.DisableVoltage));
                Thread.Sleep(5);
            }

            return false;
        }

        public override string DescribeFailure() => settingNotKept is { } check
            ? $"holding {check.Read.Address} reads back as {check.Read.Words[0]}, not as it was written. "
                + "Check the addresses of `mode` and `watchdog`"
            : base.DescribeFailure();

        public override string Explain(Channel channel) => channel == ready
            ? $"status 0x{statusWord.Span[0]:X4}, {sequence.State}"
            : channel == position ? map.Format.InEveryOrder(positionWords.Span) : "";

        /// <summary>One setting a cycle, to keep within the cycle's time.</summary>
        private RigStatus MakeSetting(long deadlineNs)
        {
            var (set, check) = settings[settingsMade];
            var status = Exchange(deadlineNs, set, check);
            settingNotKept = status == RigStatus.Ok && check.Read.Words[0] != set.Written.Words[0] ? check : null;
            settingsMade += status == RigStatus.Ok && settingNotKept is null ? 1 : 0;
            return settingNotKept is null ? status : RigStatus.DeviceError;
        }
    }
}
