using Stressloop.Certification;
using Stressloop.Controller;
using Stressloop.Controller.Plans;
using Stressloop.Launch.Verdicts;
using Stressloop.Recording;
using Stressloop.Setup;

namespace Stressloop.Harness;

/// <summary>Strokes of the untested alloy on a virtual clock.</summary>
public static class VirtualLab
{
    private static readonly Lazy<Certificate> Certificate = new(() => Certifier.ForRun(RigConfig.Parse(UntestedAlloy.Text, "rig.toml")));

    public static LawPlan Law => Certificate.Value.Plan;

    /// <summary>A config that differs from the alloy's only in what the law does not depend on, ready to run.</summary>
    public static VirtualRun Prepare(string text = UntestedAlloy.Text) =>
        new(text, durationS: 10, law: Law, specimen: CertificateStore.RevisionOf(RigConfig.Parse(text, "rig.toml"), Certificate.Value).Specimen);

    public static IEnumerable<RecordedCycle> Recorded(this VirtualRun run) => run.Cycles.Select(cycle => new RecordedCycle(cycle, run.Revision, null));

    /// <summary>Presses a button once the plastic strain has reached this.</summary>
    public static VirtualRun PressAt(this VirtualRun run, double strain, Buttons button)
    {
        run.Between = _ =>
        {
            if (run.Last is { State: ControlState.Running } now && now.Strain >= strain)
                run.Loop.Mailbox.Press(button);
        };
        return run;
    }
}
