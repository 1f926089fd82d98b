using Stressloop.Commissioning;
using Stressloop.Commissioning.Manoeuvres;
using Stressloop.Config;
using Stressloop.Hal.Devices;
using Stressloop.Hal.Tests.Emulators;
using Stressloop.Setup.Tables;
using Stressloop.Support;

namespace Stressloop.Hal.Tests;

public sealed class CalibrationTests
{
    private static readonly string VersionOne = Repo.PathOf("tests/Hal.Tests/Fixtures/version-1.calibration.toml");

    [Fact]
    public void A_file_of_version_1_beside_the_config_replaces_its_scale()
    {
        var cell = new EmulatedAds1115();
        using var test = AnalogueBoard(cell);
        File.Copy(VersionOne, test.Config.Hal!.CalibrationPath);
        cell.PinsV[0] = cell.PinsV[1] + 1.125;
        test.Rig.Read(Wait.Long, out var reading);
        Assert.Equal(4000 / 78.54, reading.StressMpa.Left, 0.01);
    }

    [Fact]
    public void A_calibration_of_another_channel_is_refused()
    {
        using var test = AnalogueBoard(new EmulatedAds1115());
        File.WriteAllText(
            test.Config.Hal!.CalibrationPath, File.ReadAllText(VersionOne).Replace("ain0_ain1", "ain3", StringComparison.Ordinal));
        Assert.Contains("was calibrated on `cell.ain3`", Assert.Throws<InputException>(() => test.Rig).Message);
    }

    [Fact]
    public void Saving_loses_no_bit_and_keeps_the_other_signals()
    {
        using var scratch = new Scratch();
        var added = new CalibratedSignal(new(Quantity.Position, 1), new("a \"b\"", "c\\d"), new(-1e-7 / 3, 1e11 / 7),
            new DateTime(2027, 1, 2, 3, 4, 5, DateTimeKind.Utc), []);
        Calibration.Load(VersionOne).With(added).Save(scratch.PathOf("saved.toml"));

        var loaded = Calibration.Load(scratch.PathOf("saved.toml")).Signals;
        Assert.Equal([(0.125, 0), (1.375, 5)], loaded[0].Points);
        Assert.Equal(added, loaded[1] with { Points = added.Points });
        Assert.Single(Directory.GetFiles(scratch.Folder));
    }

    [Fact]
    public void Points_give_the_line_through_them_and_a_lone_one_only_the_zero()
    {
        var fit = ScaleFit.Through([new(0, 100, 1), new(1, 1101, 1), new(2, 2099, 1), new(3, 3100, 1)], scaleInForce: 7);
        Assert.Equal(1e-3, fit.Scaling.Scale, 1e-6);
        Assert.Equal(100.3, fit.Scaling.Zero, 1e-9);
        Assert.Equal(new Scaling(7, 100), ScaleFit.Through([new(0, 100, 1)], scaleInForce: 7).Scaling);
    }

    [Theory]
    [InlineData(101, 102, "not clear of its noise")]
    [InlineData(1100, 5100, "off the line")]
    public void A_dead_channel_or_a_mistyped_point_gives_no_scale(double second, double third, string cause) =>
        Assert.Contains(cause,
            Assert.Throws<FormatException>(() => ScaleFit.Through([new(0, 100, 1), new(1, second, 1), new(2, third, 1)], 1)).Message);

    [Theory]
    [InlineData("5", Quantity.Force, 5)]
    [InlineData("5 kN", Quantity.Stress, 50)]
    [InlineData("50MPa", Quantity.Force, 5)]
    [InlineData("1e3 N", Quantity.Stress, 10)]
    [InlineData("100 kg", Quantity.Force, 0.980665)]
    public void A_reference_is_converted_through_the_area(string typed, Quantity quantity, double value) =>
        Assert.Equal(value, ScaleFit.ParseReference(typed, new SignalKind(quantity, 0), areaMm2: 100), 1e-12);

    [Theory]
    [InlineData("0,5", "comma")]
    [InlineData("NaN", "not a number")]
    [InlineData("5 mm", "no unit here")]
    public void A_doubtful_reference_is_not_guessed(string typed, string cause) =>
        Assert.Contains(
            cause, Assert.Throws<FormatException>(() => ScaleFit.ParseReference(typed, new SignalKind(Quantity.Force, 0), 100)).Message);

    [Fact]
    public void A_jog_finds_a_drives_true_scale_and_zero()
    {
        var config = Setup.RigConfig.Parse(TestRig.Preamble, "rig.toml");
        var jog = new DirectionJog(
            config, Setup.Plans.ControlPlans.From(config, new(config.Driven, 70, Ends.Zero)), end: 0, travelMm: 1, isClear: true);
        var (assumed, real) = (new Scaling(0.2, 0), new Scaling(0.25, 0.035));
        var (positionMm, applied) = (0.0, Ends.Zero);
        while (jog.Next(new JogStep(new RigReading(Ends.Zero, Ends.Both(positionMm), true, true, 0), applied, 1, true)) is { } wanted)
            (applied, positionMm) = (wanted, positionMm + (config.Control.PeriodS * real.ToSignal(assumed.ToRaw(wanted.Left))));

        var result = jog.Judge(hasPositionSensor: true);
        Assert.Equal(real.Scale, result.Correct(assumed).Scale, 1e-9);
        Assert.Equal(real.Zero, result.Correct(assumed).Zero, 1e-9);
        Assert.Contains("the load cell is unchecked", result.Verdict);
        Assert.False(result.Passed);
    }

    private static TestRig AnalogueBoard(EmulatedAds1115 cell) =>
        new(File.ReadAllText(Repo.PathOf("config/analogue-board.toml")), cell, new EmulatedMcp3208(), new EmulatedAd5328(),
            new EmulatedPins());
}
