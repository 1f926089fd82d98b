namespace Stressloop.Fit.Reading;

/// <summary>One test as its file has it, in the product's units but with the machine's signs and zeros. No channel has gaps.</summary>
/// <param name="File">The path.</param>
/// <param name="Name">Empty if the file gives none.</param>
/// <param name="FirstLine">From 1.</param>
/// <param name="Rows">In the file. The channels of a very long record hold fewer.</param>
/// <param name="Channels">The columns that were chosen.</param>
/// <param name="Witnesses">Other columns of force, travel, strain or temperature, against which the chosen ones are checked.</param>
/// <param name="Facts">What the header says.</param>
/// <param name="Question">What must be settled before the curve can be fitted.</param>
internal sealed record TestRecord(
    string File, string Name, int FirstLine, int Rows, IReadOnlyDictionary<Role, Column> Channels, IReadOnlyList<Column> Witnesses,
    HeaderFacts Facts, string? Question)
{
    public Column Load => Channels.GetValueOrDefault(Role.Stress) ?? Channels[Role.Force];

    public Column? Deformation => Channels.GetValueOrDefault(Role.Strain) ?? Channels.GetValueOrDefault(Role.Travel);

    /// <summary>The other columns that are named as a travel.</summary>
    public IEnumerable<Column> Travels =>
        Witnesses.Where(witness => witness is { Role: Role.Travel, Heading.Meaning.Rank: > Vocabulary.ByUnitAlone });

    /// <summary>The record with new values in each channel and witness.</summary>
    public TestRecord Map(Func<Column, double[]> values) => this with
    {
        Channels = Channels.ToDictionary(each => each.Key, each => each.Value with { Values = values(each.Value) }),
        Witnesses = [.. Witnesses.Select(witness => witness with { Values = values(witness) })],
    };
}
