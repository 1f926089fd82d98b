using MathNet.Numerics;
using Stressloop.Commissioning.Measuring;

namespace Stressloop.Commissioning.Modelling;

/// <summary>
/// Finds the simplest press that explains the responses. Each anatomy and each likely delay gets a rough fit of its own, to the excitation
/// in free air and the strong one at the highest load. The best are then fitted to everything.
/// </summary>
internal sealed class ModelSearch(TestStand stand, IReadOnlyList<Spectrum> spectra, Unknowns unknowns, bool hasPosition)
{
    /// <summary>Each further part must take this share off the cost, and this much.</summary>
    private const double WorthAPart = 0.05, WorthAnything = 25;

    private const int LongestDelay = 30, RoughRounds = 14, FineRounds = 25;

    private readonly ResponseFit rough = new(stand, spectra, unknowns, hasPosition)
    {
        IsRough = true,
        Blocks = [.. Enumerable.Range(0, spectra.Count).Where(block => spectra[block].LoadMpa is null || block == MainBlockOf(spectra))],
    };

    public ResponseFit Fine { get; } = new(stand, spectra, unknowns, hasPosition);

    /// <summary>The strong excitation at the highest load.</summary>
    public static int MainBlockOf(IReadOnlyList<Spectrum> spectra) =>
        Enumerable.Range(0, spectra.Count).MaxBy(block => (spectra[block].IsStrong, spectra[block].LoadMpa ?? double.MinValue));

    /// <summary>The best press of any of these anatomies.</summary>
    public Candidate Best(IEnumerable<Anatomy> anatomies)
    {
        var ranked = anatomies.AsParallel().AsOrdered().Select(anatomy => ByDelay(anatomy)[0]).ToList().OrderBy(Score).ToList();
        var best = BestOf(ranked);
        return unknowns.HasFalseLoop(best) ? BestOf(ranked.FindAll(candidate => !candidate.Anatomy.HasPositionLoop)) : best;
    }

    /// <summary>Rough fits of one anatomy at the delays around the best, the best first.</summary>
    public List<Candidate> ByDelay(Anatomy anatomy)
    {
        var first = rough.Refined(Scanned(unknowns.Usual(anatomy), Enumerable.Range(0, LongestDelay / 2)), RoughRounds);
        List<Candidate> fits = [first];
        foreach (int way in (int[])[-1, 1])
        {
            for (var last = first; last.DelayCycles + way is >= 0 and <= LongestDelay && last.Cost <= fits.Min(fit => fit.Cost);)
                fits.Add(last = rough.Refined(Scanned(last, [last.DelayCycles + way]), RoughRounds));
        }

        return [.. fits.OrderBy(fit => fit.Cost)];
    }

    /// <summary>The fit to all excitations, each of which starts from what the main one showed.</summary>
    public Candidate Polished(Candidate candidate)
    {
        int main = MainBlockOf(spectra);
        foreach (int block in Enumerable.Range(0, spectra.Count).Except(rough.Blocks))
        {
            var alone = new ResponseFit(stand, spectra, unknowns, hasPosition) { IsRough = true, Blocks = [block] };
            foreach (var own in Enum.GetValues<Own>())
                candidate = candidate.With(Candidate.IndexOf(block, own), Math.Log(candidate[main, own]));
            foreach (var own in (Own[])[Own.FrameCompliance, Own.RamDamping])
            {
                var (start, index) = (candidate, Candidate.IndexOf(block, own));
                candidate = Enumerable.Range(-1, 9).Select(step => alone.Judged(start.With(index, start.Values[index] + (0.25 * step))))
                    .MinBy(each => each.Cost)!;
            }
        }

        return Fine.Refined(candidate, FineRounds);
    }

    /// <summary>The cost, raised for each part.</summary>
    public static double Score(Candidate candidate) =>
        (candidate.Cost * Math.Pow(1 + WorthAPart, candidate.Anatomy.Parts)) + (WorthAnything * candidate.Anatomy.Parts);

    private Candidate BestOf(List<Candidate> ranked) => ranked.Take(2).Where(candidate => Score(candidate) < 1.15 * Score(ranked[0]))
        .AsParallel().AsOrdered().Select(Polished).ToList().MinBy(Score)!;

    /// <summary>Tries each unknown that has several valleys over its whole range in turn, twice, since each moves the others' best.</summary>
    private Candidate Scanned(Candidate start, IEnumerable<int> delays)
    {
        var (best, anatomy) = (start with { Cost = double.PositiveInfinity }, start.Anatomy);
        void Try(IEnumerable<Candidate> others) => best = others.ToList().Select(rough.Judged).Prepend(best).MinBy(each => each.Cost)!;
        IEnumerable<Candidate> Along(Shared unknown, int count, double least, double most) =>
            Generate.LogSpaced(count, Math.Log10(least), Math.Log10(most)).Select(value => best.With(unknown, value));
        IEnumerable<Candidate> Speeds() => anatomy.HasValve ? Along(Shared.ValveRate, 8, 0.06, 2.5) : Along(Shared.ActuatorLag, 8, 0.2, 30);

        Try(from speed in Speeds().Prepend(best) from delay in delays select speed with { DelayCycles = delay });
        for (int pass = 0; pass < 2; pass++)
        {
            if (unknowns.StaticCompliance is null)
                Try(Generate.LogSpaced(12, -2, 2.5).Select(compliance => best.With(Own.FrameCompliance, compliance)));
            if (anatomy is { HasRam: true, PositionAtMotor: false })
                Try(Along(Shared.DriveCompliance, 8, 0.3, 60));
            if (anatomy.HasRam)
                Try(Along(Shared.RamRate, 30, 0.1, 0.75 * unknowns.FastestRam));
            if (anatomy.HasPositionLoop)
                Try(from loop in Along(Shared.LoopRate, 5, 0.01, 0.3) from share in (double[])[0.05, 1] select loop.With(Shared.FeedForward, share));
            Try(Speeds());
            Try(delays.Where(delay => Math.Abs(delay - best.DelayCycles) == 1).Select(delay => best with { DelayCycles = delay }));
        }

        return best;
    }
}
