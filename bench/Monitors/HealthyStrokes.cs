using Stressloop.Certification;
using Stressloop.Controller;
using Stressloop.Controller.Cycle;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Plant;
using Stressloop.Rigs;
using Stressloop.Setup;
using Stressloop.Setup.Plans;

namespace Stressloop.Bench.Monitors;

/// <summary>How one stroke went. The errors are of what the controller took for the load cell's zero and the specimen's place.</summary>
internal sealed record HealthyStroke(int Seed, bool Finished, Fault Fault, Warnings Warnings, double TareErrorMpa, double ContactErrorMm);

/// <summary>
/// Strokes of one config on its simulated press, on a virtual clock, each with the small troubles of an ordinary day: another specimen, a
/// place and a zero that are a little off, up to twice the noise, hum and drift, and a PC that stalls now and then.
/// </summary>
internal sealed class HealthyStrokes
{
    private const double LongestS = 60;
    private const double MostGerm = 3, MostOffMm = 0.1, MostZeroMpa = 2, DriveError = 0.3;
    private const int CyclesBetweenStalls = 2000, LongestStallCycles = 5;

    private readonly RigConfig config;
    private readonly ControlPlan plan;
    private readonly double tolerance;

    public HealthyStrokes(string path)
    {
        config = RigConfig.Load(path);
        tolerance = FormingDesign.ProblemOf(config).MaterialTolerance;
        var certificate = Certifier.ForRun(config);
        plan = certificate.Certified
            ? ControlPlans.From(config, certificate.Plan)
            : throw new InvalidOperationException($"{path} is not certified: {string.Join(' ', certificate.Reasons)}");
    }

    /// <param name="seed">Decides everything.</param>
    /// <param name="atTheEdges">Whether the drive is much faster or slower than measured, and the metal at one edge of its tolerance.</param>
    public HealthyStroke Run(int seed, bool atTheEdges)
    {
        // Neighbouring seeds would give related first draws.
        var random = new Random(unchecked(seed * -1640531535) ^ (seed << 13));
        double Within(double most) => most * ((2 * random.NextDouble()) - 1);
        var (population, usual) = (RandomSpecimen.Of(config), config.Press.Rig);
        double[] germs = [.. population.Germ.Sample(random, population.Germs).Select(germ => Math.Clamp(germ, -MostGerm, MostGerm))];
        var sensors = usual with
        {
            Seed = random.Next(),
            StressNoiseMpa = usual.StressNoiseMpa * (1 + random.NextDouble()),
            HumMpa = usual.HumMpa * (1 + random.NextDouble()),
            HumHz = random.Next(2) == 0 ? 50 : 60,
            DriftMpaS = Within(2 * usual.DriftMpaS),
        };
        using var rig = new SimulatedRig(atTheEdges ? PressFactory.CreateSpecimen(AtTheEdges(seed), []) : PressFactory.CreateSpecimen(config, germs), sensors);
        var (zeroMpa, offMm) = (Within(MostZeroMpa), Within(MostOffMm));
        var cycle = Run(rig, Ends.Both(zeroMpa), Ends.Both(offMm).Only(config.Driven), random);
        double contactErrorMm = cycle.Retained.Specimen?.ContactMm - offMm - plan.Law.Recipe?.GapMm ?? double.NaN;
        return new HealthyStroke(seed, cycle.Finished, cycle.Fault, cycle.Warnings, cycle.Retained.ZeroMpa.Left - zeroMpa, contactErrorMm);
    }

    private RigConfig AtTheEdges(int seed)
    {
        var (press, rig) = (config.Press, config.SimulatedRig);
        double gain = seed % 2 == 0 ? 1 + DriveError : 1 - DriveError, strength = seed / 2 % 2 == 0 ? 1 + tolerance : 1 - tolerance;
        return config with
        {
            Press = press with
            {
                Model = rig with { Drive = rig.Drive! with { VelocityGain = gain * rig.Drive.VelocityGain } },
                Forming = press.Forming with { FlowStressScale = strength },
            },
        };
    }

    private ControlCycle Run(SimulatedRig rig, Ends zeroMpa, Ends offMm, Random random)
    {
        var cycle = new ControlCycle(plan);
        while (rig.Cycles * plan.PeriodS < LongestS && cycle.Fault == Fault.None && !(cycle.Finished && cycle.State == ControlState.Ready))
        {
            int missed = random.Next(CyclesBetweenStalls) == 0 ? random.Next(1, LongestStallCycles + 1) : 0;
            for (int i = 0; i < missed; i++)
                rig.Coast();
            rig.Read(0, out var reading);
            rig.Write(0, cycle.Step(new CycleInput(
                (long)Math.Round(rig.Cycles * plan.PeriodS * 1e9),
                RigStatus.Ok,
                reading with { StressMpa = reading.StressMpa + zeroMpa, PositionMm = reading.PositionMm + offMm },
                new OperatorInput(cycle.State == ControlState.Ready ? Buttons.Start : Buttons.None),
                MissedCycles: missed)));
        }

        return cycle;
    }
}
