using System.Globalization;
using Stressloop.Config;
using Stressloop.Launch.Specimens;
using Stressloop.Setup;
using Tomlyn;
using Tomlyn.Model;

namespace Stressloop.Dashboard;

/// <summary>What an operator can pick from: batch lists, and files with another recipe or material.</summary>
internal sealed record ChoicesView(string Folder, string[] Lists, string[] Files);

/// <summary>A row of a list. <c>Valid</c> is that of its result, and null while it has none.</summary>
internal sealed record RowView(string Id, Dictionary<string, double> Figures, bool? Valid);

/// <summary>The folder in which the next specimens are described. As with results, a name from a request is only compared with its listing.</summary>
internal sealed class SpecimenShelf(string folder)
{
    private static readonly string[] OrderNames = ["id", "file", .. SpecimenOrder.Figures.Select(figure => figure.Name)];

    public ChoicesView Choices() => new(folder, [.. Names(".csv", ".xlsx")], [.. Names(".toml").Where(DescribesSpecimen)]);

    public RowView[] Rows(string name, ResultShelf results)
    {
        var list = Read(name);
        var done = results.OfBatch(list.Name).ToLookup(summary => summary.Id);
        var times = list.Rows.CountBy(row => row.Id).ToDictionary();
        Dictionary<string, int> seen = [];
        return [.. list.Rows.Select(row => new RowView(row.Id, FiguresOf(row), ValidityOf(row.Id)))];

        // An id that stands in the list twice takes two results. Its last row stands for any repeats too.
        bool? ValidityOf(string id)
        {
            int count = seen[id] = seen.GetValueOrDefault(id) + 1;
            var own = done[id].Skip(count - 1);
            return (count == times[id] ? own.LastOrDefault() : own.FirstOrDefault())?.Valid;
        }
    }

    /// <summary>The specimen that was typed in, as an order for the controller.</summary>
    public string Entered(Query query)
    {
        query.AllowOnly(OrderNames);
        var order = new SpecimenOrder();
        if (query["file"] is { } file)
            order.With(PathOf(file, ".toml"));
        foreach (var (name, _) in SpecimenOrder.Figures.Where(figure => query[figure.Name] is not null))
            order.With(name, query.Number(name));
        return (query["id"] is { } id ? order.With("id", id.Trim()) : order).ToToml();
    }

    /// <summary>The same for a row, counted from 1. Its id comes with it, since the list may have been saved again since it was shown.</summary>
    public string Picked(Query query) =>
        Read(query.Text("list")).Rows.ElementAtOrDefault(query.Whole("row") - 1) is { } row && row.Id == query.Text("id")
            ? row.Order
            : throw new InputException("That row is not in the list, which may have changed. Pick it again.");

    private static Dictionary<string, double> FiguresOf(BatchRow row)
    {
        var order = TomlSerializer.Deserialize<TomlTable>(row.Order)!;
        return order.Concat(order.Where(table => table.Key is "specimen" or "control").SelectMany(table => (TomlTable)table.Value))
            .Where(entry => entry.Value is double or long && OrderNames.Contains(entry.Key))
            .DistinctBy(entry => entry.Key)
            .ToDictionary(entry => entry.Key, entry => Convert.ToDouble(entry.Value, CultureInfo.InvariantCulture));
    }

    private BatchList Read(string name) => BatchList.Read(PathOf(name, ".csv", ".xlsx"));

    // Whole configs and machine files lie in the same folder.
    private bool DescribesSpecimen(string name)
    {
        try
        {
            new SpecimenOrder().With(Path.Combine(folder, name));
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }

    private string PathOf(string name, params string[] extensions) =>
        Names(extensions).Contains(name) ? Path.Combine(folder, name) : throw new FileNotFoundException($"{folder} has no such file.");

    // Office programs leave hidden files and owner files beside one that is open.
    private IEnumerable<string> Names(params string[] extensions) => new DirectoryInfo(folder).GetFiles()
        .Where(file => extensions.Contains(file.Extension, StringComparer.OrdinalIgnoreCase) && file.Name[0] is not ('.' or '~'))
        .OrderByDescending(file => file.LastWriteTimeUtc)
        .Select(file => file.Name);
}
