using Stressloop.Hil.Expectations;

namespace Stressloop.Hil.Running;

/// <summary>The true stress at the left face, at the few instants on which a campaign compares its runs.</summary>
internal static class StressSamples
{
    private const int Intervals = 250;

    public static double[] Of(RunHistory trace) => [.. Indices(trace.Samples.Length).Select(index => trace.Samples[index].StressMpa.Left)];

    public static double[] TimesS(int cycles, double periodS) => [.. Indices(cycles).Select(index => index * periodS)];

    private static IEnumerable<int> Indices(int cycles) =>
        cycles == 0 ? [] : Enumerable.Range(0, Intervals + 1).Select(point => (int)((long)point * (cycles - 1) / Intervals)).Distinct();
}
