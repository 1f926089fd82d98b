using Stressloop.Controller.Law;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Plant.Linear;
using Stressloop.Rigs;
using Stressloop.Setup;

namespace Stressloop.Systems.Runs;

/// <summary>
/// The gPC press in lockstep with the linear law, on no clock and with no limits. Its Lyapunov function is the plain mean square of the
/// waves.
/// </summary>
public sealed class PressRun : IDeviationRun
{
    // The press breaks a specimen not far above the first, and squares underflow not far below the second.
    private const double LargestMpa = 1e9, SmallestMpa = 1e-60;

    private readonly LinearPress press;
    private readonly ControlLaw law;
    private readonly List<string> notes = [];
    private Ends command;
    private bool stopped;

    /// <exception cref="Config.InputException">The press is too large to be solved.</exception>
    public PressRun(RigConfig config, Ends gain, double endS)
    {
        var control = config.Control;

        // The law aims at 0 and reads the deviation, so that a decay does not end in the rounding of the target.
        var plan = control.Sampled(new LawPlan(config.Driven, 0, gain));
        (press, law) = (new LinearPress(PressFactory.PopulationModel(config, null, plan)), new ControlLaw(plan));
        PlannedSteps = Math.Max(1, Math.Round(endS / control.PeriodS));
        law.Start(Reading);
        if (config.Uncertainty?.TargetStdMpa > 0 && gain != Ends.Zero)
            notes.Add("The law has one target and each specimen its own, so a spread remains and limits the observed rate.");
    }

    /// <summary>The controller's cycles.</summary>
    public long Steps { get; private set; }

    public double PlannedSteps { get; }

    public IReadOnlyList<string> Notes => notes;

    private RigReading Reading => new(press.DeviationMpa, press.PositionMm, true, true, (ushort)Steps);

    public void Advance(double timeS)
    {
        while (!stopped && Steps < PlannedSteps && Steps * press.PeriodS < timeS)
        {
            command = law.Step(Reading, press.PeriodS, command);
            press.Advance(command);
            Steps++;
            StopOutsideTheRange();
        }
    }

    public Snapshot Look()
    {
        var profile = press.Profile();
        var stress = new DeviationProfile(profile.PlacesMm, profile.WidthsMm, profile.MeanMpa, profile.VarianceMpa2);
        return new Snapshot(Steps * press.PeriodS, Math.Log(profile.SquaredAmplitude), [stress]);
    }

    public void Dispose()
    {
    }

    private void StopOutsideTheRange()
    {
        var (reading, spread) = (press.DeviationMpa, press.StressStdMpa);
        double size = Math.Abs(reading.Left) + Math.Abs(reading.Right) + spread.Left + spread.Right;
        bool grown = !(size < LargestMpa);
        stopped = grown || (size < SmallestMpa && Look().Variables[0] is { MeanRms: < SmallestMpa, StdRms: < SmallestMpa });
        if (stopped)
        {
            string what = grown ? "grown beyond any material" : "died away";
            notes.Add(FormattableString.Invariant($"The deviation had {what} after {Steps * press.PeriodS:G4} s, so the run ended there."));
        }
    }
}
