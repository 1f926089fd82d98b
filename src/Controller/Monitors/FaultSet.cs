using System.Numerics;

namespace Stressloop.Controller.Monitors;

/// <summary>The faults that are present in one cycle.</summary>
internal readonly record struct FaultSet(ulong Bits)
{
    public Fault First => Bits == 0 ? Fault.None : (Fault)BitOperations.TrailingZeroCount(Bits);

    public static FaultSet Of(Fault fault) => When(fault != Fault.None, fault);

    public static FaultSet When(bool present, Fault fault) => new(present ? 1UL << (int)fault : 0);

    public static FaultSet operator |(FaultSet a, FaultSet b) => new(a.Bits | b.Bits);

    public FaultSet Without(Fault fault) => new(Bits & ~(1UL << (int)fault));
}
