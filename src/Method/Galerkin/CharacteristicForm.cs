using MathNet.Numerics.LinearAlgebra;

namespace Stressloop.Method;

/// <summary>
/// An arc's Galerkin system at one place after the second diagonalisation: ∂ₜζ + D̂ ∂ₓζ = −Q̂ ζ with ζ = T̂ᵀR̂. With P modes, the first P
/// waves run to the right and the other P to the left. A wave keeps its index along the arc.
/// </summary>
public sealed class CharacteristicForm
{
    // Each place holds six square matrices of doubles, a row for each mode.
    private const double MaxBytes = 2e9;

    private readonly WaveFrame[] frames;

    private CharacteristicForm(double position, WaveFrame[] frames, Matrix<double> source)
    {
        (Position, this.frames, Source) = (position, frames, source);
        Speeds = [.. frames[0].Speeds, .. frames[1].Speeds.Select(speed => -speed)];
    }

    /// <summary>The place x.</summary>
    public double Position { get; }

    /// <summary>The diagonal of D̂.</summary>
    public IReadOnlyList<double> Speeds { get; }

    /// <summary>The orthogonal matrix T̂ = diag(T̂⁺, T̂⁻).</summary>
    public Matrix<double> Vectors => frames[0].Vectors.DiagonalStack(frames[1].Vectors);

    /// <summary>Q̂ = T̂ᵀ Ĉ T̂ + D̂ T̂ᵀ ∂ₓT̂.</summary>
    public Matrix<double> Source { get; }

    internal static CharacteristicForm[] Along(GalerkinArc arc)
    {
        int modes = arc.Product.Modes;
        GalerkinArc.RequireDenseFits(modes);
        if (48.0 * modes * modes * arc.Stations.Length > MaxBytes)
            throw new MethodException(
                $"{modes} modes at {arc.Stations.Length} places are too large for memory. Use fewer terms or a lower degree.");
        WaveFrame[][] frames = [.. Enumerable.Range(0, 2).Select(family => WaveFrames.Along(arc, arc.Stations, family))];
        CharacteristicForm[] forms = [.. arc.Stations.Select((law, i) => WithoutTurning(arc, law, [frames[0][i], frames[1][i]]))];
        for (int i = 1; i < forms.Length && arc.HasRandomSpeeds && arc.Riemann.Advection.Varies; i++)
        {
            for (int family = 0; family < 2; family++)
            {
                // Each interval's turning goes to its two stations: half to one that has another interval, all to an end.
                var turning = WaveFrames.Turning(frames[family][i - 1], frames[family][i], forms[i].Position - forms[i - 1].Position);
                forms[i - 1].AddTurning(family * modes, turning, i == 1 ? 1 : 0.5);
                forms[i].AddTurning(family * modes, turning, i == forms.Length - 1 ? 1 : 0.5);
            }
        }

        return forms;
    }

    internal Matrix<double> VectorsOf(int family) => frames[family].Vectors;

    private static CharacteristicForm WithoutTurning(GalerkinArc arc, ProjectedLaw law, WaveFrame[] frames)
    {
        int modes = arc.Product.Modes;
        var source = Matrix<double>.Build.Dense(2 * modes, 2 * modes);
        for (int row = 0; row < 2; row++)
        {
            for (int column = 0; column < 2; column++)
            {
                var projected = Numerics.Multiply(frames[row].Vectors.Transpose(), arc.Product.ToMatrix(law.Source(row, column)));
                source.SetSubMatrix(row * modes, column * modes, Numerics.Multiply(projected, frames[column].Vectors));
            }
        }

        return new CharacteristicForm(law.Position, frames, source);
    }

    private void AddTurning(int first, Matrix<double> turning, double share)
    {
        foreach (var (row, column, value) in turning.EnumerateIndexed())
            Source[first + row, first + column] += share * Speeds[first + row] * value;
    }
}
