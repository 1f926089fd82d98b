using System.Globalization;
using System.Text.RegularExpressions;
using Stressloop.Config;
using Stressloop.Method;

namespace Stressloop.Systems.Files;

/// <summary>Arithmetic as a system file writes it: numbers, names, + − * / ^, brackets and a few functions.</summary>
public sealed partial class Formula
{
    public const int MaxLength = 400;

    private static readonly Dictionary<string, Func<double, double>> Functions = new()
    {
        ["sqrt"] = Math.Sqrt,
        ["exp"] = Math.Exp,
        ["log"] = Math.Log,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tanh"] = Math.Tanh,
    };

    private readonly Queue<string> tokens;
    private readonly List<string> names = [];
    private readonly Term root;

    /// <exception cref="FormatException">The text is not a formula.</exception>
    public Formula(string text)
    {
        if (text.Length > MaxLength)
            throw new FormatException($"is longer than {MaxLength} characters; name its parts in [values]");
        tokens = new(Token().Matches(text).Select(match => match.Value));
        Size = tokens.Count;
        root = Sum();
        if (tokens.Count > 0)
            throw Unexpected("an operator (+ - * / ^)");
    }

    private delegate Coefficient Term(IReadOnlyDictionary<string, Coefficient> scope);

    public static Shape<Formula> Shape { get; } = Config.Shape.Text.Select(text => new Formula(text));

    /// <summary>The names that it reads, once for each use.</summary>
    public IReadOnlyList<string> Names => names;

    /// <summary>Its tokens, as a measure of the work to evaluate it.</summary>
    public int Size { get; }

    /// <summary>Whether a formula could refer to something of this name.</summary>
    public static bool IsName(string text) => Name().IsMatch(text) && text != "pi" && !Functions.ContainsKey(text);

    public Coefficient In(IReadOnlyDictionary<string, Coefficient> scope) => root(scope);

    [GeneratedRegex(@"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|\w+|\S")]
    private static partial Regex Token();

    [GeneratedRegex(@"\A[\p{L}_]\w*\z")]
    private static partial Regex Name();

    private bool Take(string token) => tokens.TryPeek(out string? next) && next == token && tokens.TryDequeue(out _);

    private Term Sum()
    {
        var sum = Product();
        while (tokens.TryPeek(out string? next) && next is "+" or "-")
        {
            var (left, adds, right) = (sum, tokens.Dequeue() == "+", Product());
            sum = scope => adds ? left(scope) + right(scope) : left(scope) - right(scope);
        }

        return sum;
    }

    private Term Product()
    {
        var product = Signed();
        while (tokens.TryPeek(out string? next) && next is "*" or "/")
        {
            var (left, multiplies, right) = (product, tokens.Dequeue() == "*", Signed());
            product = scope => multiplies ? left(scope) * right(scope) : left(scope) / right(scope);
        }

        return product;
    }

    // A power binds more tightly than a sign, and to the right: -2^2 is −4, and 2^3^2 is 512.
    private Term Signed()
    {
        if (Take("+"))
            return Signed();
        if (Take("-"))
        {
            var inner = Signed();
            return scope => -inner(scope);
        }

        var radix = Atom();
        if (!Take("^"))
            return radix;
        var exponent = Signed();
        return scope => radix(scope).Map(exponent(scope), Math.Pow);
    }

    private Term Atom()
    {
        if (Take("("))
            return Bracketed();
        if (Take("pi"))
            return _ => Math.PI;
        string token = tokens.TryPeek(out string? next) ? next : "";
        if (Functions.TryGetValue(token, out var function) && Take(token))
        {
            var argument = Take("(") ? Bracketed() : throw Unexpected($"`(` after {token}");
            return scope => argument(scope).Map(function);
        }

        if (IsName(token) && Take(token))
        {
            names.Add(token);
            return Take("(")
                ? throw new FormatException(
                    $"calls `{PlainText.Excerpt(token)}`, which is no function; write * to multiply, or "
                    + $"one of {string.Join(", ", Functions.Keys)}")
                : scope => scope[token];
        }

        return double.TryParse(token, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number) && Take(token)
            ? _ => number
            : throw Unexpected("a finite number, a name or `(`");
    }

    private Term Bracketed()
    {
        var inner = Sum();
        return Take(")") ? inner : throw Unexpected("`)`");
    }

    private FormatException Unexpected(string wanted) => new(
        !tokens.TryPeek(out string? found) ? $"ends too early; it needs {wanted}"
        : found == "," ? "has a decimal comma; write a point"
        : $"has `{PlainText.Excerpt(found)}` where it needs {wanted}");
}
