using Stressloop.Config;

namespace Stressloop.Setup.Tables;

/// <summary>Keys that give the same thing in different ways.</summary>
internal static class Alternatives
{
    public static void RefuseSecondOf(this Table t, params Key[] keys)
    {
        if (Array.FindAll(keys, t.Has) is [var first, var second, ..])
            t.Refuse(second, $"says the same as `{first.Name}`; keep one of them");
    }
}
