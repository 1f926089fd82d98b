namespace Stressloop.Hal.Modbus;

/// <summary>Carries out a request's payload on a register bank, whichever framing it came in.</summary>
internal static class Responder
{
    /// <returns>
    /// The length that a payload with this beginning has; more than is there while that is open; 0 for an unknown function.
    /// </returns>
    public static int Measure(ReadOnlySpan<byte> request) => (ModbusFunction)request[0] switch
    {
        ModbusFunction.ReadHolding or ModbusFunction.ReadInput or ModbusFunction.WriteOne => 5,
        ModbusFunction.WriteMany => 6 + (request.Length > 5 ? request[5] : 0),
        ModbusFunction.WriteAndRead => 10 + (request.Length > 9 ? request[9] : 0),
        _ => 0,
    };

    /// <returns>The length of the reply's payload.</returns>
    public static int Answer(IRegisterBank bank, byte unit, ReadOnlySpan<byte> request, Span<byte> reply, bool readsOnly = false)
    {
        int length = 0;
        var refusal = !bank.Serves(unit) ? ModbusRefusal.GatewayTargetSilent
            : Measure(request) == 0 ? ModbusRefusal.IllegalFunction
            : readsOnly && (ModbusFunction)request[0] is not (ModbusFunction.ReadHolding or ModbusFunction.ReadInput) ? ModbusRefusal.IllegalFunction
            : Measure(request) != request.Length ? ModbusRefusal.IllegalValue
            : CarryOut(bank, unit, request, reply, out length);
        if (refusal == ModbusRefusal.None)
            return length;
        (reply[0], reply[1]) = ((byte)(request[0] | Payload.RefusalFlag), (byte)refusal);
        return 2;
    }

    private static ModbusRefusal CarryOut(IRegisterBank bank, byte unit, ReadOnlySpan<byte> request, Span<byte> reply, out int length)
    {
        var function = (ModbusFunction)request[0];
        int address = Payload.Word(request, 1);
        ushort count = Payload.Word(request, 3);
        // A write is acknowledged with its own first bytes.
        length = 5;
        request[..length].CopyTo(reply);
        if (function is ModbusFunction.WriteOne or ModbusFunction.WriteMany)
            return function == ModbusFunction.WriteOne ? bank.Write(unit, address, [count]) : Write(bank, unit, request[1..]);
        if (count is 0 or > Payload.MaxRead)
            return ModbusRefusal.IllegalValue;
        if (function == ModbusFunction.WriteAndRead && Write(bank, unit, request[5..]) is not ModbusRefusal.None and var refused)
            return refused;

        Span<ushort> words = stackalloc ushort[count];
        var refusal = bank.Read(unit, function == ModbusFunction.ReadInput ? RegisterKind.Input : RegisterKind.Holding, address, words);
        length = Payload.PutCountedWords(reply, 1, words);
        return refusal;
    }

    /// <summary>Writes a block given as address, count, number of bytes, words.</summary>
    private static ModbusRefusal Write(IRegisterBank bank, byte unit, ReadOnlySpan<byte> block)
    {
        int count = Payload.Word(block, 2);
        if (count is 0 or > Payload.MaxWrite || block[4] != 2 * count)
            return ModbusRefusal.IllegalValue;
        Span<ushort> words = stackalloc ushort[count];
        Payload.GetWords(block[5..], words);
        return bank.Write(unit, Payload.Word(block, 0), words);
    }
}
