using System.Diagnostics.CodeAnalysis;
using Stressloop.Hal.Devices;
using Stressloop.Hal.EtherCat.Master;
using Stressloop.Hal.EtherCat.Protocol;

namespace Stressloop.Hal.EtherCat.Drivers;

[SuppressMessage("Naming", "CA1720", Justification = "These are the names in the config file and in devices' manuals.")]
internal enum ObjectType
{
    Bit,
    Int8,
    Uint8,
    Int16,
    Uint16,
    Int32,
    Uint32,
    Float32,
}

/// <summary>An object as a channel's keys describe it.</summary>
/// <param name="Object">Its address.</param>
/// <param name="Type">Its kind of number.</param>
/// <param name="Bit">Makes the channel one bit of it.</param>
/// <param name="Invert">Whether that bit is 0 for true.</param>
/// <param name="Wraps">Whether a position here is a counter that wraps round; null to go by the type.</param>
internal sealed record ObjectFormat(ObjectAddress Object, ObjectType Type, int? Bit = null, bool Invert = false, bool? Wraps = null)
{
    public bool IsFlag => Type == ObjectType.Bit || Bit is not null;

    public int Bits => Type switch
    {
        ObjectType.Bit => 1,
        ObjectType.Int8 or ObjectType.Uint8 => 8,
        ObjectType.Int16 or ObjectType.Uint16 => 16,
        ObjectType.Int32 or ObjectType.Uint32 or ObjectType.Float32 => 32,
    };

    public (double Min, double Max) Range =>
        IsFlag ? (0, 1)
        : Type == ObjectType.Float32 ? (float.MinValue, float.MaxValue)
        : IsSigned ? (-(double)(1L << (Bits - 1)), (double)((1L << (Bits - 1)) - 1))
        : (0.0, (double)((1L << Bits) - 1));

    private bool IsSigned => Type is ObjectType.Int8 or ObjectType.Int16 or ObjectType.Int32;

    public ChannelInfo Describe(string name)
    {
        var roles = !IsFlag ? Role.Input | Role.Output : Role.Contact | Role.SampleCounter | (Invert ? Role.None : Role.Switch);
        bool wraps = !IsFlag && (Wraps ?? Type is ObjectType.Int32 or ObjectType.Uint32);
        return new ChannelInfo(name, roles | Role.DrivesEnabled, Range.Min, Range.Max)
        {
            Step = Type == ObjectType.Float32 ? 0 : 1,
            CountsPerWrap = wraps ? Range.Max - Range.Min + 1 : 0,
        };
    }

    public double Decode(uint bits) =>
        IsFlag ? (bits != 0 != Invert ? 1 : 0)
        : Type == ObjectType.Float32 ? (double)BitConverter.UInt32BitsToSingle(bits)
        : IsSigned ? (double)((int)(bits << (32 - Bits)) >> (32 - Bits))
        : (double)bits;

    /// <summary>An integer is rounded and held within its range: wrapping round would reverse a ram.</summary>
    public long Encode(double value) =>
        Type == ObjectType.Float32 ? BitConverter.SingleToUInt32Bits((float)value) : (long)Math.Round(Math.Clamp(value, Range.Min, Range.Max));
}

/// <summary>A bound channel on its object.</summary>
internal sealed class ObjectChannel(Channel channel, ObjectFormat format)
{
    public Channel Channel => channel;

    public ObjectFormat Format => format;

    public Tap Tap { get; } = new(new PdoEntry(format.Object, format.Bits), channel.IsOutput, Need.Required, format.Bit);

    public void Take(byte[] inputs) => channel.Value = format.Decode(Tap.Get(inputs));

    public void Put(byte[] outputs, double value) => Tap.Set(outputs, format.Encode(value));
}
