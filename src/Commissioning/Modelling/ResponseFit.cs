using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Stressloop.Commissioning.Measuring;
using Stressloop.Design.Loop;
using Column = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Stressloop.Commissioning.Modelling;

/// <summary>
/// Holds a candidate against the measured responses of stress and position, and improves it by Levenberg and Marquardt's method. A line
/// counts by its own error, and by no more than the model can be trusted; one that is far out counts less, so that it cannot bend the rest.
/// </summary>
/// <param name="stand">The dummy and the cycle.</param>
/// <param name="spectra">The excitations.</param>
/// <param name="unknowns">What is fitted.</param>
/// <param name="hasPosition">Whether the position is a sensor's.</param>
internal sealed class ResponseFit(TestStand stand, IReadOnlyList<Spectrum> spectra, Unknowns unknowns, bool hasPosition)
{
    /// <summary>Under load a linear model follows friction and dead band only roughly, and they rule a weak excitation.</summary>
    private const double FreeModelError = 0.007, ModelError = 0.025, WeakModelError = 0.1, SpringModelError = 0.015;

    private const double Outlier = 4, Probe = 1e-5;

    private readonly PressResponse[] still = [.. spectra.Select(block => ResponseOf(stand, block, 0))];

    /// <summary>The excitations that count; the others keep their own unknowns as they are.</summary>
    public IReadOnlyList<int> Blocks { get; init; } = [.. Enumerable.Range(0, spectra.Count)];

    /// <summary>Whether to take the quick, rough response, for first guesses.</summary>
    public bool IsRough { get; init; }

    public int Residuals => Blocks.Sum(block => spectra[block].Lines.Length) * (hasPosition ? 4 : 2);

    /// <summary>The model of one excitation's specimen, at its lines.</summary>
    public PressResponse ResponseIn(int block, Candidate candidate) =>
        unknowns.FitsSlope ? ResponseOf(stand, spectra[block], candidate.SlopePerS(stand)) : still[block];

    public Candidate Judged(Candidate candidate) => candidate with
    {
        Cost = Blocks.Sum(block => Misfit(candidate, block).Sum(r => r * r))
            + Active(candidate).Sum(unknown => Math.Pow((candidate.Values[unknown.Index] - unknown.Usual) / unknown.Spread, 2)),
    };

    /// <summary>It ends when the cost stops falling by what matters, not when a poorly seen unknown stops drifting.</summary>
    public Candidate Refined(Candidate start, int mostRounds)
    {
        var (best, active, caution) = (Judged(start), Active(start), 1e-3);
        for (int round = 0; round < mostRounds; round++)
        {
            var (normal, gradient) = NormalEquations(best, active);
            double before = best.Cost;
            for (int i = 0; i < active.Count; i++)
            {
                // An unknown that presses against its bound stays there, and must not hold the others back.
                double value = best.Values[active[i].Index];
                if ((value <= active[i].Least && gradient[i] > 0) || (value >= active[i].Most && gradient[i] < 0))
                    normal[i, i] *= 1e9;
            }

            for (; caution < 1e4 && best.Cost == before; caution *= 8)
            {
                var step = (normal + Matrix<double>.Build.DenseOfDiagonalVector(caution * normal.Diagonal())).Solve(gradient);
                double[] values = [.. best.Values];
                for (int i = 0; i < active.Count; i++)
                    values[active[i].Index] = Math.Clamp(values[active[i].Index] - Math.Clamp(step[i], -1, 1), active[i].Least, active[i].Most);
                if (Judged(best with { Values = values }) is var next && next.Cost < before)
                    (best, caution) = (next, caution / 50);
            }

            if (before - best.Cost < Math.Max(0.2, (IsRough ? 3e-3 : 3e-4) * before))
                break;
        }

        return best;
    }

    /// <summary>The standard error of each value, as a share; infinity for one that is not fitted.</summary>
    public double[] Errors(Candidate candidate)
    {
        var active = Active(candidate);
        var variances = NormalEquations(candidate, active).Normal.Inverse().Diagonal() * Math.Max(1, candidate.Cost / Residuals);
        double[] errors = [.. candidate.Values.Select(_ => double.PositiveInfinity)];
        for (int i = 0; i < active.Count; i++)
            errors[active[i].Index] = Math.Sqrt(variances[i]);
        return errors;
    }

