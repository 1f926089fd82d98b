using System.CommandLine;
using Stressloop.Config;
using Stressloop.Fit;
using Stressloop.Fit.HotWorking;
using Stressloop.Reports.Fitting;

namespace Stressloop.Cli.Fitting;

/// <summary>The files that <c>fit</c> can write.</summary>
internal sealed class FitOutputs
{
    private readonly Option<string> material = Named("--out", "toml", "Write [material] and [uncertainty] to this new file.");
    private readonly Option<string> table = Named("--table", "csv", "Write the law as a flow table to this new file.");
    private readonly Option<string> abaqus = Named("--abaqus", "inp", "Write that table as *PLASTIC blocks to this new file.");
    private readonly Option<string> plot = Named("--plot", "png", "Plot the fit against the data.");
    private readonly Option<string> zener = Named("--zener-plot", "png", "Plot the peak stresses over the Zener-Hollomon parameter.");
    private readonly Option<string> map = Named("--map", "png", "Draw the processing map.");

    public IEnumerable<Option<string>> All => [material, table, abaqus, plot, zener, map];

    public bool WritesMaterial(ParseResult parsed) => parsed.GetValue(material) is not null;

    /// <summary>Call it before the work. A text file must be new, since <c>--table *.csv</c> would take a lab's file for it.</summary>
    public void RefuseHarm(ParseResult parsed, string[] inputs)
    {
        foreach (var option in All)
        {
            if (parsed.GetValue(option) is not { } path)
                continue;
            bool isPicture = option.HelpName == "png";
            if (!isPicture && (path.Length == 0 || Path.Exists(path)))
                throw new InputException($"{option.Name}: `{path}` is not a new file's name; choose another, or delete that file first");
            if (isPicture && !path.EndsWith(".png", StringComparison.OrdinalIgnoreCase))
                throw new InputException($"{option.Name}: is `{path}`; give a name that ends in .png");
        }

        OutputFile.CheckAll(inputs, All.Select(option => (option.Name, parsed.GetValue(option))));
    }

    /// <summary>The plot comes first, as it shows what is wrong. Of the others, all are written or none.</summary>
    public void Write(ParseResult parsed, FitReport report)
    {
        if (parsed.GetValue(plot) is { } plotPath)
            Save(plotPath, path => FitPlot.Save(path, report.Exports.Curves, report.Fit));
        if (report.Question is { } question)
            throw new InputException(question);

        List<(string Path, Action<string> Write)> files = [];
        void Add<T>(Option<string> option, Finding<T>? finding, Action<string, T> write)
            where T : class
        {
            if (parsed.GetValue(option) is not { } path)
                return;
            var value = finding?.Value ?? throw new InputException($"{path}: not written; it needs {finding?.Needs ?? report.Needs[0]}");
            files.Add((path, to => write(to, value)));
        }

        var flowTable = new Finding<FlowTableFiles>(report.Fit is { RateKnown: true } fit ? new(fit) : null);
        Add(material, new Finding<string>(report.Tables), (path, tables) => TextFile.WriteAtomically(path, tables));
        Add(table, flowTable, (path, flow) => flow.SaveCsv(path));
        Add(abaqus, flowTable, (path, flow) => flow.SaveAbaqus(path, Caveats.All(report.Fit!, report.Exports)));
        Add(zener, report.HotWorking?.Law, HotWorkingPlots.Save);
        Add(map, report.HotWorking?.Map, HotWorkingPlots.Save);
        files.ForEach(file => Save(file.Path, file.Write));
    }

    private static Option<string> Named(string name, string kind, string description) => new(name) { Description = description, HelpName = kind };

    private static void Save(string path, Action<string> write)
    {
        WaitingLine.While("Writing", () => write(path));
        Console.Error.WriteLine($"Wrote {path}");
    }
}
