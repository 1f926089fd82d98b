using Stressloop.Config;
using Stressloop.Design.Loop;
using Stressloop.Systems.Runs;

namespace Stressloop.Reports.Paper;

/// <summary>The paper's results, computed afresh.</summary>
public sealed record PaperStudy(Dictionary<string, double> ExplainedVariance, List<PaperResult> Cases, TruncationResult[] Truncation)
{
    private const int PaperTerms = 6, PaperDegree = 5;

    // The theorem certifies none of the paper's three, so the fourth shows its bound where it promises decay.
    private static readonly PaperCase[] Problems = [new(50), new(70), new(110), new(70, Certified: true)];
    private static readonly double[] TruncationTargets = [70, 110];

    /// <summary>Runs every case, and saves the figures in the folder.</summary>
    public static PaperStudy Draw(string folder, bool quick)
    {
        Chart.Save(Path.Combine(folder, "fields.png"), FieldFigures.PriorAndConditioned(), 2, 560);
        Chart.Save(Path.Combine(folder, "expansion.png"), FieldFigures.Expansions(), 3, 450);
        var cases = InParallel("Cases", Problems, ControlFigures.Of);
        Chart.Save(Path.Combine(folder, "moments.png"), [.. cases[..^1].SelectMany(each => each.Moments)], 2, 600, 280);
        Chart.Save(Path.Combine(folder, "lyapunov.png"), [.. cases.Select(each => each.Decay)], 2, 560, 360);
        var truncations = StudyTruncations(quick ? 2 : PaperTerms, quick ? 2 : PaperDegree);
        Chart.Save(
            Path.Combine(folder, "truncation.png"),
            [.. truncations.GroupBy(each => each.TargetMpa).Select(ControlFigures.Truncation)],
            2,
            560,
            380);

        var explained = FieldFigures.Kernels.ToDictionary(
            each => each.Name.ToLowerInvariant(), each => FieldFigures.Field(each.Kernel).ExplainedVariance);
        var results = cases.Select(each => each.Result).ToList();
        return new PaperStudy(explained, results, truncations);
    }

    public void Print(string folder)
    {
        Console.WriteLine(
            $"Variance that four terms explain: {string.Join(", ", ExplainedVariance.Select(each => $"{each.Key} {each.Value:0.00 %}"))}\n");
        Console.WriteLine("Rates in 1/s, positive for decay; RMS figures in MPa after 10 s from the cosine");
        Console.WriteLine($"{"σ* (MPa)",8}{"κ",5}{"cosine",10}{"offset",10}{"Theorem 1",11}{"optimised",11}{"mean RMS",10}{"std RMS",10}");
        foreach (var (target, kappa, observed, offset, guaranteed, optimised, mean, std) in Cases)
            Console.WriteLine(
                $"{target,8}{kappa,5}{observed,10:0.000}{offset,10:0.000}{guaranteed,11:0.000}{optimised,11:0.000}{mean,10:G3}{std,10:G3}");
        foreach (var study in Truncation.GroupBy(each => each.TargetMpa))
        {
            Console.WriteLine($"\nObserved rate at σ* = {study.Key} MPa");
            Console.WriteLine(
                $"{"",5}{string.Concat(study.Select(each => each.Degree).Distinct().Select(degree => $"{$"K = {degree}",10}"))}");
            foreach (var row in study.GroupBy(each => each.Terms))
                Console.WriteLine($"M = {row.Key}{string.Concat(row.Select(each => $"{each.ObservedRatePerS,10:0.0000}"))}");
        }

        Console.WriteLine(
            $"\nThe figures are in {PlainText.OneLine(folder)}: fields, expansion, moments, lyapunov and truncation, each a PNG.");
    }

    private static TruncationResult[] StudyTruncations(int terms, int degree)
    {
        var problems =
            from target in TruncationTargets
            from m in Enumerable.Range(1, terms)
            from k in Enumerable.Range(1, degree)
            select new PaperCase(target, m, k);
        return InParallel(
            "Truncations",
            [.. problems],
            each => new TruncationResult(each.TargetMpa, each.Terms, each.Degree, each.Run().History.ObservedRatePerS));
    }

    private static TResult[] InParallel<T, TResult>(string title, T[] items, Func<T, TResult> work) => WaitingLine.While(title, progress =>
    {
        int done = 0;
        return Cores.Map(items, item =>
        {
            var result = work(item);
            progress((double)Interlocked.Increment(ref done) / items.Length);
            return result;
        });
    });
}
