using Stressloop.Fit.Reading;
using static System.FormattableString;

namespace Stressloop.Fit.Curves;

/// <summary>What the user is told about one curve.</summary>
/// <param name="insisted">Whether the user wants the curve fitted whatever the checks say.</param>
internal sealed class Findings(bool insisted)
{
    public List<string> Notes { get; } = [];

    public List<string> Assumptions { get; } = [];

    public List<string> Needs { get; } = [];

    public List<string> Doubts { get; } = [];

    /// <summary>A choice that the file does not settle, and that would change the result if it were wrong.</summary>
    public void Assume(string what)
    {
        Notes.Add(what);
        Assumptions.Add(what);
    }

    /// <summary>The file contradicts itself or physics. <paramref name="remedy"/> names the options that settle it.</summary>
    public void Doubt(FormattableString what, string remedy)
    {
        if (insisted)
            Assume($"kept although {Invariant(what)}");
        else
            Doubts.Add($"an answer, since {Invariant(what)}: {remedy}, or --keep to take it as it is");
    }

    /// <summary>The value of a fact, with a note of where it came from.</summary>
    public double? Take(Fact? fact, string what, string unit)
    {
        if (fact is null)
            return null;
        string note = Invariant($"{what} {fact.Value:G6} {unit} from {fact.Source}");
        if (fact.Assumed)
            Assume(note);
        else if (!Notes.Contains(note))
            Notes.Add(note);
        return fact.Value;
    }
}
