using MathNet.Numerics.LinearAlgebra;

namespace Stressloop.Method;

/// <summary>|Â| = T̂ diag(speeds) T̂ᵀ for one family of waves at one place.</summary>
internal sealed record WaveFrame(double[] Speeds, Matrix<double> Vectors);

/// <summary>
/// The second diagonalisation along an arc, with eigenvectors that are continuous in x. An eigensolver orders by size, picks signs freely,
/// and picks any basis where speeds repeat; so each frame is reordered and turned to lie as near as it can to its neighbour.
/// </summary>
internal static class WaveFrames
{
    // Speeds closer than this share of the fastest are one repeated speed.
    private const double Repeated = 1e-9;

    public static WaveFrame[] Along(GalerkinArc arc, ProjectedLaw[] laws, int family)
    {
        if (!arc.Riemann.Advection.Varies)
            return [.. Enumerable.Repeat(Decompose(arc, laws[0], family), laws.Length)];
        var frames = Array.ConvertAll(laws, law => Decompose(arc, law, family));

        // Where speeds coincide only at one place, the neighbours know the right frame and the place itself does not.
        int anchor = Enumerable.Range(0, frames.Length).MaxBy(i => Clusters(frames[i].Speeds).Count);
        for (int i = anchor + 1; i < frames.Length; i++)
            frames[i] = Align(frames[i], frames[i - 1]);
        for (int i = anchor - 1; i >= 0; i--)
            frames[i] = Align(frames[i], frames[i + 1]);
        return frames;
    }

    /// <summary>T̂ᵀ ∂ₓT̂ between two neighbouring frames: the logarithm of the rotation from one to the other, to third order.</summary>
    public static Matrix<double> Turning(WaveFrame from, WaveFrame to, double distance)
    {
        var overlap = Numerics.Multiply(from.Vectors.Transpose(), to.Vectors);
        var sine = (overlap - overlap.Transpose()) / 2;
        return (sine - (Numerics.Multiply(sine, Numerics.Multiply(sine, sine)) / 6)) / distance;
    }

    private static WaveFrame Decompose(GalerkinArc arc, ProjectedLaw law, int family)
    {
        var (speeds, vectors) = Numerics.Eigen(arc.Product.ToMatrix(law.Speed(family)));
        return new WaveFrame(speeds, vectors);
    }

    private static List<List<int>> Clusters(double[] risingSpeeds)
    {
        List<List<int>> clusters = [];
        for (int i = 0; i < risingSpeeds.Length; i++)
        {
            if (i == 0 || risingSpeeds[i] - risingSpeeds[i - 1] > Repeated * risingSpeeds[^1])
                clusters.Add([]);
            clusters[^1].Add(i);
        }

        return clusters;
    }

    private static WaveFrame Align(WaveFrame raw, WaveFrame neighbour)
    {
        var overlap = Numerics.Multiply(raw.Vectors.Transpose(), neighbour.Vectors);
        var clusters = Clusters(raw.Speeds);
        var aligned = new WaveFrame(new double[raw.Speeds.Length], raw.Vectors.Clone());
        foreach (var (cluster, waves) in clusters.Zip(Assign(clusters, overlap)))
        {
            // Procrustes: the rotation within the eigenspace that comes nearest. For a single speed it is a sign.
            var svd = Matrix<double>.Build.Dense(cluster.Count, cluster.Count, (i, j) => overlap[cluster[i], waves[j]]).Svd();
            var turned = Numerics.Multiply(raw.Vectors.SubMatrix(0, overlap.RowCount, cluster[0], cluster.Count), svd.U * svd.VT);
            for (int j = 0; j < waves.Count; j++)
            {
                aligned.Vectors.SetColumn(waves[j], turned.Column(j));
                aligned.Speeds[waves[j]] = raw.Speeds[cluster[j]];
            }
        }

        return aligned;
    }

    // Each of the neighbour's waves goes to the eigenspace that holds most of it, which follows a wave through a crossing of speeds.
    private static List<int>[] Assign(List<List<int>> clusters, Matrix<double> overlap)
    {
        List<int>[] waves = [.. clusters.Select(_ => new List<int>())];
        bool[] placed = new bool[overlap.ColumnCount];
        var candidates =
            from cluster in Enumerable.Range(0, clusters.Count)
            from wave in Enumerable.Range(0, placed.Length)
            orderby clusters[cluster].Sum(i => overlap[i, wave] * overlap[i, wave]) descending
            select (cluster, wave);
        foreach (var (cluster, wave) in candidates
            .Where(pair => !placed[pair.wave] && waves[pair.cluster].Count < clusters[pair.cluster].Count))
        {
            waves[cluster].Add(wave);
            placed[wave] = true;
        }

        return waves;
    }
}
