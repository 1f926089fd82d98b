using MathNet.Numerics;
using Stressloop.Config;
using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Design.Forming.Hits;

/// <summary>
/// Plans a hit and its lift-off. The first of its kind goes by the material and the machine's model. A later one takes the stress that was
/// measured, and makes up for what the rams did beside the model.
/// </summary>
public sealed class HitPlanner
{
    /// <summary>The most that a lesson may change the command, as a share of the speed at contact.</summary>
    public const double MostCorrection = 0.3;

    // An untested metal is taken for a usual hot one, which hardens from a share of its stress over this strain.
    private const double UsualMpa = 100, UsualOfLimit = 0.2, UsualYieldShare = 0.4, UsualHardeningStrain = 0.08;

    private const double OwnShare = 0.7, LeastStrain = 0.001;

    // The rams turn back at their speed of contact, but fast enough to take the load off within some milliseconds.
    private const double LeastLiftMmS = 25, ShareOfLimits = 0.8, ClearMm = 0.2, FadeLags = 4;

    // For each this much strain that they make within their lag, they turn back at their own speed once more.
    private const double StrainPerSpeedBack = 0.04;

    // A drive's own loop may ask its valve for this share of the speed on top of the plan. More shows a valve at its limit.
    private const double OwedShare = 0.4;

    // An untested metal's stress is taken to go with this power of its rate, above and below this temperature.
    private const double HotSensitivity = 0.15, ColdSensitivity = 0.02, HotFromC = 300, LeastSensitivity = 0.005;

    private const int KnotsPerCycle = 4;

    private readonly FormingProblem problem;
    private readonly RecipeStep step;
    private readonly double fromStrain, strain;

    private HitPlanner(FormingProblem problem, RecipeStep step, double fromStrain)
    {
        (this.problem, this.step, this.fromStrain) = (problem, step, fromStrain);
        double mostStrain = Math.Max(LeastStrain, IdealStroke.MaxStrain - fromStrain);
        strain = Math.Clamp(step.Until.StrainFrom(fromStrain, problem.Recipe.Specimen)!.Value - fromStrain, LeastStrain, mostStrain);
    }

    /// <summary>The problem's recipe, with every hit planned.</summary>
    public static RecipePlan PlanAll(FormingProblem problem, IReadOnlyList<HitLesson> lessons)
    {
        RecipeStep[] steps = [.. problem.Recipe.Steps];
        double strain = 0;
        for (int index = 0; index < steps.Length; index++)
        {
            if (steps[index].Kind != StepKind.Hit)
                continue;
            if (steps.Take(index).Any(each => each.Forms() && each.Kind != StepKind.Hit))
                IdealStroke.Follow(problem with { Recipe = problem.Recipe with { Steps = steps[..(index - 1)] } }, 1, now => strain = now.Flow.Strain);
            var planner = new HitPlanner(problem, steps[index], Math.Min(strain, IdealStroke.MaxStrain));
            var lesson = lessons.Where(each => planner.Conditions.DistanceTo(each.Conditions) is not null)
                .MinBy(each => planner.Conditions.DistanceTo(each.Conditions));
            (steps[index], steps[index + 1]) = planner.Plan(lesson, steps[index + 1]);
            steps[index - 1] = steps[index - 1] with { ClearanceMm = steps[index].Hit!.RunUpMm };
            strain += planner.strain;
        }

        return problem.Recipe with { Steps = steps };
    }

    private HitConditions Conditions => new(
        step.StrainRatePerS, fromStrain, problem.Billet.Shape.LengthMm, problem.Billet.Shape.AreaMm2, problem.Billet.Shape.ModulusMpa,
        step.TemperatureC ?? problem.TemperatureC);

    private static Polyline Rounded(double[] x, double[] y) =>
        new(Array.ConvertAll(x, s => Math.Round(s, 6)), Array.ConvertAll(y, each => Math.Round(each, 4)));

