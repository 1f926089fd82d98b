using Stressloop.Support;

namespace Stressloop.Bench.Running;

internal static class Cyclictest
{
    /// <summary>How many wake-ups were so many whole microseconds late, from a run with <c>-h</c>.</summary>
    public static (int Us, int Count)[] Histogram(Outcome outcome)
    {
        (int Us, int Count)[] bins =
        [
            .. outcome.Output.Split('\n').Where(line => line.Length > 0 && char.IsDigit(line[0]))
                .Select(line => Array.ConvertAll(line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries), int.Parse))
                .Where(bin => bin[1] > 0).Select(bin => (bin[0], bin[1])),
        ];
        return bins.Length > 0 ? bins : throw new InvalidOperationException($"cyclictest needs real-time rights: {outcome.Errors}");
    }
}
