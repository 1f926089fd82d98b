namespace Stressloop.Fit.Curves;

/// <summary>The rows in which the specimen is being formed: after the heating and the approach, before unloading or fracture.</summary>
internal readonly record struct Hit(int First, int Last)
{
    public Range Rows => First..(Last + 1);

    /// <summary>Load and deformation must both be positive when loading.</summary>
    public static Hit Find(double[] load, double[] deformation)
    {
        double peak = load.Max();
        int loaded = Array.FindIndex(load, value => value >= peak / 2);
        int lastLoaded = Array.FindLastIndex(load, value => value >= 0.3 * peak);
        double furthest = deformation[loaded..(lastLoaded + 1)].Max();

        // Before the hit, either nothing moves (under a preload, perhaps) or nothing touches.
        double atRest = deformation[0] + (0.003 * (furthest - deformation[0]));
        int first = loaded;
        while (first > 0 && deformation[first] > atRest && load[first] > 0.03 * peak)
            first--;
        while (first > 0 && deformation[first - 1] < deformation[first] && load[first - 1] < load[first] - (1e-4 * peak))
            first--;

        // A ram that stops lets the stress relax over the last few per cent, so those go with the unloading.
        int nearEnd = Array.FindIndex(deformation, loaded, value => value >= double.Lerp(deformation[first], furthest, 0.95));
        nearEnd = nearEnd < 0 ? lastLoaded : nearEnd;
        bool unloads = load[^1] < 0.8 * load[Math.Max(nearEnd - 1, first)];
        return new Hit(first, unloads ? Math.Max(nearEnd - 1, first) : Array.IndexOf(deformation, furthest, loaded));
    }
}
