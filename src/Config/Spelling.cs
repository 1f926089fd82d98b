namespace Stressloop.Config;

/// <summary>Finds what a misspelt name was meant to be.</summary>
public static class Spelling
{
    /// <summary>The candidate with the smallest edit distance, ignoring case. A name that only lacks its unit wins outright.</summary>
    public static string? Nearest(string written, IEnumerable<string> candidates)
    {
        string name = PlainText.Excerpt(written).ToLowerInvariant();
        return candidates.MinBy(candidate => candidate.StartsWith(name + "_", StringComparison.Ordinal) ? 0 : Distance(name, candidate));
    }

    /// <summary>Whether the one is plausibly a slip for the other, rather than another name altogether.</summary>
    internal static bool IsSlipFor(string written, string meant)
    {
        string name = PlainText.Excerpt(written).ToLowerInvariant();
        return meant.StartsWith(name + "_", StringComparison.Ordinal) || Distance(name, meant) <= Math.Max(2, meant.Length / 3);
    }

    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 1; i <= a.Length; i++)
        {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= b.Length; j++)
                (diagonal, row[j]) = (row[j], Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (a[i - 1] == b[j - 1] ? 0 : 1)));
        }

        return row[b.Length];
    }
}
