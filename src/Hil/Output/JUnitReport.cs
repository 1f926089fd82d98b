using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using Stressloop.Config;
using Stressloop.Hil.Expectations;
using Stressloop.Hil.Running;

namespace Stressloop.Hil.Output;

/// <summary>One test case a scenario. An inconclusive run is an error, not a failure: the fault is the bench's.</summary>
public static class JUnitReport
{
    public static void Save(BenchResult bench, string path)
    {
        string name = $"hil.{Names.Of(bench.Way)}";
        XAttribute[] totals =
        [
            new("name", name),
            new("tests", bench.Results.Count),
            new("failures", bench.Count(Verdict.Failed)),
            new("errors", bench.Count(Verdict.Inconclusive)),
            Time(bench.Results.Sum(result => result.Seconds)),
        ];
        var suite = new XElement(
            "testsuite", totals, new XAttribute("skipped", bench.Count(Verdict.Skipped)), bench.Results.Select(each => Case(each, name)));
        OutputFile.MakeFolderFor(path);
        using var file = File.Create(path);
        new XDocument(new XElement("testsuites", totals, suite)).Save(file);
    }

    private static XElement Case(ScenarioResult result, string suite)
    {
        string? element =
            result.Verdict switch { Verdict.Failed => "failure", Verdict.Inconclusive => "error", Verdict.Skipped => "skipped", _ => null };
        var findings = result.Findings.Select(finding => $"{Names.Of(finding.Outcome)}: {finding.Expected} ({finding.Observed})");
        return new XElement(
            "testcase",
            new XAttribute("name", Legal(result.Scenario.Name)),
            new XAttribute("classname", suite),
            new XAttribute("file", Legal(result.Scenario.File)),
            Time(result.Seconds),
            element is null
                ? null
                : new XElement(element, new XAttribute("message", Legal(result.Remarks().First())), Lines(result.Remarks())),
            new XElement("system-out", Lines([.. findings, .. result.Campaign?.Remarks() ?? []])));
    }

    private static XAttribute Time(double seconds) => new("time", seconds.ToString("0.000", CultureInfo.InvariantCulture));

    private static string Lines(IEnumerable<string> lines) => Legal(string.Join('\n', lines));

    /// <summary>XML cannot hold most control characters, even escaped.</summary>
    private static string Legal(string text) =>
        string.Concat(text.EnumerateRunes().Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune.ToString() : " "));
}
