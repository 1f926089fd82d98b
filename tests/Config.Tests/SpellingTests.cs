namespace Stressloop.Config.Tests;

public sealed class SpellingTests
{
    private static readonly string[] Signals =
        ["heartbeat", "enable", "stress_left_mpa", "stress_right_mpa", "target_stress_mpa", "length_mm", "do", "ch0", "ch1", "ch2", "ch3"];

    [Theory]
    [InlineData("haertbeat", "the nearest is `heartbeat`")]
    [InlineData("ENABLE", "the nearest is `enable`")]
    [InlineData("length", "the nearest is `length_mm`")]
    [InlineData("length_in", "the nearest is `length_mm`")]
    [InlineData("target_mpa", "the nearest is `target_stress_mpa`")]
    [InlineData("stress_mpa", "the nearest are `stress_left_mpa`, `stress_right_mpa`, `target_stress_mpa`")]
    public void A_slip_is_offered_what_was_meant(string written, string hint) => Assert.Equal(hint, Spelling.Hint(written, Signals, "signals"));

    [Theory]
    [InlineData("temperature_c")]
    [InlineData("height_mm")]
    [InlineData("x")]
    [InlineData("")]
    [InlineData("ch8")]
    public void Another_name_altogether_is_offered_all_that_are_valid(string written) =>
        Assert.Equal($"the signals are {string.Join(", ", Signals.Select(name => $"`{name}`"))}", Spelling.Hint(written, Signals, "signals"));

    [Fact]
    public void An_empty_list_says_so_and_a_long_one_is_cut()
    {
        Assert.Equal("there are no devices", Spelling.Hint("cell", [], "devices"));
        Assert.EndsWith("`d59`, …", Spelling.Hint("cell", Enumerable.Range(0, 1000).Select(i => $"d{i}"), "devices"), StringComparison.Ordinal);
    }
}
