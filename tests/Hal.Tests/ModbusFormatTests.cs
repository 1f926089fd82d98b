using Stressloop.Config;
using Stressloop.Hal.Modbus;

namespace Stressloop.Hal.Tests;

public sealed class ModbusFormatTests
{
    [Fact]
    public void The_crc_has_its_published_check_value() => Assert.Equal(0x4B37, RtuFrame.Crc("123456789"u8));

    [Theory]
    [InlineData(WordOrder.Abcd, 0x47F1, 0x2000)]
    [InlineData(WordOrder.Cdab, 0x2000, 0x47F1)]
    [InlineData(WordOrder.Badc, 0xF147, 0x0020)]
    [InlineData(WordOrder.Dcba, 0x0020, 0xF147)]
    public void A_float_travels_in_each_order(WordOrder order, ushort first, ushort second)
    {
        var (format, words) = (new RegisterFormat(RegisterType.Float32, order), new ushort[2]);
        format.Encode(123456, words);
        Assert.Equal([first, second], words);
        Assert.Equal(123456, format.Decode([first, second]));
        Assert.Contains($"{order.ToString().ToLowerInvariant()} 123456", (format with { Order = WordOrder.Abcd }).InEveryOrder(words));
    }

    [Theory]
    [InlineData(RegisterType.Int16, -32768, 32767)]
    [InlineData(RegisterType.Uint16, 0, 65535)]
    [InlineData(RegisterType.Int32, -2147483648, 2147483647)]
    [InlineData(RegisterType.Uint32, 0, 4294967295)]
    public void An_integer_is_rounded_and_saturates_without_wrapping(RegisterType type, double min, double max)
    {
        var (random, words) = (new Random(1), new ushort[2]);
        for (int i = 0; i < 2000; i++)
        {
            var (format, value) = (new RegisterFormat(type, (WordOrder)(i % 4)),
                (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(12)));
            format.Encode(value, words);
            Assert.Equal(Math.Round(Math.Clamp(value, min, max)) + 0.0, format.Decode(words));
        }
    }

    [Theory]
    [InlineData(0, 125, "0–3 6 200–201")]
    [InlineData(2, 125, "0–6 200–201")]
    [InlineData(2, 3, "0–1 2–3 6 200–201")]
    public void Neighbours_share_a_request_and_no_value_is_split(int maxGap, int maxWords, string blocks) =>
        Assert.Equal(
            blocks, string.Join(' ', RegisterPlan.Gather([(200, 2), (2, 2), (0, 2), (6, 1), (6, 1)], maxGap, maxWords).AsEnumerable()));

    [Theory]
    [InlineData("modbus-tcp://127.0.0.1", "modbus-tcp://127.0.0.1:502")]
    [InlineData("MODBUS-TCP://[::1]:5020/", "modbus-tcp://[::1]:5020")]
    [InlineData("modbus-rtu:///tmp/port", "modbus-rtu:///tmp/port?baud=115200")]
    [InlineData("modbus-rtu:///tmp/port?echo=true&parity=even&baud=9600", "modbus-rtu:///tmp/port?baud=9600&parity=even&echo=true")]
    public void A_url_has_one_spelling(string url, string spelt) => Assert.Equal(spelt, ModbusEndpoint.Parse(url).ToString());

    [Theory]
    [InlineData("127.0.0.1:502", "write modbus-tcp://HOST:PORT")]
    [InlineData("modbus-tcp://:502", "no valid host")]
    [InlineData("modbus-tcp://127.0.0.1:70000", "from 0 to 65535")]
    [InlineData("modbus-rtu://dev/ttyUSB0", "three slashes")]
    [InlineData("modbus-rtu:///tmp/port?boud=9600", "the nearest is `baud`")]
    [InlineData("modbus-rtu:///tmp/port?baud=9,600", "a whole number")]
    [InlineData("modbus-rtu:///tmp/port?parity=E", "none, even or odd")]
    public void A_wrong_url_says_what_to_write(string url, string advice) =>
        Assert.Contains(advice, Assert.Throws<InputException>(() => ModbusEndpoint.Parse(url)).Message);

    [Theory]
    [InlineData(9600, 4.010)]
    [InlineData(19200, 2.005)]
    [InlineData(38400, 1.75)]
    public void The_gap_is_three_and_a_half_characters_but_fixed_above_19200_baud(int baud, double gapMs) =>
        Assert.Equal(gapMs, 1e3 * ((RtuEndpoint)ModbusEndpoint.Parse($"modbus-rtu:///tmp/port?baud={baud}")).GapS, 0.001);
}
