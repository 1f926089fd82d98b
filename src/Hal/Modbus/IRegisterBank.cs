namespace Stressloop.Hal.Modbus;

public enum RegisterKind
{
    Input,
    Holding,

    /// <summary>A bit that can be written. A <see cref="ModbusServer"/> serves none.</summary>
    Coil,

    /// <summary>A bit that can only be read. A <see cref="ModbusServer"/> serves none.</summary>
    Discrete,
}

/// <summary>The registers behind a <see cref="ModbusServer"/>. Each call is one request, so its registers belong together.</summary>
public interface IRegisterBank
{
    bool Serves(byte unit);

    ModbusRefusal Read(byte unit, RegisterKind kind, int address, Span<ushort> words);

    ModbusRefusal Write(byte unit, int address, ReadOnlySpan<ushort> words);
}
