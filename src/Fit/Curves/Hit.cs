using Stressloop.Fit.Reading;

namespace Stressloop.Fit.Curves;

/// <summary>The rows in which the specimen is being formed: after the heating and the approach, before unloading or fracture.</summary>
/// <param name="First">Where it starts.</param>
/// <param name="Last">The last row to be fitted.</param>
/// <param name="Furthest">Where the deformation stops growing.</param>
internal readonly record struct Hit(int First, int Last, int Furthest)
{
    public Range Rows => First..(Last + 1);

    /// <summary>
    /// Works outward from the middle of the loaded rows, so that nothing depends on how the record begins. Load and deformation must both be
    /// positive when loading.
    /// </summary>
    public static Hit Find(double[] load, double[] deformation)
    {
        double peak = load.Max();
        int loaded = Array.FindIndex(load, value => value >= peak / 2);
        int lastLoaded = Array.FindLastIndex(load, value => value >= 0.3 * peak);
        double furthest = deformation[loaded..(lastLoaded + 1)].Max(), blur = 3 * Signal.Noise(deformation[loaded..(lastLoaded + 1)]);
        int end = Array.FindIndex(deformation, loaded, value => value >= furthest - blur);
        int first = Start(load, deformation, loaded, end);

        // A ram that stops lets the stress relax over the last few per cent, so from there on a falling load goes with the unloading.
        int nearEnd = Array.FindIndex(deformation, Math.Max(first, loaded), value => value >= double.Lerp(deformation[first], furthest, 0.95));
        int beforeEnd = Math.Clamp(nearEnd - 1, first, Math.Max(first, end));
        bool unloads = load[^1] < 0.8 * load[beforeEnd] || load[end..].Min() < 0.5 * load[beforeEnd];
        int last = beforeEnd;
        while (last < end && (!unloads || load[last + 1] >= 0.99 * load[beforeEnd]))
            last++;
        return new Hit(first, last, end);
    }

    private static int Start(double[] load, double[] deformation, int loaded, int end)
    {
        double peak = load.Max(), least = deformation[loaded..(end + 1)].Min(), span = deformation[end] - least;
        if (span <= 0)
            return loaded;
        int underWay = Array.FindLastIndex(deformation, end, value => value <= least + (0.2 * span));
        underWay = Math.Max(underWay, loaded);
        int still = LastStill(load, deformation, peak, span, underWay, patience: Math.Max(3, (end - underWay) / 16));

        // Before the hit, either nothing moves (under a preload, perhaps) or nothing touches. A tabulated curve has no such part.
        double rest = Math.Max(0, load[still..(underWay + 1)].Min());
        bool rises = rest < 0.1 * peak || (still > 0 && load[underWay] - rest > 0.2 * peak);
        int first = rises ? Array.FindLastIndex(load, underWay, value => value <= rest + (0.03 * peak)) : still;
        while (first > 0 && deformation[first - 1] < deformation[first] && load[first - 1] < load[first] - (load[first] < 0.1 * peak ? 1e-4 * peak : 0))
            first--;
        return first;
    }

    /// <summary>Going back in the record, the row before which load and deformation fall no further for <paramref name="patience"/> rows.</summary>
    private static int LastStill(double[] load, double[] deformation, double peak, double span, int from, int patience)
    {
        double[] progress = [.. Enumerable.Range(0, from + 1).Select(row => (load[row] / peak) + (deformation[row] / span))];
        int lowest = from, lowestMoved = from;
        for (int row = from - 1; row >= 0; row--)
        {
            // Where a metal softens the load rises going back, so the deformation counts by itself too.
            bool moves = deformation[row] < deformation[lowestMoved] - (0.005 * span);
            lowestMoved = moves ? row : lowestMoved;
            if (moves || progress[row] < progress[lowest] - 0.005)
                lowest = row;
            else if (lowest - row >= patience)
                return lowest;
        }

        return 0;
    }
}
