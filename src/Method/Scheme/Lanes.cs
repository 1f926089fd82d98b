using System.Numerics;
using System.Runtime.Intrinsics;

namespace Stressloop.Method;

/// <summary>A vector of doubles. The kernels are written once against this, and compiled for each width.</summary>
internal interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract int Count { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T Broadcast(double value);

    /// <summary>a · b + c, fused where the machine can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);
}

/// <summary>AVX-512, which <see cref="Vector{T}"/> does not use by default.</summary>
internal readonly struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    private readonly Vector512<double> value = value;

    public static int Count => Vector512<double>.Count;

    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a.value + b.value);

    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.value - b.value);

    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.value * b.value);

    public static Lanes512 Broadcast(double value) => new(Vector512.Create(value));

    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) => new(Vector512.MultiplyAddEstimate(a.value, b.value, c.value));
}

/// <summary>Whatever else the machine has: AVX2, NEON or SSE2.</summary>
internal readonly struct NativeLanes(Vector<double> value) : ILanes<NativeLanes>
{
    private readonly Vector<double> value = value;

    public static int Count => Vector<double>.Count;

    public static NativeLanes operator +(NativeLanes a, NativeLanes b) => new(a.value + b.value);

    public static NativeLanes operator -(NativeLanes a, NativeLanes b) => new(a.value - b.value);

    public static NativeLanes operator *(NativeLanes a, NativeLanes b) => new(a.value * b.value);

    public static NativeLanes Broadcast(double value) => new(new Vector<double>(value));

    public static NativeLanes MultiplyAdd(NativeLanes a, NativeLanes b, NativeLanes c) =>
        new(Vector.MultiplyAddEstimate(a.value, b.value, c.value));
}
