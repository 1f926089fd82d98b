namespace Stressloop.Hal.Modbus;

/// <summary>A register's place within the request that reads or writes it.</summary>
internal sealed class RegisterField
{
    private readonly Memory<ushort> words;

    /// <param name="register">The register.</param>
    /// <param name="requests">Plain reads or plain writes, one of which covers it.</param>
    public RegisterField(Register register, ModbusRequest[] requests)
    {
        static RegisterBlock BlockOf(ModbusRequest request) => request.Read.Words.Length > 0 ? request.Read : request.Written;

        Register = register;
        Request = requests.First(request => request.Kind == register.Kind && BlockOf(request).Covers(register.Address, register.Format.Words));
        words = RegisterPlan.Find([BlockOf(Request)], register.Address, register.Format.Words);
    }

    public Register Register { get; }

    public ModbusRequest Request { get; }

    public Span<ushort> Words => words.Span;

    public double Value
    {
        get => Register.Mask == 0 ? Register.Format.Decode(Words) : (Words[0] & Register.Mask) != 0 != Register.Invert ? 1 : 0;
        set
        {
            if (Register.Mask == 0)
                Register.Format.Encode(value, Words);
            else
                Words[0] = (ushort)(value != 0 != Register.Invert ? Words[0] | Register.Mask : Words[0] & ~Register.Mask);
        }
    }
}