    private static PressResponse ResponseOf(TestStand stand, Spectrum block, double slopePerS) => new(
        block.LoadMpa is null ? null : LinearSpecimen.Uniform(stand.Dummy, slopePerS), stand.Dummy.AreaMm2, stand.PeriodS, block.Lines.Select(line => line.Hz));

    /// <summary>
    /// A line that stands out from the noise is compared by its logarithm, which leads to a resonance from far away. Real and imaginary
    /// part each have a variance of about 1 when the model is right.
    /// </summary>
    private static Complex Distance(Complex model, Measured measured, double modelError)
    {
        double size = measured.Value.Magnitude;
        var distance = measured.StandsOut()
            ? Complex.Log((model / measured.Value) + 1e-6) / double.Hypot(measured.Error / size, modelError)
            : (model - measured.Value) / (measured.Error + 1e-30);
        distance *= Math.Sqrt(2);
        double far = distance.Magnitude / Outlier;
        return !double.IsFinite(far) ? 0 : far < 1e-6 ? distance : distance * (Math.Sqrt(double.LogP1(far * far)) / far);
    }

    private List<Unknown> Active(Candidate candidate) =>
        [.. unknowns.Of(candidate.Anatomy).Where(unknown => unknown.Block is not { } block || Blocks.Contains(block))];

    private double[] Misfit(Candidate candidate, int block)
    {
        var (rig, response, lines) = (candidate.RigIn(block, stand), ResponseIn(block, candidate), spectra[block].Lines);
        double toolKg = candidate.ToolMassKg(stand), modelError = response.IsFree ? FreeModelError : spectra[block].IsStrong ? ModelError : WeakModelError;
        bool isOneSpring = !response.IsFree && spectra[block].IsStrong && candidate.Anatomy is { HasValve: true, PositionAtMotor: false };
        double[] misfit = new double[4 * lines.Length];
        var (stresses, positions) = response.On(rig, toolKg, IsRough);
        for (int i = 0; i < lines.Length; i++)
        {
            var (stress, position) = (stresses[i], positions[i]);
            var first = !response.IsFree ? Distance(stress, lines[i].StressMpa, modelError)
                : unknowns.FeelsTheTool ? Distance(stress, lines[i].StressMpa, WeakModelError)
                : 0;

            // What friction does to the ram is the same in both readings, and would hide how far the load's trails the position's.
            var second = !hasPosition ? 0
                : isOneSpring && lines[i].MmPerMpa.StandsOut() ? Distance(position / stress, lines[i].MmPerMpa, SpringModelError)
                : Distance(position, lines[i].PositionMm, modelError);
            (misfit[4 * i], misfit[(4 * i) + 1], misfit[(4 * i) + 2], misfit[(4 * i) + 3]) = (first.Real, first.Imaginary, second.Real, second.Imaginary);
        }

        return misfit;
    }

    private (Matrix<double> Normal, Column Gradient) NormalEquations(Candidate at, List<Unknown> active)
    {
        var normal = Matrix<double>.Build.DenseDiagonal(active.Count, active.Count, i => Math.Pow(active[i].Spread, -2));
        var gradient = CreateVector.Dense(active.Count, i => (at.Values[active[i].Index] - active[i].Usual) * normal[i, i]);
        foreach (int block in Blocks)
        {
            var here = CreateVector.Dense(Misfit(at, block));
            Column Slope(int index) =>
                (CreateVector.Dense(Misfit(at.With(index, at.Values[index] + Probe), block)) - here) / Probe;

            var slopes = Enumerable.Range(0, active.Count).Where(i => (active[i].Block ?? block) == block).Select(i => (i, Slope(active[i].Index))).ToList();
            foreach (var (row, slope) in slopes)
            {
                gradient[row] += slope * here;
                foreach (var (column, other) in slopes)
                    normal[row, column] += slope * other;
            }
        }

        return (normal, gradient);
    }
}
