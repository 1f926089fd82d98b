using System.Globalization;
using Stressloop.Config;
using Stressloop.Hal.Modbus;
using Stressloop.Setup;

namespace Stressloop.Line;

/// <summary>One write of the PLC. What it does not cover is zero, so no register left over from an earlier write is part of a command.</summary>
internal sealed class LineRequest
{
    private readonly ushort[] words = new ushort[LineMap.WritableCount];

    public LineRequest(ReadOnlySpan<ushort> written) => written.CopyTo(words);

    public ReadOnlySpan<ushort> Words => words;

    public ushort Echo => words[LineMap.Echo];

    public LineCommand Command => (LineCommand)words[LineMap.Command];

    public ushort Number => words[LineMap.CommandNumber];

    /// <exception cref="InputException">The registers hold no such text.</exception>
    public string Id => RegisterText.Read(words.AsSpan(LineMap.NextId, LineMap.IdWords))
        ?? throw new InputException("The id has a character that is not printable ASCII.");

    /// <summary>The specimen, as an order for the controller.</summary>
    /// <param name="folder">Where the programs' files are.</param>
    /// <param name="number">How a figure lies in its registers.</param>
    /// <exception cref="InputException">The registers describe no specimen.</exception>
    public string Order(string folder, RegisterFormat number)
    {
        var order = new SpecimenOrder();
        if (words[LineMap.Program] is > 0 and var program)
            order.With(Path.Combine(folder, $"program-{program}.toml"));
        foreach (var (index, name) in LineMap.FigureNames.Index())
        {
            float value = (float)number.Decode(words.AsSpan(LineMap.Figures + (2 * index)));
            if (value == 0)
                continue;

            // A round number with its words swapped is a subnormal one, which would pass as a temperature or a friction.
            if (!float.IsNormal(value))
                throw new InputException($"{name}: is {value}; write a 32-bit float, in the word order in which register {LineMap.Check} reads right.");

            // By way of its digits, so that 15.02 does not become 15.020000457763672 in the result.
            order.With(name, double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));
        }

        return Id is { Length: > 0 } id ? order.With("id", id).ToToml() : throw new InputException("A specimen needs an id, by which its result is known.");
    }
}
