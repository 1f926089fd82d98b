using System.Globalization;
using CsCheck;

namespace Stressloop.Config.Tests;

public class ValidationTests
{
    [Theory]
    [InlineData("")]
    [InlineData("de-DE")]
    public void A_valid_file_reads_the_same_in_every_locale(string locale)
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        if (locale.Length > 0)
            (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo.CurrentCulture = culture;

        var oven = Oven.Parse(Oven.Valid);

        Assert.Equal(("Prüfofen", 1100.5, 3), (oven.Name, oven.HeatC, oven.Shelves));
        Assert.Equal([0.5, 0.25], oven.Gains);
        Assert.Equal([2, 0], oven.StepsS);
    }

    [Theory]
    [InlineData(@"\U00110000")]
    [InlineData(@"\UFFFFFFFF")]
    [InlineData(@"\U0000D800")]
    [InlineData(@"\uDFFF")]
    [InlineData(@"\U7777777")]
    [InlineData(@"\u0W8:7.08ea")]
    [InlineData(@"C:\Users\lab")]
    public void An_escape_that_is_no_character_is_refused_on_its_line(string escape) =>
        Assert.Contains(Oven.ProblemsOf($"format = 1\nname = \"{escape}\"\n"), problem => problem.Line == 2);

    [Fact]
    public void A_list_that_is_too_long_is_told_its_length_and_the_limit() => Assert.Equal(
        "has 3 values, and the limit is 2; shorten it",
        Assert.Single(Oven.ProblemsOf(Oven.Valid.Replace("0.25]", "0.25, 0.1]", StringComparison.Ordinal))).Message);

