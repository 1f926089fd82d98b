using Stressloop.Certification;
using Stressloop.Commissioning;
using Stressloop.Hal;
using Stressloop.Plant;
using Stressloop.Rigs;
using Stressloop.Setup;
using Stressloop.Support;

namespace Stressloop.Bench.Commissioning;

/// <summary>The hydraulic example behind a PLC with a scan of its own, from nothing to a stroke, on a virtual clock.</summary>
/// <param name="Found">What commissioning made of it; null if it refused.</param>
/// <param name="Stroke">Hot steel at 65 MPa, with the scan in another phase; or why commissioning refused.</param>
internal sealed record PlcCase(CommissionedPress? Found, Outcome Stroke)
{
    private const int StepUs = 100;

    /// <param name="periodUs">The controller's.</param>
    /// <param name="scan">The PLC's.</param>
    /// <param name="moreKeys">For the simulated press's <c>[press.rig]</c>.</param>
    public static PlcCase Run(int periodUs, PlcScan scan, string moreKeys = "")
    {
        using var scratch = new Scratch();
        string Example(string name) => File.ReadAllText(Repo.PathOf($"config/hydraulic/{name}.toml"))
            .Replace("period_us = 1000", $"period_us = {periodUs}", StringComparison.Ordinal)
            .Replace("max_error_percent = 2\n", "", StringComparison.Ordinal);
        var request = new CommissionRequest(scratch.Write("dummy.toml", Example("dummy") + moreKeys), DrivenEnds.Left, 14, scratch.PathOf("machine.toml"));
        CommissionedPress found;
        try
        {
            var dummy = Commissioner.ConfigOf(request);
            using var rig = new StandRig(Behind(scan, dummy, FormingPressFactory.CreateDummy(InSteps(dummy)))) { RunsFree = true };
            found = Commissioner.Run(request, dummy, rig, new Dialogue(TextReader.Null, TextWriter.Null, motionIsConfirmed: true));
        }
        catch (CommissioningException e)
        {
            return new PlcCase(null, new Outcome(e.Message));
        }

        var config = RigConfig.Load(scratch.Write("stroke.toml", Example("hot-steel")));
        var certificate = Certifier.ForRun(config);
        if (!certificate.Certified)
            return new PlcCase(found, new Outcome(string.Join(' ', certificate.Reasons)));
        var press = FormingPressFactory.Create(InSteps(config), []);
        using var scanned = Behind(scan with { Phase = (scan.Phase + 0.5) % 1 }, config, press);
        var (harm, errorPercent) = VirtualStroke.Run(config, certificate.Plan, press, scanned);
        return new PlcCase(found, new Outcome(null, harm, errorPercent));
    }

    private static RigConfig InSteps(RigConfig config) => config with { Control = config.Control with { PeriodUs = StepUs } };

    private static ScannedRig Behind(PlcScan scan, RigConfig config, IPress press) =>
        new(new SimulatedRig(press, config.Press.Rig), config.Control.PeriodS, scan);
}
