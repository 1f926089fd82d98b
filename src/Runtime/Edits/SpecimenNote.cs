using System.Text.Json.Serialization;
using Stressloop.Config;

namespace Stressloop.Runtime.Edits;

/// <summary>What the next controller must know of the specimen in the press, lest it form that as another or a second time.</summary>
/// <param name="Id">Its name, if it has one.</param>
/// <param name="Ordered">Whether it was handed in, and so is not the one that the config describes.</param>
/// <param name="Used">Whether the rams have borne on it.</param>
public sealed record SpecimenNote(string? Id, bool Ordered, bool Used)
{
    [JsonIgnore]
    public string Advice => PlainText.OneLine($"The controller has been restarted since {(Id is null ? "a specimen" : $"specimen {Id}")} was handed in, ")
        + (Used ? "and that has been used. Load the next." : "and has only the config's figures now. Load it again.");
}
