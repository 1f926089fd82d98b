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
        "The drive's communication timeout. It is written and read back before the drive is ever enabled.",
        "{ holding = 0x2010, value = 100 }");

    public string Name => "cia402";

    public TableShape<DeviceSettings> Keys { get; } = Shape.Table(
        [ModbusDevice.Url, ModbusDevice.Unit, Control, Status, Mode, Velocity, Position, Order, Function6, Watchdog], Build,
        ModbusDevice.NoBroadcast);

    private static DeviceSettings Build(Table t)
    {
        var map = new Map(
            t.Get(ModbusDevice.Url), (byte)t.Get(ModbusDevice.Unit), t.Get(Control), t.Get(Status), t.Get(Velocity), t.Get(Position),
            new RegisterFormat(RegisterType.Int32, t.Get(Order)), t.Get(Function6) ? ModbusFunction.WriteOne : ModbusFunction.WriteMany,
            [new RegisterBlock(t.Get(Mode), [ProfileVelocity]),
                .. t.Get(Watchdog) is { } watchdog ? [watchdog] : Array.Empty<RegisterBlock>()]);
        ChannelInfo[] channels =
        [
            new("velocity", Role.Velocity, int.MinValue, int.MaxValue),
            new("enable", Role.Enable) { BindsItself = true },
            new("ready", Role.DrivesReady) { BindsItself = true },
            new("position", Role.Measurement, int.MinValue, int.MaxValue),
        ];
        return new DeviceSettings($"{map.Endpoint}", t.Has(Position) ? channels : channels[..^1], bound => new Drive(map, bound))
        {
            HasWatchdog = t.Has(Watchdog),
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
        private readonly Channel? velocity, position;
        private readonly ModbusRequest control;
        private readonly (ModbusRequest Set, ModbusRequest Check)[] settings;
        private readonly Memory<ushort> statusWord, positionWords;
        private readonly Cia402Sequence sequence = new();
        private int settingsMade;
        private ModbusRequest? settingNotKept;
        private long? quickStopAtNs;

        public Drive(Map map, IReadOnlyList<Channel> bound)
            : base(map.Endpoint)
        {
            Channel? Find(Role role) => bound.FirstOrDefault(channel => channel.Role == role);
            (this.map, enable, ready, velocity, position) = (map, Find(Role.Enable)!, Find(Role.DrivesReady)!, Find(Role.Velocity),
                Find(Role.Measurement));
            var blocks = RegisterPlan.Gather(
                position is null ? [(map.Status, 1)] : [(map.Status, 1), (map.Position!.Value, 2)], 0, Payload.MaxRead);
            statusWord = RegisterPlan.Find(blocks, map.Status, 1);
            positionWords = position is null ? default : RegisterPlan.Find(blocks, map.Position!.Value, 2);
            Reads = [.. blocks.Select(block => new ModbusRequest(map.Unit, ModbusFunction.ReadHolding, block, RegisterBlock.None))];
            (Writes, control) = ([map.ZeroVelocity()], map.ControlRequest(0));
            settings = [.. map.Settings.Select(block =>
                (new ModbusRequest(map.Unit, map.WriteOne, RegisterBlock.None, block),
                    ModbusRequest.ReadHolding(map.Unit, block.Address, 1)))];
        }

        protected override ModbusRequest[] Reads { get; }

        protected override ModbusRequest[] Writes { get; }

        public override RigStatus Read(long deadlineNs)
        {
            var status = Exchange(deadlineNs, Reads);
            if (status != RigStatus.Ok)
            {
                // It may have been switched off, and have forgotten its settings.
                settingsMade = enable.Value == 0 ? 0 : settingsMade;
                return status;
            }

            sequence.Observe(statusWord.Span[0], MonotonicClock.NowNs);
            ready.Value = sequence.IsReady ? 1 : 0;
            settingsMade = sequence.IsReady ? settingsMade : 0;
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
            bool braking = ExchangeToStop(deadlineNs, map.ControlRequest(Cia402Sequence.QuickStop), map.ZeroVelocity());
            bool isFirst = quickStopAtNs is null;
            quickStopAtNs ??= MonotonicClock.NowNs;
            var status = ModbusRequest.ReadHolding(map.Unit, map.Status, 1);
            while (!isFirst && MonotonicClock.NowNs < deadlineNs && ExchangeToStop(deadlineNs, status))
            {
                if (!Cia402Sequence.HasTorque(status.Read.Words[0]))
                    return braking;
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

public enum Cia402State
{
    NotReady,
    SwitchOnDisabled,
    ReadyToSwitchOn,
    SwitchedOn,
    OperationEnabled,
    QuickStopActive,
    Fault,
}

/// <summary>
/// Leads a drive through its states, one step for each state that it reports. At rest it waits in ready-to-switch-on. It leaves operation
/// by a quick stop. A drive that drops out, or takes too long to come in, is not ready and is not enabled again until the enable has
/// fallen.
/// </summary>
public sealed class Cia402Sequence
{
    public const ushort DisableVoltage = 0x00, QuickStop = 0x02, Shutdown = 0x06, SwitchOn = 0x07, EnableOperation = 0x0F,
    FaultReset = 0x80;

    /// <summary>How long a quick stop may last before the torque is taken off. Some drives are set to stay in it for good.</summary>
    public const long BrakingNs = 300_000_000;

    private const long EnablingNs = 1_000_000_000;

    private bool wanted;
    private long wantedSinceNs;
    private bool hasRun;
    private bool hasFailed;
    private bool enabling;
    private int resetStepsLeft;

    public Cia402State State { get; private set; }

    public bool IsReady => State is not (Cia402State.NotReady or Cia402State.Fault) && !hasFailed;

    public bool MayMove => wanted && hasRun && !hasFailed;

    public static bool HasTorque(ushort statusWord) => Decode(statusWord) is Cia402State.OperationEnabled or Cia402State.QuickStopActive;

    public void Observe(ushort statusWord, long nowNs)
    {
        State = Decode(statusWord);
        bool running = State == Cia402State.OperationEnabled;
        hasRun |= wanted && running;
        hasFailed |= wanted && !running && (hasRun || nowNs - wantedSinceNs > EnablingNs);
    }

    /// <returns>The control word to send; null when the drive is where it should be.</returns>
    public ushort? Next(bool enable, bool resetFaults, long nowNs)
    {
        if (enable != wanted)
            (wanted, wantedSinceNs, hasRun, hasFailed) = (enable, nowNs, false, false);
        resetStepsLeft = State != Cia402State.Fault ? 0 : resetFaults ? 2 : resetStepsLeft;
        // The reset acts on its rising edge, so the bit is first made to fall.
        if (resetStepsLeft > 0)
            return --resetStepsLeft == 1 ? DisableVoltage : FaultReset;
        bool go = wanted && !hasFailed;
        // The last status may be older than the last control word, so a drive that was told to run is stopped whatever it reported.
        bool mayBeRunning = State == Cia402State.OperationEnabled || enabling;
        enabling = go && (enabling || State == Cia402State.SwitchedOn);
        return State switch
        {
            _ when mayBeRunning && !go => QuickStop,
            Cia402State.QuickStopActive => nowNs - wantedSinceNs > BrakingNs ? DisableVoltage : null,
            Cia402State.SwitchOnDisabled => Shutdown,
            Cia402State.ReadyToSwitchOn => go ? SwitchOn : null,
            Cia402State.SwitchedOn => go ? EnableOperation : Shutdown,
            _ => null,
        };
    }

    private static Cia402State Decode(ushort status) => (status & 0x4F, status & 0x6F) switch
    {
        (0x08 or 0x0F, _) => Cia402State.Fault,
        (0x40, _) => Cia402State.SwitchOnDisabled,
        (_, 0x21) => Cia402State.ReadyToSwitchOn,
        (_, 0x23) => Cia402State.SwitchedOn,
        (_, 0x27) => Cia402State.OperationEnabled,
        (_, 0x07) => Cia402State.QuickStopActive,
        _ => Cia402State.NotReady,
    };
}
