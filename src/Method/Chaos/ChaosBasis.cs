using System.Runtime.InteropServices;

namespace Stressloop.Method;

/// <summary>Which products of one-dimensional polynomials a basis holds.</summary>
public enum IndexSet
{
    /// <summary>Degrees that add up to K at most: (M + K)!/(M! K!) modes.</summary>
    Total,

    /// <summary>Each degree K at most: (K + 1)^M modes.</summary>
    Tensor,
}

/// <summary>One entry in a mode's row of the Galerkin product: ⟨ξ_germ φ_row φ_mode⟩ = weight.</summary>
/// <param name="Mode">The other mode. For gamma germs it can be the row's own.</param>
/// <param name="Germ">The index of the germ that joins the two.</param>
/// <param name="Weight">The mean of the triple product.</param>
public readonly record struct ChaosLink(int Mode, int Germ, double Weight);

/// <summary>
/// Orthonormal polynomials φ_i(ξ) in independent germs. Modes are ordered by total degree: mode 0 is the mean, and mode 1 + k is germ k
/// itself. The variance of an expansion is the sum of the squares of all its modes but the first.
/// </summary>
public sealed class ChaosBasis
{
    /// <summary>The most modes that a basis can have. So many take a gigabyte on 256 cells.</summary>
    public const int MaxModes = 250_000;

    /// <summary>The highest degree that a basis can have.</summary>
    public const int MaxDegree = 30;

    private readonly List<byte[]> degrees = [];
    private readonly List<ChaosLink> links = [];
    private readonly Dictionary<byte[], int> places = new(SameDegrees.Instance);
    private readonly int[] firstLink;

    /// <summary>Builds the basis and its links.</summary>
    /// <param name="germ">The distribution that all germs have.</param>
    /// <param name="germs">The number M of germs; with 0 the only mode is the mean.</param>
    /// <param name="degree">The degree K.</param>
    /// <param name="indexSet">Which products are kept.</param>
    public ChaosBasis(Germ germ, int germs, int degree, IndexSet indexSet = IndexSet.Total)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(germs);
        Require.That(degree is >= 0 and <= MaxDegree, $"It must be from 0 to {MaxDegree}.", nameof(degree));
        Require.That(CountModes(germs, degree, indexSet) <= MaxModes, $"The basis would have more than {MaxModes} modes.", nameof(degree));
        (Germ, Germs, Degree, IndexSet) = (germ, germs, degree, indexSet);
        Enumerate();
        firstLink = new int[Modes + 1];
        for (int mode = 0; mode < Modes; mode++)
        {
            Link(mode);
            firstLink[mode + 1] = links.Count;
        }
    }

    /// <summary>The basis of a system without randomness: the mean alone.</summary>
    public static ChaosBasis Deterministic { get; } = new(Germ.Normal, 0, 0);

    /// <summary>The distribution of each germ.</summary>
    public Germ Germ { get; }

    /// <summary>The number M of germs.</summary>
    public int Germs { get; }

    /// <summary>The degree K.</summary>
    public int Degree { get; }

    /// <summary>Which products are kept.</summary>
    public IndexSet IndexSet { get; }

    /// <summary>The number of polynomials.</summary>
    public int Modes => degrees.Count;

    /// <summary>How many modes a basis would have, without building it.</summary>
    public static double CountModes(int germs, int degree, IndexSet indexSet) => indexSet == IndexSet.Tensor
        ? Math.Pow(degree + 1, germs)
        : Enumerable.Range(1, degree).Aggregate(1.0, (count, k) => count * (germs + k) / k);

    /// <summary>The multi-index of a mode: its degree in each germ.</summary>
    public ReadOnlySpan<byte> DegreesOf(int mode) => degrees[mode];

    /// <summary>
    /// A mode's row of the Galerkin product. Multiplying an expansion u by a + Σ f_k ξ_k gives, in this mode,
    /// a u[mode] + Σ link.Weight · f[link.Germ] · u[link.Mode]. The links are symmetric.
    /// </summary>
    public ReadOnlySpan<ChaosLink> Links(int mode) => CollectionsMarshal.AsSpan(links)[firstLink[mode]..firstLink[mode + 1]];

    /// <summary>Every φ_i at these germs, of which missing ones count as 0. The dot product with an expansion is its value there.</summary>
    public double[] Evaluate(ReadOnlySpan<double> germs)
    {
        Require.That(germs.Length <= Germs, $"The basis has only {Germs} germs.", nameof(germs));
        double[] values = new double[Modes];
        Array.Fill(values, 1);
        Span<double> polynomials = stackalloc double[Degree + 1];
        for (int k = 0; k < Germs; k++)
        {
            Germ.Polynomials(k < germs.Length ? germs[k] : 0, polynomials);
            for (int mode = 0; mode < Modes; mode++)
                values[mode] *= polynomials[degrees[mode][k]];
        }

        return values;
    }

    /// <summary>The mode with this multi-index, or −1 when the basis lacks it.</summary>
    internal int Find(byte[] multiIndex) => places.GetValueOrDefault(multiIndex, -1);

    // Breadth first from the mean, which orders the modes by total degree.
    private void Enumerate()
    {
        degrees.Add(new byte[Germs]);
        places[degrees[0]] = 0;
        for (int mode = 0; mode < degrees.Count; mode++)
        {
            if (IndexSet == IndexSet.Total && degrees[mode].Sum(each => each) == Degree)
                break;
            for (int k = 0; k < Germs; k++)
            {
                byte[] raised = [.. degrees[mode]];
                if (++raised[k] <= Degree && places.TryAdd(raised, degrees.Count))
                    degrees.Add(raised);
            }
        }
    }

    private void Link(int mode)
    {
        byte[] other = [.. degrees[mode]];
        for (int k = 0; k < Germs; k++)
        {
            byte own = other[k];
            for (int n = Math.Max(own - 1, 0); n <= own + 1; n++)
            {
                other[k] = (byte)n;
                double weight = n == own ? Germ.Centre(n) : Germ.Coupling(Math.Max(n, own));
                if (weight != 0 && places.TryGetValue(other, out int place))
                    links.Add(new ChaosLink(place, k, weight));
            }

            other[k] = own;
        }
    }

    private sealed class SameDegrees : IEqualityComparer<byte[]>
    {
        public static SameDegrees Instance { get; } = new();

        public bool Equals(byte[]? x, byte[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(byte[] obj)
        {
            var hash = default(HashCode);
            hash.AddBytes(obj);
            return hash.ToHashCode();
        }
    }
}
