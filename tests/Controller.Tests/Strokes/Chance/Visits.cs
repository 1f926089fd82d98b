using Stressloop.Controller.Plans;

namespace Stressloop.Controller.Tests.Strokes.Chance;

internal enum Occasion
{
    PositionCycles,
    StrainCycles,
    StressCycles,
    StrainByExtensometer,
    RepeatedStep,
    Jog,
    FixedTarget,
    CompensatedDrive,
    AtTheVelocityLimit,
    AtTheAccelerationLimit,
    NearTheStressLimit,
    NearTheStrokeLimit,
    EditUnderTheLaw,
    SpecimenChanged,
    SpecimenRefusedInMotion,
    RecipeFinished,
}

/// <summary>Where the random cycles have been. Finding nothing means something only if they went everywhere.</summary>
internal sealed class Visits
{
    private readonly long[] states = new long[Enum.GetValues<ControlState>().Length];
    private readonly long[] steps = new long[Enum.GetValues<StepKind>().Length];
    private readonly long[] trips = new long[Enum.GetValues<Fault>().Length];
    private readonly long[] occasions = new long[Enum.GetValues<Occasion>().Length];

    public long Cycles => states.Sum();

    /// <summary>Inside the cycle. Counting them takes time, so it is done only if this is set to 0 first.</summary>
    public long? AllocatedBytes { get; set; }

    /// <summary>All that can be reached, with its count. The watchdog and an internal error trip outside the cycle.</summary>
    public IEnumerable<(string What, long Count)> Counts =>
    [
        .. Enum.GetValues<ControlState>().Select(state => ($"state {state}", states[(int)state])),
        .. Enum.GetValues<StepKind>().Select(kind => ($"step {kind}", steps[(int)kind])),
        .. Enum.GetValues<Occasion>().Select(occasion => ($"{occasion}", occasions[(int)occasion])),
        .. Enum.GetValues<Fault>().Except([Fault.None, Fault.Watchdog, Fault.InternalError]).Select(fault => ($"trip {fault}", trips[(int)fault])),
    ];

    public void Add(ControlState state) => states[(int)state]++;

    public void Add(StepKind kind) => steps[(int)kind]++;

    public void Add(Fault trip) => trips[(int)trip]++;

    public void Add(Occasion occasion, bool applies = true) => occasions[(int)occasion] += applies ? 1 : 0;
}
