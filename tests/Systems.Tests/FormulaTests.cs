using CsCheck;
using Stressloop.Method;
using Stressloop.Systems.Files;

namespace Stressloop.Systems.Tests;

public sealed class FormulaTests
{
    private static readonly Dictionary<string, Coefficient> Scope = new() { ["x"] = Coefficient.Position, ["ρ_0"] = 4 };

    [Theory]
    [InlineData("1 + 2 * 3", 7)]
    [InlineData("8 / 4 / 2 - 3 - 1", -3)]
    [InlineData("-2^2", -4)]
    [InlineData("2^3^2", 512)]
    [InlineData("2^-1 * +.5e1", 2.5)]
    [InlineData("sqrt(ρ_0) * (x + 1)", 8)]
    [InlineData("cos(pi) + log(exp(x))", 2)]
    public void A_formula_follows_the_rules_of_arithmetic(string text, double value) =>
        Assert.Equal(value, new Formula(text).In(Scope).Value(3), 1e-12);

    [Theory]
    [InlineData("0,5", "decimal comma")]
    [InlineData("2 x", "needs an operator")]
    [InlineData("(1 + 2", "needs `)`")]
    [InlineData("2 ** 3", "has `*`")]
    [InlineData("1e999", "finite number")]
    [InlineData("sinh(x)", "no function")]
    [InlineData("sqrt 2", "`(` after sqrt")]
    [InlineData(" ", "ends too early")]
    public void A_mistake_is_named(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<FormatException>(() => new Formula(text)).Message);

    [Fact]
    public void Any_text_is_either_a_formula_or_refused() =>
        Gen.Char["x1.e+-*/^() ,"].Array[1, 9].Sample(
            characters => Assert.True(Record.Exception(() => new Formula(new string(characters))) is null or FormatException),
            seed: "0000000000a1",
            iter: 2000,
            threads: 1);
}
