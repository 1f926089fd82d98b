using Stressloop.Hal.Tests.Emulators;
using Stressloop.Support;

namespace Stressloop.Hal.Tests;

/// <summary>The shipped examples as they are, but for their addresses and a specimen that does not creep.</summary>
public sealed class ExampleConfigTests
{
    [Fact]
    public void The_plc_example_holds_its_target()
    {
        var plc = new EmulatedPlc("tcp");
        Holds(
            400, Example("plc", ("modbus-tcp://127.0.0.1:5020", plc.Served.Url), ("[press]", "[press]\nstart_offset_percent = -30")), plc);
    }

    [Fact]
    public void The_serial_amplifier_and_rtu_drive_example_holds_its_target()
    {
        var (amplifier, drive) = (new EmulatedGsv(), new EmulatedDrive());
        Holds(60, Example("serial-drive", ("/dev/ttyACM0", amplifier.Cable.Near),
            ("modbus-rtu:///dev/ttyUSB0?baud=115200", drive.Served.Url)), amplifier, drive);
    }

    [Fact]
    public void The_analogue_board_example_holds_its_target() =>
        Holds(300, Example("analogue-board"), new EmulatedAds1115(), new EmulatedMcp3208(), new EmulatedAd5328(), new EmulatedPins());

    private static string Example(string name, params (string Old, string New)[] edits) =>
        edits.Append((Old: "slope_per_s = -1", New: "slope_per_s = 0"))
            .Aggregate(File.ReadAllText(Repo.PathOf($"config/{name}.toml")),
                (text, edit) => text.Replace(edit.Old, edit.New, StringComparison.Ordinal));

    private static void Holds(int cycles, string toml, params Emulator[] emulators)
    {
        using var test = new TestRig(toml, emulators);
        Assert.InRange(test.Press.Press.StressMpa.Left, 48, 67);
        test.Run(cycles);
        Assert.Equal(70, test.Press.Press.StressMpa.Left, 0.1);
        Assert.Equal(0, test.Press.WatchdogStops);
    }
}
