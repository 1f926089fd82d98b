using System.Reflection;
using System.Runtime.CompilerServices;
using Stressloop.Controller.Cycle;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Recording;

namespace Stressloop.Runtime.Loop;

/// <summary>
/// Compiles the loop before it is armed. The first call of a method otherwise takes milliseconds, and a fault path's first call is the
/// fault.
/// </summary>
public static class WarmUp
{
    private const BindingFlags Declared =
        BindingFlags.DeclaredOnly | BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>Compiles every class that a rig is made of. Its fault paths cannot be rehearsed on real devices.</summary>
    public static void CompilePartsOf(IRig rig)
    {
        var parts = new HashSet<object>(ReferenceEqualityComparer.Instance);
        Gather(rig, parts);
        Compile(parts.SelectMany(part => OwnTypesOf(part.GetType())).Distinct());
    }

    /// <summary>
    /// Compiles the controller, and runs a whole loop against a stand-in rig: a start, a new law, missed cycles, a trip and the end.
    /// </summary>
    public static void Rehearse(ControlPlan plan)
    {
        using var standIn = new StandIn();
        var commands = new OperatorCommands(new RunOptions { StartByItself = true, EndOnTrip = true });
        standIn.Loop = new ControlLoop(standIn, standIn, commands, plan, new CycleLog(1), new LoopOptions());
        standIn.Law = new Tuning(1, plan.Law);
        standIn.Loop.Run();

        // The rare paths come last. Code lies in the order of compiling, and a loop that wakes with cold caches is quicker on fewer pages.
        Compile([.. typeof(ControlCycle).Assembly.GetTypes(), typeof(HeldJog)]);
    }

    private static void Compile(IEnumerable<Type> types)
    {
        foreach (var type in types.Where(type => !type.ContainsGenericParameters && !type.IsSubclassOf(typeof(Delegate))))
        {
            RuntimeHelpers.RunClassConstructor(type.TypeHandle);

            // What the compiler generates for records and properties is many times the rest, and is inlined or unused.
            foreach (var method in type.GetMethods(Declared).Where(IsHandWritten))
                RuntimeHelpers.PrepareMethod(method.MethodHandle, [.. type.GenericTypeArguments.Select(argument => argument.TypeHandle)]);
        }
    }

    private static void Gather(object? value, HashSet<object> parts)
    {
        if (value is null || !parts.Add(value))
            return;
        var fields = OwnTypesOf(value.GetType()).SelectMany(type => type.GetFields(Declared & ~BindingFlags.Static));
        var inner = value is IReadOnlyCollection<object> items
            ? items
            : fields.Where(field => !field.FieldType.IsValueType).Select(field => field.GetValue(value));
        foreach (object? part in inner)
            Gather(part, parts);
    }

    /// <summary>The type and its bases, as far as they are this program's.</summary>
    private static IEnumerable<Type> OwnTypesOf(Type? type)
    {
        for (; type is { IsArray: false } && type.Namespace?.StartsWith("Stressloop.", StringComparison.Ordinal) == true; type = type.BaseType)
            yield return type;
    }

    private static bool IsHandWritten(MethodInfo method) =>
        !method.IsAbstract && !method.ContainsGenericParameters && !method.Attributes.HasFlag(MethodAttributes.PinvokeImpl)
        && !method.IsDefined(typeof(CompilerGeneratedAttribute));

    private sealed class StandIn : IRig, ICycleClock
    {
        private const int Cycles = 20;

        private ushort counter;

        public ControlLoop? Loop { get; set; }

        public Tuning? Law { get; set; }

        public long NowNs { get; private set; }

        public IReadOnlyList<string> Resources => [];

        public void SleepUntil(long deadlineNs) => NowNs = deadlineNs + (counter == Cycles - 2 ? 1_000_000_000 : 0);

        public RigStatus Read(long deadlineNs, out RigReading reading)
        {
            reading = new RigReading(Ends.Zero, Ends.Zero, StopCircuitClosed: ++counter < Cycles, DrivesReady: true, counter);
            Loop!.Mailbox.Tuning = counter > Cycles / 2 ? Law : null;
            return RigStatus.Ok;
        }

        public RigStatus Write(long deadlineNs, in RigCommand command) => RigStatus.Ok;

        public bool Stop() => true;

        public string DescribeFailure() => "";

        public void Dispose()
        {
        }
    }
}
