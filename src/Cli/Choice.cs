using System.CommandLine;

namespace Stressloop.Cli;

/// <summary>An option that takes one of an enum's members, in lower case; null when it is absent.</summary>
internal static class Choice
{
    public static Option<T?> Of<T>(string name, string description)
        where T : struct, Enum
    {
        var members = Enum.GetValues<T>().ToDictionary(member => member.ToString().ToLowerInvariant());
        return new Option<T?>(name)
        {
            Description = description,
            HelpName = string.Join('|', members.Keys),
            CustomParser = result =>
            {
                if (members.TryGetValue(result.Tokens[0].Value, out var member))
                    return member;
                result.AddError($"{name}: is `{result.Tokens[0].Value}`; write one of {string.Join(", ", members.Keys)}");
                return null;
            },
        };
    }
}
