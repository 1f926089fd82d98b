using System.Text;
using Stressloop.Systems.Files;

namespace Stressloop.Fuzz;

/// <summary>A parser with a crash, a hang and a leak put in, to show that the fuzzer finds each. It must fail.</summary>
internal sealed class Canary : ITarget
{
    public string Name => "canary";

    public IEnumerable<byte[]> Seeds() => ["a+1"u8.ToArray()];

    public void Take(byte[] input)
    {
        // The real parser gives the three faults paths of their own, by which the fuzzer tells finds apart.
        try
        {
            _ = new Formula(Encoding.UTF8.GetString(input));
        }
        catch (FormatException)
        {
            return;
        }

        if (input.Contains((byte)'*'))
            throw new InvalidOperationException("The planted crash.");
        for (List<byte[]> kept = []; input.Contains((byte)'-');)
            kept.Add(new byte[1 << 24]);
        while (input.Contains((byte)'^'))
            Thread.SpinWait(1000);
    }
}