    [Fact]
    public void A_flood_of_problems_is_cut_short_and_counted()
    {
        string unknown = string.Concat(Enumerable.Range(0, 2000).Select(number => $"key_{number} = 1\n"));

        var refusal = Assert.Throws<InputException>(() => Oven.Parse(unknown + Oven.Valid));

        Assert.Equal((50, 51), (refusal.Problems.Count, refusal.Message.Split('\n').Length));
        Assert.EndsWith("and 1950 more problems", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("heat_c = 1100.5", "heat_c = 1100,5", 3, "oven.heat_c", "decimal comma; write a point and no thousands separator: 1100.5")]
    [InlineData("heat_c = 1100.5", "heat_c = \"1100,5\"", 3, "oven.heat_c", "decimal comma")]
    [InlineData("[0.5, 0.25]", "[0,5, 0,25]", 5, "oven.gains", "decimal comma")]
    [InlineData("[0.5, 0.25]", "[0,5; 0,25]", 5, "oven.gains", "[0.5, 0.25]")]
    [InlineData("[0.5, 0.25]", "[0,05, 0,025]", 5, "oven.gains", "decimal comma")]
    [InlineData("[0.5, 0.25]", "[0.5, 0.25", 5, "oven.gains", "not closed")]
    [InlineData("[0.5, 0.25]", "[0.5, 2]", 5, "oven.gains[2]", "a number from 0 to 1")]
    [InlineData("1100.5", "nan", 3, "oven.heat_c", "is nan; write a number above 0")]
    [InlineData("1100.5", "inf", 3, "oven.heat_c", "is inf; write a number")]
    [InlineData("1100.5", "-4", 3, "oven.heat_c", "above 0")]
    [InlineData("1100.5", "−4", 3, "oven.heat_c", "plain minus")]
    [InlineData("1100.5", "1100 °C", 3, "oven.heat_c", "so write 1100")]
    [InlineData("1100.5", "", 3, "oven.heat_c", "has no value")]
    [InlineData("1100.5", ".5", 3, "oven.heat_c", "0.5")]
    [InlineData("1100.5", "1600", 4, "oven.shelves", "too many")]
    [InlineData("heat_c =", "haet_c =", 3, "oven.haet_c", "nearest is `heat_c`")]
    [InlineData("heat_c =", "heat =", 3, "oven.heat", "nearest is `heat_c`")]
    [InlineData("heat_c = 1100.5", "", 2, "oven.heat_c", "add `heat_c = 900`")]
    [InlineData("shelves = 3", "shelves = 3.0", 4, "oven.shelves", "whole number")]
    [InlineData("shelves = 3", "shelves = 99999999999999999999", 4, "oven.shelves", "")]
    [InlineData("shelves = 3", "shelves = 3\nshelves = 4", 5, "oven.shelves", "twice")]
    [InlineData("[oven]", "[Oven]", 2, "Oven", "nearest is `oven`")]
    [InlineData("\"wait\"", "\"wiat\"", 7, "steps[1].kind", "nearest: \"wait\"")]
    [InlineData("\"wait\"", "wait", 7, "steps.kind", "in quotes: \"wait\"")]
    [InlineData("\"wait\"", "“wait”", 7, "steps.kind", "straight")]
    [InlineData("\"open\"", "\"open\"\nfor_s = 1", 11, "steps[2].for_s", "remove it")]
    public void One_slip_gives_one_problem_with_its_line_key_and_remedy(string right, string wrong, int line, string key, string remedy)
    {
        var problem = Assert.Single(Oven.ProblemsOf(Oven.Valid.Replace(right, wrong, StringComparison.Ordinal)));

        Assert.Equal(("oven.toml", line, key), (problem.File, problem.Line, problem.Key));
        Assert.Contains(remedy, problem.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void All_problems_are_listed_at_once_even_past_a_syntax_error()
    {
        var problems = Oven.ProblemsOf("name = 5\n[oven]\nheat_c = 1600\nshelves = 2\ngains = [0,5; 1]\ncolour = 1\n[[steps]]\nkind = \"wait\"\nfor_s = 0,5\n");

        Assert.Equal([1, 4, 5, 6, 9], problems.Select(problem => problem.Line));
    }

    [Fact]
    public void An_unknown_key_does_not_hide_a_missing_one_that_it_is_nothing_like()
    {
        var problems = Oven.ProblemsOf("name = \"a\"\n[oven]\nheat_c = 5\nthermocouples = 2\n");

        Assert.Equal(["oven.gains", "oven.thermocouples"], problems.Select(problem => problem.Key));
    }

    [Fact]
    public void A_key_cannot_smuggle_an_escape_sequence_or_a_line_into_a_message()
    {
        string message = Assert.Throws<InputException>(() => Oven.Parse("\"a\\u001b[2J\\nb\" = 1\n" + Oven.Valid)).Message;

        Assert.DoesNotContain(message, char.IsControl);
    }

    [Theory]
    [InlineData("[")]
    [InlineData("{a=")]
    public void Deep_nesting_is_refused_rather_than_overflowing_the_stack(string opener) =>
        Assert.NotEmpty(Oven.ProblemsOf("name = " + string.Concat(Enumerable.Repeat(opener, 200_000))));

    [Fact]
    public void A_damaged_file_either_reads_or_names_a_line_that_it_has()
    {
        var edit = Gen.Select(Gen.Int[0, Oven.Valid.Length - 12], Gen.Int[0, 3], Gen.Char["[]{}=,.\"'#\n\\ -_:e0a\t"].Array[0, 3]);
        edit.Array[1, 3].Sample(
            edits =>
            {
                string text = edits.Aggregate(Oven.Valid, (t, e) => t.Remove(e.Item1, e.Item2).Insert(e.Item1, new string(e.Item3)));
                if (Record.Exception(() => Oven.Parse(text)) is not { } thrown)
                    return;
                var problems = Assert.IsType<InputException>(thrown).Problems;
                Assert.NotEmpty(problems);
                Assert.All(problems, problem => Assert.InRange(problem.Line, 1, text.Split('\n').Length));
            },
            seed: "0000000000001",
            iter: 3000,
            threads: 1);
    }
}
