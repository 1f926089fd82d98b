using System.CommandLine;

namespace Stressloop.Cli;

/// <summary>An option that takes one of an enum's members, in lower case; null when it is absent.</summary>
internal static class Choice
{
    public static Option<T?> Of<T>(string name, string description)
        where T : struct, Enum
    {
        string[] members = Array.ConvertAll(Enum.GetNames<T>(), member => member.ToLowerInvariant());
        return new Option<T?>(name)
        {
            Description = description,
            HelpName = string.Join('|', members),
            CustomParser = result =>
            {
                if (members.Contains(result.Tokens[0].Value))
                    return Enum.Parse<T>(result.Tokens[0].Value, ignoreCase: true);
                result.AddError($"{name}: is `{result.Tokens[0].Value}`; write one of {string.Join(", ", members)}");
                return null;
            },
        };
    }
}
