namespace Stressloop.Fit.Reading;

/// <summary>One test as its file has it, in the product's units but with the machine's signs and zeros.</summary>
internal sealed record TestRecord(
    string File, string Name, int FirstLine, IReadOnlyDictionary<Role, Channel> Channels, HeaderFacts Facts, string? Question)
{
    public Channel Load => Channels.GetValueOrDefault(Role.Stress) ?? Channels[Role.Force];

    public Channel? Deformation => Channels.GetValueOrDefault(Role.Strain) ?? Channels.GetValueOrDefault(Role.Travel);
}
