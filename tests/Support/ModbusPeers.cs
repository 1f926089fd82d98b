namespace Stressloop.Support;

/// <summary>
/// Other people's Modbus programs. Each takes <c>tcp PORT</c> or <c>rtu DEVICE</c>. The servers have 16 registers of each kind on unit 1, and
/// their inputs hold a standard map with 70 and 71.5 MPa, 1.25 and −2.5 mm, and status 3. Of their 16 discrete inputs every third is set, from 0.
/// </summary>
public static class ModbusPeers
{
    private static readonly Lazy<string> Compiled = new(Compile);

    /// <summary>The program of Peers/libmodbus-peer.c.</summary>
    public static string Libmodbus => Compiled.Value;

    public static Child Serve(string library, string transport, string place)
    {
        var server = library == "libmodbus"
            ? new Child(Libmodbus, [transport, place, "serve"])
            : new Child("/usr/bin/python3", [Repo.PathOf("tests/Support/Peers/pymodbus_server.py"), transport, place]);
        server.WaitFor("serving");
        return server;
    }

    private static string Compile()
    {
        string program = Path.Combine(AppContext.BaseDirectory, "libmodbus-peer");
        var built = Child.Run("gcc", "-O2", "-Wall", "-o", program, Repo.PathOf("tests/Support/Peers/libmodbus-peer.c"), "-lmodbus");
        return built.ExitCode == 0 ? program : throw new InvalidOperationException($"The libmodbus peer needs gcc and libmodbus-dev:\n{built.Errors}");
    }
}
