using System.Text.Json;
using Stressloop.Config;
using Stressloop.Recording;
using Stressloop.Runtime.Os;
using Stressloop.Runtime.Remote;

namespace Stressloop.Launch;

/// <summary>What is asked of a served press. With nothing set, it only answers.</summary>
public sealed record PressRequest
{
    /// <summary>A fault to set off: its name, then its keys as <c>key=value</c>.</summary>
    public IReadOnlyList<string>? Begin { get; init; }

    /// <summary>The names of faults to end; an empty list ends all.</summary>
    public IReadOnlyList<string>? Clear { get; init; }

    /// <summary>The text of a whole config, whose specimen is to be put in.</summary>
    public string? Specimen { get; init; }
}

/// <param name="ConfigPath">The press's config, as a full path.</param>
/// <param name="Faults">The names of those in force.</param>
/// <param name="Refusal">Why the request was not carried out; null if it was.</param>
public sealed record PressAnswer(string ConfigPath, IReadOnlyList<string> Faults, string? Refusal);

/// <summary>Reaches into a served simulated press. It has a socket of its own, so no request can come to a controller or a real press.</summary>
public sealed class PressRemote(string socketPath)
{
    public const string Extension = ".press";

    /// <summary>The hidden option by which a rehearsal names its press to <c>run</c>.</summary>
    public const string RunOption = "--internal-press";

    /// <summary>The press at this socket, or else the only one that is served.</summary>
    /// <exception cref="InputException">There is none, or there are several.</exception>
    public static PressRemote Find(string? socketPath)
    {
        if (socketPath is not null)
            return new PressRemote(socketPath);
        var served = Folders.KnownSockets(Extension)
            .Select(path => (Path: path, Answer: new PressRemote(path).TryAsk(new PressRequest())))
            .Where(found => found.Answer is not null)
            .ToList();
        return served switch
        {
            [var only] => new PressRemote(only.Path),
            [] => throw new InputException("No simulated press is being served. Start one with `stressloop rehearse` or `stressloop plant`."),
            _ => throw new InputException(string.Join(
                '\n',
                served.Select(found => PlainText.OneLine($"  --socket {found.Path}   ({found.Answer!.ConfigPath})"))
                    .Prepend("Several simulated presses are being served; choose one:"))),
        };
    }

    /// <summary>Returns once the request has taken effect.</summary>
    /// <exception cref="InputException">No press answers, or it refuses.</exception>
    public PressAnswer Ask(PressRequest request) => TryAsk(request) switch
    {
        null => throw new InputException($"{socketPath}: no simulated press answers here"),
        { Refusal: { } refusal } => throw new InputException(refusal),
        var answer => answer,
    };

    /// <summary>Puts in the specimen that the controller has just been given. A press that has gone trips the controller anyway.</summary>
    internal void Load(Revision revision) => TryAsk(new PressRequest { Specimen = revision.ConfigText });

    private PressAnswer? TryAsk(PressRequest request)
    {
        try
        {
            // The default encoder keeps to ASCII, as the socket does.
            return new ControlClient(socketPath).Ask<PressAnswer>(JsonSerializer.Serialize(request)) is { Faults: not null } answer ? answer : null;
        }
        catch (InputException)
        {
            return null;
        }
    }
}