    private (RecipeStep Hit, RecipeStep LiftOff) Plan(HitLesson? lesson, RecipeStep liftOff)
    {
        var path = PathFor(added => ExpectedMpa(added, step.TemperatureC));
        var inverse = new ModelInverse(problem, path);
        double[] surplusMm = new double[path.Count], untaught = inverse.CommandFor(path, surplusMm), command = untaught;
        double mostMmS = MostCorrection * path.SpeedMmS;
        if (lesson is not null)
        {
            var measured = new Polyline(lesson.Strain, lesson.StressMpa);
            double harder = Harder(lesson, measured);
            path = PathFor(added => harder * measured.At(added), path.Count);
            surplusMm = SurplusMm(lesson, path);
            command = [.. inverse.CommandFor(path, surplusMm).Zip(untaught, (taught, plain) => Math.Clamp(taught, plain - mostMmS, plain + mostMmS))];
        }

        // The loop compares the rams with what this command gives, so that it does not fight what the plan has left undone.
        double[] commands = inverse.InEachCycle(command);
        double[] travelMm = [.. new LoadedRams(problem).Follow(commands, path.LoadMpa).Zip(surplusMm, (model, surplus) => model + surplus)];
        var (lift, overrun) = Stop(path, commands, surplusMm);
        var plan = new HitPlan(Rounded(inverse.TimesS, inverse.AtKnots(travelMm)), Rounding.ToDigits(path.RunUpMm), Rounding.ToDigits(path.ContactS))
        {
            OverrunMm = Rounding.ToDigits(overrun.Mm),
            StoppingS = Rounding.ToDigits(overrun.Seconds),
            MostOwedMm = problem.Rig.Drive is { PositionLoopPerS: > 0 and var perS } ? Rounding.ToDigits(ClearMm + (OwedShare * path.SpeedMmS / perS)) : null,
            LearntFrom = lesson?.Result,
            CorrectionPercent = Math.Round(100 * command.Zip(untaught, (taught, plain) => Math.Abs(taught - plain)).Max() / path.SpeedMmS, 1),
        };
        return (step with { Hit = plan, CommandMmS = Rounded(inverse.TimesS, command) }, liftOff with { CommandMmS = lift, Until = new(TimeS: lift.X[^1]) });
    }

    private HitPath PathFor(Func<double, double> stressMpa, int? cycles = null) => new(problem, step.StrainRatePerS, fromStrain, strain, stressMpa, cycles);

    private double ExpectedMpa(double added, double? temperatureC)
    {
        double After(double worked) => problem.IsUntested
            ? Math.Min(UsualMpa, UsualOfLimit * problem.Limits.StressMpa) * (1 - ((1 - UsualYieldShare) * Math.Exp(-worked / UsualHardeningStrain)))
            : problem.FlowAt(temperatureC).FlowStress(worked, step.StrainRatePerS);

        // Nothing says whether the metal has recovered from its earlier strain, so the plan is midway.
        return (After(added) + After(fromStrain + added)) / 2;
    }

    /// <summary>This specimen's stress over the lesson's. Where the material is known, most of a small departure from it was that specimen's own.</summary>
    private double Harder(HitLesson lesson, Polyline measured)
    {
        double middle = Math.Min(strain, lesson.Strain[^1]) / 2, thenMpa = ExpectedMpa(middle, lesson.Conditions.TemperatureC);
        double own = Math.Clamp((measured.At(middle) / thenMpa) - 1, -problem.MaterialTolerance, problem.MaterialTolerance);
        return ExpectedMpa(middle, step.TemperatureC) / thenMpa / (1 + (OwnShare * own));
    }

    /// <summary>How far the rams were ahead of the model, under the commands and the load of the lesson. Past its end that goes on with the path.</summary>
    private double[] SurplusMm(HitLesson lesson, HitPath path)
    {
        double[] seenMm = [.. new LoadedRams(problem).Follow(lesson.CommandMmS, lesson.LoadMpa).Zip(lesson.TravelMm, (model, real) => real - model)];
        int last = Math.Min(seenMm.Length, path.Count) - 1, earlier = Math.Max(0, last - Math.Max(2, (last - path.Contact) / 4));
        double perMm = (seenMm[last] - seenMm[earlier]) / Math.Max(path.TravelMm[last] - path.TravelMm[earlier], ClearMm);
        return [.. Enumerable.Range(0, path.Count).Select(at => at <= last ? seenMm[at] : seenMm[last] + (perMm * (path.TravelMm[at] - path.TravelMm[last])))];
    }

