using System.Reflection;
using System.Runtime.CompilerServices;
using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Recording;
using Stressloop.Runtime.Timing;

namespace Stressloop.Runtime.Loop;

/// <summary>Compiles the loop before it is armed. The first call of a method otherwise takes milliseconds, and a fault path's first call is the fault.</summary>
public static class WarmUp
{
    private const BindingFlags Declared = BindingFlags.DeclaredOnly | BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>Compiles every method of these types, whether or not a rehearsal can reach it.</summary>
    public static void Compile(IEnumerable<Type> types)
    {
        foreach (var type in types.Where(type => !type.ContainsGenericParameters && !type.IsSubclassOf(typeof(Delegate))))
        {
            RuntimeHelpers.RunClassConstructor(type.TypeHandle);

            // What the compiler generates for records and properties is many times the rest, and is inlined or unused.
            foreach (var method in type.GetMethods(Declared).Where(IsHandWritten))
                RuntimeHelpers.PrepareMethod(method.MethodHandle);
        }
    }

    /// <summary>Compiles the drivers that a rig could call. They cannot be rehearsed, because nothing may be written before the loop is armed.</summary>
    public static void Compile(IRig rig) => Compile(rig.GetType().Assembly.GetTypes().Where(type => !type.IsDefined(typeof(CompilerGeneratedAttribute))));

    /// <summary>Runs a whole loop against a stand-in rig: a start, a new law, missed cycles, a trip and the end.</summary>
    public static void Rehearse(Revision revision)
    {
        Compile(typeof(ControlCycle).Assembly.GetTypes());
        using var standIn = new StandIn();
        var options = new LoopOptions { StartByItself = true, EndOnTrip = true };
        standIn.Loop = new ControlLoop(standIn, revision.Plan, new CycleLog(1, revision), standIn, options);
        standIn.Law = new Tuning(1, revision.Plan.Law);
        standIn.Loop.Run();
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
            Loop!.Desk.Tuning = counter > Cycles / 2 ? Law : null;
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
