using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Stressloop.Hal;

/// <summary>
/// A value for each <see cref="Accessory"/>: null for a sensor that is not there or an output that is off, and NaN for a sensor that has failed.
/// Recordings hold it as it lies in memory, so it has room for signals to come.
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public record struct AccessoryValues
{
    public const int Capacity = 8;

    private Slots values;
    private byte present;

    public double? this[Accessory accessory]
    {
        readonly get => (present & Bit(accessory)) != 0 ? values[(int)accessory] : null;
        set => (values[(int)accessory], present) = (value ?? 0, (byte)(value is null ? present & ~Bit(accessory) : present | Bit(accessory)));
    }

    public readonly AccessoryValues With(Accessory accessory, double? value)
    {
        var changed = this;
        changed[accessory] = value;
        return changed;
    }

    /// <summary>These values, with the outputs taken from <paramref name="outputs"/>.</summary>
    public readonly AccessoryValues WithOutputsOf(in AccessoryValues outputs)
    {
        var merged = this;
        foreach (var accessory in Accessories.All)
        {
            if (accessory.Info().IsOutput)
                merged[accessory] = outputs[accessory];
        }

        return merged;
    }

    public readonly bool Equals(AccessoryValues other) => present == other.present && ((ReadOnlySpan<double>)values).SequenceEqual(other.values);

    public override readonly int GetHashCode() => present;

    private static int Bit(Accessory accessory) => 1 << (int)accessory;

    [InlineArray(Capacity)]
    private struct Slots
    {
        private double first;
    }
}