    /// <summary>The rams must turn one overrun before the end, and the overrun grows with their speed there.</summary>
    private (Polyline Lift, Overrun Overrun) Stop(HitPath path, double[] commandsMmS, double[] surplusMm)
    {
        double sensitivity = !problem.IsUntested ? problem.FlowAt(step.TemperatureC).RateSensitivity(fromStrain + strain, step.StrainRatePerS)
            : Conditions.TemperatureC > HotFromC ? HotSensitivity : ColdSensitivity;
        Overrun From(int turn)
        {
            var lift = LiftOff(path, commandsMmS[turn], path.VelocityMmS(turn));
            var overrun = Overrun.Of(problem, path, commandsMmS.AsSpan(0, turn), lift, Math.Max(LeastSensitivity, sensitivity));

            // Rams that have been seen to be slower than the model also overrun less.
            int from = Math.Max(0, turn - (int)(path.LagS / problem.PeriodS));
            double ahead = (surplusMm[turn] - surplusMm[from]) / Math.Max(path.TravelMm[turn] - path.TravelMm[from], ClearMm);
            return overrun with { Mm = overrun.Mm / (1 - Math.Clamp(ahead, -MostCorrection, MostCorrection)) };
        }

        int CycleBefore(double overrunMm) => Math.Clamp(Array.FindLastIndex(path.UnloadedMm, mm => mm <= path.FormedMm - overrunMm), 0, path.Count - 2);
        int before = CycleBefore(From(CycleBefore(path.VelocityMmS(path.End) * path.LagS)).Mm);

        // The instant to turn lies between two cycles.
        var (early, late) = (From(before), From(before + 1));
        double earlyMm = path.UnloadedMm[before] + early.Mm, lateMm = path.UnloadedMm[before + 1] + late.Mm;
        double share = lateMm > earlyMm ? Math.Clamp((path.FormedMm - earlyMm) / (lateMm - earlyMm), -1, 2) : 0;
        double Between(Func<int, double> value) => double.Lerp(value(before), value(before + 1), share);
        return (LiftOff(path, Between(at => commandsMmS[at]), Between(path.VelocityMmS)), early with { Mm = double.Lerp(early.Mm, late.Mm, share) });
    }

    /// <summary>Turns back as hard as the limits allow, gets clear of a specimen under any load, and comes to rest gently.</summary>
    private Polyline LiftOff(HitPath path, double fromMmS, double speedMmS)
    {
        int rams = problem.Rig.Driven.Rams();
        double mostMmS2 = ShareOfLimits * rams * problem.Limits.AccelerationMmS2;
        double hardMmS = speedMmS * step.StrainRatePerS * path.LagS / StrainPerSpeedBack;
        double backMmS = Math.Min(Math.Max(LeastLiftMmS, Math.Max(path.SpeedMmS, hardMmS)), ShareOfLimits * rams * problem.Limits.VelocityMmS);
        double highestMpa = Math.Min(problem.Limits.StressMpa, problem.IsUntested ? double.PositiveInfinity : 2 * path.LoadMpa.Max());
        double springMm =
            problem.Recipe.DeflectionMm(highestMpa, 1) + (highestMpa * problem.Rig.ComplianceMmPerMpa(problem.Billet.Shape.AreaMm2, withDrive: true));
        int cycles = Math.Max(1, (int)Math.Ceiling((fromMmS + backMmS) / mostMmS2 / problem.PeriodS));
        double clearS = ((cycles + 1) * problem.PeriodS) + Math.Max(path.LagS, (springMm + ClearMm) / backMmS);
        double stoppedS = clearS + Math.Max(FadeLags * path.LagS, backMmS / mostMmS2);

        // The turn begins at any instant of a cycle. Only a ramp of whole cycles, rounded over one more, gives the same overrun from each.
        static double Ramp(double at) => (Math.Pow(Math.Max(0, at), 2) - Math.Pow(Math.Max(0, at - 1), 2)) / 2;
        double[] corner = Generate.LinearSpaced(KnotsPerCycle + 1, 0, 1), turn = [.. corner.Union(corner.Select(at => cycles + at))];
        return Rounded(
            [.. turn.Select(at => at * problem.PeriodS), clearS, stoppedS, stoppedS + (FadeLags * path.LagS)],
            [.. turn.Select(at => double.Lerp(fromMmS, -backMmS, (Ramp(at) - Ramp(at - cycles)) / cycles)), -backMmS, 0, 0]);
    }
}
