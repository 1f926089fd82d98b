using System.Runtime.InteropServices;
using Stressloop.Config;
using Stressloop.Hal.Links;
using Stressloop.Hal.Modbus;
using Stressloop.Support;

namespace Stressloop.Hal.Tests;

/// <summary>What a port is set to besides its framing. The numbers are those of the kernel's headers.</summary>
public sealed class SerialPortTests
{
    private const int Dtr = 0x002, Rts = 0x004;
    private const int Rs485Enabled = 1, RtsOnSend = 2, RtsAfterSend = 4, TerminateBus = 32;

    [Theory]
    [InlineData("", Dtr)]
    [InlineData("dtr=false", 0)]
    [InlineData("rts=true", Dtr | Rts)]
    public void The_modem_lines_are_set_at_opening_and_after_replugging(string options, int lines)
    {
        using var cable = new SerialPair();
        var uart = new Uart { ModemLines = ~lines & (Dtr | Rts) };
        using var link = SerialLink.Connect(LineOf(cable, options), uart.Control);
        Assert.Equal(lines, uart.ModemLines);

        uart.ModemLines = ~lines & (Dtr | Rts);
        Replug(cable, link);

        Assert.Equal(lines, uart.ModemLines);
    }

    [Fact]
    public void The_port_is_exclusive_while_it_is_in_use_and_no_longer()
    {
        using var cable = new SerialPair();
        using var link = SerialLink.Connect(LineOf(cable, ""));
        Assert.True(IsExclusive(link.Descriptor));

        Replug(cable, link);
        Assert.True(IsExclusive(link.Descriptor));

        int onlooker = Libc.Duplicate(link.Descriptor);
        var heir = link.StepHasBegun();
        link.Dispose();
        Assert.True(IsExclusive(onlooker));
        heir.Dispose();
        Assert.False(IsExclusive(onlooker));
        Libc.Close(onlooker);
    }

    [Theory]
    [InlineData("rs485=true", Rs485Enabled | RtsOnSend)]
    [InlineData("rs485=inverted", Rs485Enabled | RtsAfterSend)]
    [InlineData("", RtsOnSend)]
    public void The_kernel_is_asked_to_switch_the_transceiver_and_the_boards_termination_stays(string options, int flags)
    {
        using var cable = new SerialPair();
        var uart = new Uart { Rs485Flags = TerminateBus | RtsOnSend };

        using var link = SerialLink.Connect(LineOf(cable, options), uart.Control);

        Assert.Equal(TerminateBus | flags, uart.Rs485Flags);
    }

    [Fact]
    public void A_port_that_cannot_switch_as_asked_is_refused()
    {
        using var cable = new SerialPair();
        var onlyOneWay = new Uart { Rs485Supported = Rs485Enabled | RtsOnSend };

        Assert.Contains("Remove `rs485`", Assert.Throws<InputException>(() => SerialLink.Connect(LineOf(cable, "rs485=true"))).Message);
        Assert.Contains("Remove `rs485`", Assert.Throws<InputException>(() => SerialLink.Connect(LineOf(cable, "rs485=inverted"), onlyOneWay.Control)).Message);
    }

    [Fact]
    public void The_options_survive_in_the_urls_spelling()
    {
        const string url = "modbus-rtu:///dev/ttyS1?baud=19200&rs485=inverted&dtr=false&rts=true";

        Assert.Equal(url, ModbusEndpoint.Parse(url).ToString());
    }

    private static SerialLine LineOf(SerialPair cable, string options) => ((RtuEndpoint)ModbusEndpoint.Parse($"modbus-rtu://{cable.Near}?{options}")).Line;

    private static void Replug(SerialPair cable, SerialLink link)
    {
        cable.Unplug();
        link.Receive(new byte[1], Wait.Long);
        cable.Plug();
        Wait.Until(() => link.EnsureUp(0));
    }

    private static bool IsExclusive(int port)
    {
        const nuint getExclusive = 0x80045440;
        var answer = new byte[4];
        Assert.Equal(0, Libc.DeviceControl(port, getExclusive, answer));
        return answer[0] != 0;
    }

    /// <summary>What a real port has and a pseudo-terminal lacks.</summary>
    private sealed class Uart
    {
        private const nuint SetModemBits = 0x5416, ClearModemBits = 0x5417, GetRs485 = 0x542E, SetRs485 = 0x542F;

        public int ModemLines { get; set; }

        public int Rs485Flags { get; set; }

        public int Rs485Supported { get; init; } = -1;

        public int Control(int port, nuint request, Span<byte> argument)
        {
            if (request is not (SetModemBits or ClearModemBits or GetRs485 or SetRs485))
                return Libc.DeviceControl(port, request, argument);
            ref int word = ref MemoryMarshal.AsRef<int>(argument);
            if (request is SetModemBits or ClearModemBits)
                ModemLines = request == SetModemBits ? ModemLines | word : ModemLines & ~word;
            else
                word = Rs485Flags = request == SetRs485 ? word & Rs485Supported : Rs485Flags;
            return 0;
        }
    }
}
