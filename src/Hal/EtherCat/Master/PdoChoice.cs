using Stressloop.Config;
using Stressloop.Hal.EtherCat.Protocol;

namespace Stressloop.Hal.EtherCat.Master;

/// <summary>Finds the PDOs that carry a device's objects at their sizes.</summary>
internal static class PdoChoice
{
    /// <summary>Keeps the slave's assignment if that will do, and otherwise replaces all of it, since old and new PDOs often do not mix.</summary>
    /// <returns>What is assigned now.</returns>
    /// <exception cref="InputException">The slave cannot send a required object; the message lists those that it has.</exception>
    public static IReadOnlyList<Pdo> Assign(Slave slave, IReadOnlyList<Tap> taps)
    {
        var catalog = new PdoCatalog(slave);
        var missing = taps.Where(tap => tap.Need > Need.Welcome && !catalog.Assigned.Any(tap.IsIn)).ToList();
        if (missing.TrueForAll(tap => tap.Need < Need.Required && !catalog.Spare.Any(tap.IsIn)))
            return catalog.Assigned;

        IReadOnlyList<Pdo> offered = [.. catalog.Assigned, .. catalog.Spare];
        IReadOnlyList<Pdo> chosen = [.. Choose(slave, offered, taps, isOutput: true), .. Choose(slave, offered, taps, isOutput: false)];
        var unknown = missing.Find(tap => tap.Need == Need.Required && !offered.Any(tap.IsIn));
        if (unknown is not null && !chosen.Any(unknown.IsIn))
            throw new InputException(Lacks(unknown, offered));
        try
        {
            catalog.Assign(chosen);
            return chosen;
        }
        catch (InputException e) when (unknown is not null)
        {
            throw new InputException($"{Lacks(unknown, offered)}. Asked to map it, it {e.Message}", e);
        }
    }

    private static IEnumerable<Pdo> Choose(Slave slave, IReadOnlyList<Pdo> all, IReadOnlyList<Tap> allTaps, bool isOutput)
    {
        var offered = all.Where(pdo => pdo.IsOutput == isOutput).ToList();
        var taps = allTaps.Where(tap => tap.IsOutput == isOutput && (tap.Need == Need.Required || offered.Exists(tap.IsIn))).ToList();
        var chosen = slave.Eeprom.CanAssign ? Cover(offered, taps) : offered;
        var objects = chosen.SelectMany(pdo => pdo.Entries).Where(entry => !entry.IsPadding).Select(entry => entry.Object).ToList();

        // PDOs that share an object are alternatives.
        bool willDo = taps.TrueForAll(tap => tap.Need < Need.Required || chosen.Exists(tap.IsIn)) && objects.Distinct().Count() == objects.Count;
        if (!willDo && slave.Eeprom.CanMap && offered.MinBy(pdo => pdo.Index) is { } first)
            chosen = [first with { Entries = WholeBytes([.. taps.Where(tap => tap.Need > Need.Welcome).Select(tap => tap.Entry).Distinct()]) }];
        int? manager = slave.Eeprom.Managers.Where(each => each.IsOutput == isOutput).Select(each => (int?)each.Number).FirstOrDefault();
        return manager is null ? [] : chosen.OrderBy(pdo => pdo.Index).Select(pdo => pdo with { Manager = pdo.Manager ?? manager });
    }

    /// <summary>Takes the PDO that brings most, again and again.</summary>
    private static List<Pdo> Cover(List<Pdo> offered, List<Tap> taps)
    {
        var (chosen, open) = (new List<Pdo>(), taps.FindAll(tap => offered.Exists(tap.IsIn)));
        while (open.Exists(tap => tap.Need > Need.Welcome))
        {
            int Brings(Pdo pdo, Need need) => open.Count(tap => tap.Need == need && tap.IsIn(pdo));
            chosen.Add(offered.MaxBy(pdo => (Brings(pdo, Need.Required), Brings(pdo, Need.Wanted), Brings(pdo, Need.Welcome), -pdo.Bits))!);
            open.RemoveAll(tap => tap.IsIn(chosen[^1]));
        }

        return chosen;
    }

    private static PdoEntry[] WholeBytes(PdoEntry[] entries)
    {
        int oddBits = entries.Sum(entry => entry.Bits) % 8;
        PdoEntry[] padding = oddBits == 0 ? [] : [new PdoEntry(default, 8 - oddBits)];
        return [.. entries.OrderByDescending(entry => entry.Bits), .. padding];
    }

    private static string Lacks(Tap tap, IReadOnlyList<Pdo> offered)
    {
        const int mostListed = 40;
        string way = tap.IsOutput ? "output" : "input";
        var entries = offered.Where(pdo => pdo.IsOutput == tap.IsOutput).SelectMany(pdo => pdo.Entries).Where(entry => !entry.IsPadding).Distinct()
            .OrderByDescending(entry => (entry.Object == tap.Entry.Object, entry.Bits == tap.Entry.Bits, entry.Bits > 1)).ToList();
        string list = string.Join(", ", entries.Take(mostListed).Select(entry => $"{entry.Object} ({Size(entry)})"));
        return $"has no {way} {tap.Entry.Object} of {Size(tap.Entry)}. "
            + (entries.Count == 0 ? $"It has no {way}s at all" : $"Its {way}s are {list}{(entries.Count > mostListed ? " and more" : "")}");
    }

    private static string Size(PdoEntry entry) => entry.Bits == 1 ? "1 bit" : $"{entry.Bits} bits";
}
